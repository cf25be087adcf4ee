package mapper

import (
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
)

// Parse reads a body template. It checks the JSON, and leaves the paths and
// filters for the template engine to check.
func Parse(template string) (*Node, error) {
	compact, fault := input.Compact([]byte(template), input.MaxDepth)
	if fault != nil {
		return nil, errorAt(template, fault.Offset, "invalid JSON: "+fault.Reason)
	}
	return nodeOf(gjson.ParseBytes(compact)), nil
}

func errorAt(text string, offset int, reason string) error {
	line, column := input.Position([]byte(text), offset)
	return fmt.Errorf("line %d, column %d: %s", line, column, reason)
}

func nodeOf(value gjson.Result) *Node {
	asWritten := &Node{Kind: Literal, Text: value.Raw}
	switch value.Type {
	case gjson.String:
		if text, ok := decode(value.Raw); ok {
			return stringNode(text)
		}
		return asWritten
	case gjson.JSON:
	default:
		return asWritten
	}
	n, ok := &Node{Kind: Array}, true
	if value.IsObject() {
		n.Kind = Group
	}
	value.ForEach(func(key, member gjson.Result) bool {
		child := nodeOf(member)
		if n.Kind == Group {
			child.Key, ok = decode(key.Raw)
		}
		n.Children = append(n.Children, child)
		return ok
	})
	if !ok {
		return asWritten
	}
	return asList(n)
}

func stringNode(text string) *Node {
	if path, filters, ok := asField(text); ok {
		return &Node{Kind: Field, Path: path, Filters: filters}
	}
	return &Node{Kind: Text, Text: text}
}

// decode undoes a JSON string's escapes outside its placeholders. It reports
// false if that would make a placeholder of braces that were escaped to stay text.
func decode(quoted string) (text string, ok bool) {
	source := quoted[1 : len(quoted)-1]
	text = rewrite(source, unescape, unchanged)
	return text, !strings.Contains(text, "{{") || braces(text) == braces(source)
}

func braces(text string) int { return strings.Count(text, "{") + strings.Count(text, "}") }

func unescape(source string) string { return gjson.Parse(`"` + source + `"`).Str }

// asList turns a Group of exactly $each and $item into a List.
func asList(n *Node) *Node {
	if n.Kind != Group || len(n.Children) != 2 {
		return n
	}
	each, item := n.Children[0], n.Children[1]
	if each.Key == "$item" {
		each, item = item, each
	}
	if each.Key != "$each" || item.Key != "$item" || each.Kind != Field {
		return n
	}
	item.Key = ""
	return &Node{Kind: List, Path: each.Path, Filters: each.Filters, Children: []*Node{item}}
}
