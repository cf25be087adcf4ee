package mapper

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

func compact(t *testing.T, n *Node) string {
	t.Helper()
	var out bytes.Buffer
	if err := json.Compact(&out, []byte(n.Template())); err != nil {
		t.Fatalf("%s: %v", n.Template(), err)
	}
	return out.String()
}

func mustParse(t *testing.T, template string) *Node {
	t.Helper()
	n, err := Parse(template)
	if err != nil {
		t.Fatalf("%s: %v", template, err)
	}
	return n
}

func TestParseTellsTheKindsApartAndWritesThemBack(t *testing.T) {
	for template, want := range map[string]Node{
		`"{{item}}"`:                              {Kind: Field, Path: "item"},
		`"{{item.a | times: 100 | round}}"`:       {Kind: Field, Path: "item.a", Filters: "times: 100 | round"},
		`"{{item['a | b'] | default: '}} | x'}}"`: {Kind: Field, Path: "item['a | b']", Filters: "default: '}} | x'"},
		`"{{item[\"a | b\"] | join: '\n'}}"`:      {Kind: Field, Path: `item[\"a | b\"]`, Filters: `join: '\n'`},
		`"{{item.a}}{{item.b}}"`:                  {Kind: Text, Text: "{{item.a}}{{item.b}}"},
		`"<\"Joe's\">\n{{item['a\\b\u0027']}}"`:   {Kind: Text, Text: "<\"Joe's\">\n" + `{{item['a\\b\u0027']}}`},
		`"\u007b\u007bitem}}"`:                    {Kind: Literal, Text: `"\u007b\u007bitem}}"`},
		`1.50e+3`:                                 {Kind: Literal, Text: "1.50e+3"},
		`[]`:                                      {Kind: Array},
		`{"$each":"{{item.a}}","$item":null}`:     {Kind: List, Path: "item.a", Children: []*Node{{Kind: Literal, Text: "null"}}},
		`{"$each":"a","$item":""}`: {Kind: Group, Children: []*Node{
			{Key: "$each", Kind: Text, Text: "a"}, {Key: "$item", Kind: Text}}},
	} {
		got := mustParse(t, template)
		if !reflect.DeepEqual(*got, want) || compact(t, got) != template {
			t.Errorf("%s: got %+v, written as %s", template, *got, got.Template())
		}
	}
}

func TestTemplateIsIndentedInTheGivenOrder(t *testing.T) {
	const want = "{\n  \"z\": [\n    1\n  ],\n  \"a\": {}\n}"
	if got := mustParse(t, `{"z":[1],"a":{}}`).Template(); got != want {
		t.Errorf("got %s", got)
	}
}

func TestInvalidTemplateIsRefusedWithItsPosition(t *testing.T) {
	if _, err := Parse("{\n  \"a\": ?}"); err == nil || !strings.HasPrefix(err.Error(), "line 2, column 8: ") {
		t.Errorf("got %v", err)
	}
}

func TestUnfinishedEditsStillMakeValidJSON(t *testing.T) {
	for want, n := range map[string]*Node{
		`null`:                            {Kind: Field},
		`"12,50"`:                         {Kind: Literal, Text: "12,50"},
		`["{{item}}"]`:                    {Kind: List},
		`"{{item | default: '\"\\x\n'}}"`: {Kind: Field, Path: "item", Filters: "default: '\"\\x\n'"},
	} {
		if got := compact(t, n); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestRepeatTurnsAnArrayIntoAListAndBack(t *testing.T) {
	for _, c := range []struct{ template, path, want string }{
		{`[1,2]`, "item.a", `{"$each":"{{item.a}}","$item":1}`},
		{`[]`, "item.a", `{"$each":"{{item.a}}","$item":"{{item}}"}`},
		{`{"$item":1,"$each":"{{item.a}}"}`, "item.b", `{"$each":"{{item.b}}","$item":1}`},
		{`{"$each":"{{item.a}}","$item":1}`, "", `[1]`},
		{`[1,2]`, "", `[1,2]`},
		{`{"a":1}`, "item.a", `{"a":1}`},
	} {
		n := mustParse(t, c.template)
		if n.Repeat(c.path); !reflect.DeepEqual(n, mustParse(t, c.want)) {
			t.Errorf("%s over %q: got %s", c.template, c.path, compact(t, n))
		}
	}
}

func TestDatesAreOfferedInAZoneOnlyWhenItIsNotUTC(t *testing.T) {
	plain, zoned := Conversions(""), Conversions("America/Lima")
	if !reflect.DeepEqual(plain, Conversions("UTC")) || len(zoned) != len(plain)+6 {
		t.Fatalf("got %v and %v", plain, zoned)
	}
	labels := map[string]string{}
	for _, c := range zoned {
		labels[c.Filters] = c.Label
	}
	if len(labels) != len(zoned) || labels["date: '%d/%m/%Y', 'America/Lima'"] != "Date (31/12/2026) in America/Lima" {
		t.Errorf("got %v", labels)
	}
}
