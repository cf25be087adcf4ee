package mapper

import (
	"strings"
	"testing"
)

var looseExamples = map[string]string{
	`{"a": 1.50, "b": [true, null], "c": "x\n\u00e9 // y"}`:          `{"a":1.50,"b":[true,null],"c":"x\né // y"}`,
	"```json\n{ // one\n a: 1, /* two */ b: [2,], # three\n};\n```":  `{"a":1,"b":[2]}`,
	"{'a': 'Joe's \"bar\"', “b”: “c”, ‘d’: ‘it’s’, e: 'it\\'s'}":     `{"a":"Joe's \"bar\"","b":"c","d":"it’s","e":"it's"}`,
	`{"a": …, "b": [1, ...], "c": {...}, ..., "d": [{"e"}, …]}`:      `{"a":null,"b":[1],"c":{},"d":[{"e":null}]}`,
	`{a: <your id, please>, b?: string, c: NEW ORDER, d: True, e: }`: `{"a":null,"b":null,"c":"NEW ORDER","d":true,"e":null}`,
	"{a: https://example.com/x // home\r\n b\r\n c: 007}":            `{"a":"https://example.com/x","b":null,"c":"007"}`,
	`{"a": {{secret.KEY}}, "b": "C:\dir"}`:                           `{"a":"{{secret.KEY}}","b":"C:\\dir"}`,
	`"{{trigger.data}}"`:                                             `"{{trigger.data}}"`,
}

func TestExamplesAreReadAsDocumentationWritesThem(t *testing.T) {
	for example, want := range looseExamples {
		n, err := FromExample(example, nil)
		if err != nil {
			t.Errorf("%s: %v", example, err)
		} else if got := compact(t, n); got != want {
			t.Errorf("%s: got %s", example, got)
		}
	}
}

func TestUnreadableExampleIsRefusedWithItsPosition(t *testing.T) {
	for example, want := range map[string]string{
		"":                                "line 1, column 1: an example starts with",
		"send the total":                  "line 1, column 1: an example starts with",
		"{\n \"é\": \"b\n}":               "line 2, column 7: this quote is not closed",
		`{"a": [1, 2}`:                    "line 1, column 12: a comma or ] is missing",
		`{"a": 1 "b": 2}`:                 "line 1, column 9: a comma or } is missing",
		`{"a": {"b": 1}`:                  "line 1, column 1: this { is not closed",
		`{[1]}`:                           "line 1, column 2: a name is missing",
		`{"a": {{b}`:                      "line 1, column 7: this {{ is not closed",
		`{} {}`:                           "line 1, column 4: there is more text",
		strings.Repeat("[", 1000):         "nested more than 32",
		strings.Repeat(" ", MaxExample+1): "256 KiB",
	} {
		if _, err := FromExample(example, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v", example, err)
		}
	}
}

func TestValuesKeepTheirExamplesOnceTheWorkIsSpent(t *testing.T) {
	n, err := FromExample("{"+strings.Repeat("total:1,", MaxExample/8-1)+"}", sources(tillOrder))
	if err != nil {
		t.Fatal(err)
	}
	if first, last := n.Children[0], n.Children[len(n.Children)-1]; first.Kind != Field || last.Text != "1" {
		t.Errorf("got %+v and %+v", first, last)
	}
}
