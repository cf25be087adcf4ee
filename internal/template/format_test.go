package template

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"hookline/internal/input"
)

func compactOrEmpty(text string) string {
	compact, _ := input.Compact([]byte(text), input.MaxDepth)
	return string(compact)
}

func render(format Format, src string, s *Scope) (string, error) {
	body, err := format.Parse(src)
	if err != nil {
		return "", err
	}
	out, err := body.Append(nil, s)
	return string(out), err
}

var formatted = []struct {
	format    Format
	src, want string
}{
	{JSON, `{"rows": {"$each": "{{trigger.data.lines}}", "$item": {"sku": "{{item.sku}}", "n": "{{index}}"}} , "z": 1}`, `{"rows":[{"sku":"a","n":0},{"sku":null,"n":1},{"sku":"c","n":2}],"z":1}`},
	{JSON, `{"$item": [{"$each":"{{item.tags}}","$item":"{{index}}:{{item}}"}, "{{index}}"], "$each": "{{trigger.data.lines}}"}`, `[[["0:1","1:2"],0],[[],1],[[],2]]`},
	{JSON, `{"$each":"{{trigger.data.no}}","$item":"{{item}}"}`, `[]`},
	{JSON, `{"$push":{"$each":"{{trigger.data.lines.#.sku}}"},"n":"{{trigger.data.lines | size}}"}`, `{"$push":{"$each":["a","c"]},"n":3}`},
	{JSON, `{"$each":"{{trigger.data.ab}}","$item":1}`, `{"$each":3,"$item":1}`},
	{JSON, `["{{trigger.data.lines.length}}","{{trigger.data.lines.#.tags.length}}","{{trigger.data.z.length}}"]`, `[3,[2,0],null]`},
	{JSON, `{"k":"{{secret.pem}}","h":"a {{secret.token}}"}`, `{"k":"hush\nhush","h":"a s3/cr+t @&"}`},
	{Form, `{"a":{"b":["{{trigger.data.price}}",null]},"t":"{{trigger.data.path}}","e":[],"ok":true}`, `a%5Bb%5D%5B0%5D=10.50&a%5Bb%5D%5B1%5D=&t=a%2Fb+c%3F%C3%A9%23&ok=true`},
	{Form, `"{{trigger.data.z}}"`, `z=1&a=2`},
	{XML, `<o n="{{flow.name}}">{{#each trigger.data.lines}}<l i="{{index}}">{{item.sku}}</l>{{/each}}</o>`, `<o n="A &#34;B&#34;\&lt;&#xA;"><l i="0">a</l><l i="1"></l><l i="2">c</l></o>`},
	{Plain, "{{ #each trigger.data.lines }}{{item.sku | default: '-'}};{{#each item.tags}}{{item}}{{/each}}\r\n{{ /each }}<&>{{trigger.data.z}}", "a;12\r\n-;\r\nc;\r\n<&>{\"z\":1,\"a\":2}"},
	{None, `{{ignored`, ``},
}

func TestEachFormatRendersItsListsAndValues(t *testing.T) {
	for _, c := range formatted {
		if got, err := render(c.format, c.src, testScope()); got != c.want || err != nil {
			t.Errorf("%s:\n got %s, %v\nwant %s", c.src, got, err, c.want)
		}
	}
}

func TestBrokenListIsRefusedOnSave(t *testing.T) {
	for _, c := range []struct {
		format     Format
		src, words string
	}{
		{JSON, `{"$each":"a {{trigger.data.l}}","$item":"{{item}}"}`, "column 10: $each must be one placeholder"},
		{JSON, `{"$each":"{{trigger.data.l}}","$item":"{{item}}","x":1}`, "only $each and $item"},
		{JSON, `{"$each":"{{trigger.data.l}}","$items":"{{item}}"}`, `not "$items"`},
		{JSON, `{"$each":"{{secret.a}}","$item":"{{item}}"}`, "no list"},
		{Form, `[1]`, "must give a JSON object"},
		{XML, "<a>\n{{#each trigger.data.l}}</a>", "line 2, column 1: this {{#each}} is not closed"},
		{Plain, `a{{/each}}`, "closes no"},
		{Plain, `{{#each lines}}{{/each}}`, "unknown root"},
	} {
		_, err := c.format.Parse(c.src)
		refusedOnSave(t, c.src, err, c.words)
	}
}

func TestListsInsideListsCannotRunAway(t *testing.T) {
	s := &Scope{Data: []byte("[" + strings.Repeat("1,", 999) + "1]")}
	src := strings.Repeat("{{#each trigger.data}}", 5) + strings.Repeat("{{/each}}", 5)
	if _, err := render(Plain, src, s); !errors.Is(err, errTooMuchWork) {
		t.Errorf("got %v", err)
	}
	if _, err := render(JSON, `{"$each":"{{trigger.data[0]}}","$item":"{{item}}"}`, s); err == nil || err.Error() != "trigger.data[0] is 1, not a list" {
		t.Errorf("got %v", err)
	}
}

func TestSecretsAndSensitiveStepsAreMaskedForPeople(t *testing.T) {
	const src = `["{{secret.token}}","{{steps.in.token | upcase}}","{{trigger.data.no | default: steps.in.token}}",` +
		`{"$each":"{{steps.in.keys}}","$item":"{{item}}"},"{{steps.open.id}}"]`
	s := testScope()
	s.Steps = map[string]Output{"in": {JSON: []byte(`{"token":"t0ken-abc","keys":["key-one"]}`), Sensitive: true}, "open": {JSON: []byte(`{"id":7}`)}}
	if got, _ := render(JSON, src, s); got != `["s3/cr+t @&","T0KEN-ABC","t0ken-abc",["key-one"],7]` || !slices.Equal(s.Revealed, []string{"T0KEN-ABC", "t0ken-abc", "key-one"}) {
		t.Errorf("sent %s, and revealed %q", got, s.Revealed)
	}
	if _, err := render(JSON, `"{{steps.in.token | times: 2}}"`, s); err == nil || strings.Contains(err.Error(), "t0ken") {
		t.Errorf("got %v", err)
	}
	s.Masked = true
	if got, _ := render(JSON, src, s); got != `["[hidden]","[hidden]","[hidden]",["[hidden]"],7]` {
		t.Errorf("showed %s", got)
	}
}

// The file holds templates, and what release 0.1 made of them with testScope.
func TestTemplatesOfTheFirstReleaseKeepTheirBytes(t *testing.T) {
	file, err := os.ReadFile("testdata/0.1.json")
	var kept [][2]string
	if err != nil || json.Unmarshal(file, &kept) != nil || len(kept) == 0 {
		t.Fatalf("nothing was read: %v", err)
	}
	for _, c := range kept {
		if got := renderBody(t, c[0], testScope()); got != c[1] {
			t.Errorf("%s:\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestAnyListArrivesWholeInEveryFormat(t *testing.T) {
	seeded()
	rapid.Check(t, func(t *rapid.T) {
		items := rapid.SliceOfN(rapid.StringMatching(`[<>&"'{}=+%\\\n a-zé😀]{0,8}`), 1, 5).Draw(t, "items")
		data, _ := json.Marshal(items)
		s := &Scope{Data: data}
		var fromJSON, fromForm []string
		var fromXML struct{ I []string }
		asJSON, _ := render(JSON, `{"$each":"{{trigger.data}}","$item":"{{item}}"}`, s)
		asXML, _ := render(XML, `<l>{{#each trigger.data}}<I>{{item}}</I>{{/each}}</l>`, s)
		asForm, _ := render(Form, `{"l":"{{trigger.data}}"}`, s)
		form, err := url.ParseQuery(asForm)
		for i := range len(form) {
			fromForm = append(fromForm, form.Get("l["+string(rune('0'+i))+"]"))
		}
		err = errors.Join(err, json.Unmarshal([]byte(asJSON), &fromJSON), xml.Unmarshal([]byte(asXML), &fromXML))
		if err != nil || !slices.Equal(fromJSON, items) || !slices.Equal(fromXML.I, items) || !slices.Equal(fromForm, items) {
			t.Fatalf("%v in %s, %s or %s", err, asJSON, asXML, asForm)
		}
	})
}

func FuzzFormats(f *testing.F) {
	for _, c := range formatted {
		f.Add(uint8(slices.Index(Formats(), c.format)), c.src)
	}
	f.Fuzz(func(t *testing.T, n uint8, src string) {
		format := Formats()[int(n)%len(Formats())]
		if _, err := format.Parse(src); !isParsed(t, err) {
			return
		}
		out, err := render(format, src, testScope())
		if _, queryErr := url.ParseQuery(out); err == nil && (format == JSON && !json.Valid([]byte(out)) || format == Form && queryErr != nil) {
			t.Fatalf("rendered %s", out)
		}
	})
}
