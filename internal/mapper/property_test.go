package mapper

import (
	"encoding/json"
	"flag"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"hookline/internal/template"
)

var awkward = rapid.OneOf(rapid.String(), rapid.StringMatching(`([{}'"\\\[\]<a \n]| \| ){0,6}`))

func anyField(t *rapid.T) (path, filters string) {
	path = itemPath + template.Member(awkward.Draw(t, "key"))
	if rapid.Bool().Draw(t, "filtered") {
		argument := strings.ReplaceAll(escape(awkward.Draw(t, "argument")), "'", `\u0027`)
		filters = "default: '" + argument + "' | upcase"
	}
	return path, filters
}

func anyText(t *rapid.T) string {
	text := strings.ReplaceAll(awkward.Draw(t, "text"), "{", "{.") + "."
	if rapid.Bool().Draw(t, "placeholder") {
		text += placeholderOf(anyField(t)) + strings.ReplaceAll(awkward.Draw(t, "after"), "{", "{.")
	}
	return text
}

func anyNode(t *rapid.T, depth int) *Node {
	kinds := []Kind{Field, Text, Literal, Group, Array, List}
	if depth == 0 {
		kinds = kinds[:3]
	}
	n := &Node{Kind: rapid.SampledFrom(kinds).Draw(t, "kind")}
	switch n.Kind {
	case Field:
		n.Path, n.Filters = anyField(t)
	case Text:
		n.Text = anyText(t)
	case Literal:
		n.Text = rapid.StringMatching(`true|false|null|-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,4})?([eE][+-]?[0-9])?`).Draw(t, "literal")
	case List:
		n.Path, n.Filters = anyField(t)
		n.Children = []*Node{anyNode(t, depth-1)}
	default:
		for range rapid.IntRange(0, 4).Draw(t, "length") {
			child := anyNode(t, depth-1)
			if n.Kind == Group {
				child.Key = anyText(t)
			}
			n.Children = append(n.Children, child)
		}
	}
	return n
}

func TestAnyTreeParsesBackFromItsTemplate(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "20260403", "rapid.checks": "1000"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			_ = f.Value.Set(value)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		want := anyNode(t, 3)
		got, err := Parse(want.Template())
		if err != nil {
			t.Fatalf("%s: %v", want.Template(), err)
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%s came back as %s", want.Template(), got.Template())
		}
	})
}

func FuzzFromExample(f *testing.F) {
	for example := range looseExamples {
		f.Add(example)
	}
	f.Add(`{date:"YYYY-MM-DD",rows:[{sku,qty,a:"{{item.b[0]['c']}} {{trigger.data.lines.#.sku}}"}]}`)
	f.Fuzz(func(t *testing.T, example string) {
		n, err := FromExample(example, sources(shopOrder))
		if err != nil {
			return
		}
		written := n.Template()
		if n.Rematch(sources(tillOrder)); !json.Valid([]byte(written)) || !json.Valid([]byte(n.Template())) {
			t.Fatalf("wrote %s and then %s", written, n.Template())
		}
		mustParse(t, written)
	})
}
