package template

import (
	"encoding/json"
	"errors"
	"flag"
	"net/url"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

// seeded makes the property tests repeatable, unless their flags say otherwise.
func seeded() {
	for name, value := range map[string]string{"rapid.seed": "20260403", "rapid.checks": "1000"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			_ = f.Value.Set(value)
		}
	}
}

func quote(s string) string {
	quoted, _ := json.Marshal(s)
	return string(quoted)
}

// anyValue draws compact JSON, and adds the text of each member to members in document order.
func anyValue(t *rapid.T, depth int, members *[]string) string {
	text := rapid.OneOf(rapid.String(), rapid.StringMatching(`[{}'"\\.#*\[\]a0 ]{0,6}`), rapid.Just("{{flow.id}}"))
	var parts []string
	member := func() string {
		at := len(*members)
		*members = append(*members, "")
		value := anyValue(t, depth-1, members)
		(*members)[at] = value
		return value
	}
	switch kind := rapid.IntRange(0, 4).Draw(t, "kind"); {
	case kind == 0 && depth > 0:
		for _, key := range rapid.SliceOfNDistinct(text, 0, 4, rapid.ID).Draw(t, "keys") {
			parts = append(parts, quote(key)+":"+member())
		}
		return "{" + strings.Join(parts, ",") + "}"
	case kind == 1 && depth > 0:
		for range rapid.IntRange(0, 4).Draw(t, "length") {
			parts = append(parts, member())
		}
		return "[" + strings.Join(parts, ",") + "]"
	case kind == 2:
		return rapid.StringMatching(`true|false|null|-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,4})?([eE][+-]?[0-9])?`).Draw(t, "scalar")
	}
	return quote(text.Draw(t, "string"))
}

func TestAnyDataRendersAsValidJSONWithWholeValuesUnchanged(t *testing.T) {
	seeded()
	rapid.Check(t, func(t *rapid.T) {
		members := []string{""}
		members[0] = anyValue(t, 3, &members)
		data := []byte(members[0])
		fields := append([]Field{{Path: dataPath}}, Fields(data, len(members))...)
		if len(fields) != len(members) {
			t.Fatalf("%d fields for %d members", len(fields), len(members))
		}
		around := strings.ReplaceAll(rapid.String().Draw(t, "around"), "{", "(") + "|"
		escaped := quote(around)[1 : len(quote(around))-1]
		var pairs []string
		for _, field := range fields {
			pairs = append(pairs, `{ "Whole": "{{`+field.Path+`}}", "Text": "`+escaped+`{{ `+field.Path+` }}" }`)
		}
		body, err := ParseBody("[" + strings.Join(pairs, ",\n") + "]")
		if err != nil {
			t.Fatal(err)
		}
		out, err := body.Append(nil, &Scope{Data: data})
		var got []struct {
			Whole json.RawMessage
			Text  string
		}
		if err != nil || json.Unmarshal(out, &got) != nil {
			t.Fatalf("got %s, %v", out, err)
		}
		for i, member := range members {
			text := member
			if member == "null" || member[0] == '"' {
				text = ""
				_ = json.Unmarshal([]byte(member), &text)
			}
			if string(got[i].Whole) != member || got[i].Text != around+text {
				t.Fatalf("%s is %s, but rendered as %s and %q", fields[i].Path, member, got[i].Whole, got[i].Text)
			}
		}
	})
}

// isParsed reports whether there is a template, and fails on an error with no position.
func isParsed(t *testing.T, err error) bool {
	t.Helper()
	if _, ok := errors.AsType[*Error](err); err != nil && !ok {
		t.Fatalf("got %#v", err)
	}
	return err == nil
}

func FuzzBody(f *testing.F) {
	for src := range bodies {
		f.Add(src)
	}
	f.Fuzz(func(t *testing.T, src string) {
		if _, err := ParseBody(src); !isParsed(t, err) {
			return
		}
		if out, err := render(JSON, src, testScope()); err == nil && (!json.Valid([]byte(out)) || !utf8.ValidString(out)) {
			t.Fatalf("rendered %s", out)
		}
	})
}

func FuzzText(f *testing.F) {
	f.Add(`a {{secret.pem}} {{trigger.data['odd']}} {{trigger.data["lines"].#.sku}}`)
	f.Fuzz(func(t *testing.T, src string) {
		text, err := ParseText(src)
		if !isParsed(t, err) {
			return
		}
		if out, _ := text.Render(testScope()); strings.ContainsAny(out, "\r\n\x00") {
			t.Fatalf("rendered %q", out)
		}
	})
}

// FuzzURL holds that no event value changes the host or the number of path segments.
func FuzzURL(f *testing.F) {
	for src := range urls {
		f.Add(src, "@other.example/../?#%")
	}
	f.Fuzz(func(t *testing.T, src, value string) {
		text, err := ParseURL(src)
		if !isParsed(t, err) {
			return
		}
		var results []*url.URL
		for _, code := range []string{"plain", value} {
			s := testScope()
			s.StoreCode = code
			out, err := text.Render(s)
			if err != nil {
				t.Skip()
			}
			u, err := url.Parse(out)
			if err != nil {
				t.Fatal(err)
			}
			results = append(results, u)
		}
		a, b := results[0], results[1]
		if a.Host != b.Host || strings.Count(a.EscapedPath(), "/") != strings.Count(b.EscapedPath(), "/") {
			t.Fatalf("%s became %s", a, b)
		}
	})
}
