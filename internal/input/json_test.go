package input

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"hookline/internal/problem"
	"hookline/internal/samples"
)

func TestJSONDropsOnlyTheWhitespaceBetweenTokens(t *testing.T) {
	for text, want := range map[string]string{
		`{ "id": 50755254975729665, "price": 10.50 }`:  `{"id":50755254975729665,"price":10.50}`,
		"{\r\n\t\"z\": 1,\r\n\t\"a\": 2, \"z\":3}\r\n": `{"z":1,"a":2,"z":3}`,
		`[ "a&b<c>", "😀", "a\u0000", "\/ \ud800 " ]`:   `["a&b<c>","😀","a\u0000","\/ \ud800 "]`,
		` [ -0 , 1E+400 , { } , [ ] , true , null ] `:  `[-0,1E+400,{},[],true,null]`,
		"\uFEFF 7 ":                    `7`,
		`"“curly” // inside a string"`: `"“curly” // inside a string"`,
	} {
		if got, err := JSON([]byte(text), MaxDepth); err != nil || string(got) != want {
			t.Errorf("%s: got %s, %v", text, got, err)
		}
	}
}

var jsonFaults = map[string]string{
	" \n":                "empty",
	`{“a”: 1}`:           "line 1, column 2: curly quotes",
	`{"a": "b”}`:         "curly quotes",
	`{'a': 1}`:           "single quotes",
	"{\n  // note\n}":    "line 2, column 3: comments",
	`{} /* note */`:      "comments",
	"{\"é\": 1,\n}":      "line 1, column 8: a trailing comma",
	`[1,]`:               "trailing comma",
	`[NaN]`:              "NaN",
	`[-Infinity]`:        "Infinity",
	`[True]`:             "lower case",
	"[\"a\nb\"]":         "raw line break",
	"[\"a\tb\"]":         `\u0009`,
	"{\u00a0}":           "non-breaking space",
	"[\u200b1]":          "zero-width",
	`{} {}`:              "after the JSON value",
	`{"a": [1, 2`:        "cut short",
	`{"a": "b`:           "cut short",
	`{"a": "b\`:          "cut short",
	`type=a.b&data=1`:    "form-encoded",
	`%7B%22a%22%3A1%7D=`: "form-encoded",
	`{"sku": 007}`:       "leading zero",
	`[1.]`:               "a digit",
	`["C:\data"]`:        "backslash",
	`["\u12"]`:           "hex digits",
	`{a: 1}`:             "double quotes",
	`{"a" 1}`:            "a colon",
	`{"a": 1 "b": 2}`:    "a comma or }",
	"[\"\xff\"]":         "0xFF",
}

func TestJSONNamesTheCause(t *testing.T) {
	for text, words := range jsonFaults {
		t.Run(words, func(t *testing.T) {
			_, err := JSON([]byte(text), MaxDepth)
			if code := refused(t, err, 400, words).Code; code != "invalid_json" {
				t.Errorf("code %s", code)
			}
		})
	}
}

func TestJSONLimitsNesting(t *testing.T) {
	nested := func(n int) []byte { return []byte(strings.Repeat("[", n) + strings.Repeat("]", n)) }
	if _, err := JSON(nested(MaxDepth+1), MaxDepth+1); err != nil {
		t.Fatal(err)
	}
	for _, depth := range []int{MaxDepth + 2, 500_000} {
		_, err := JSON(nested(depth), MaxDepth+1)
		_ = refused(t, err, 400, "limit of 128 levels")
	}
}

func FuzzJSON(f *testing.F) {
	for text := range jsonFaults {
		f.Add([]byte(text))
	}
	f.Add([]byte(` {"a": [1.5e-3, "\u00e9", null], "b": {}} `))
	f.Fuzz(func(t *testing.T, text []byte) {
		got, err := JSON(text, 10_000) // the depth at which encoding/json stops
		var want bytes.Buffer
		valid := utf8.Valid(text) && json.Compact(&want, bytes.TrimPrefix(text, []byte(byteOrderMark))) == nil
		if valid && !bytes.Equal(got, want.Bytes()) || !valid && problem.As(err) == nil {
			t.Fatalf("got %q, %v; want %q", got, err, want.Bytes())
		}
	})
}

func BenchmarkJSON(b *testing.B) {
	order := samples.For("order.completed")
	b.SetBytes(int64(len(order)))
	for b.Loop() {
		_, _ = JSON(order, MaxDepth)
	}
}
