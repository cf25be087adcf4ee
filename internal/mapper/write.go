package mapper

import (
	"encoding/json"
	"regexp"
	"strings"

	"hookline/internal/input"
)

// A whole escape comes first, so that only what would break a JSON string matches alone.
var escapeOrStray = regexp.MustCompile(`\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})|["\\\x00-\x1f]`)

// Template writes the tree as a body template. It is valid JSON whatever was
// typed into the tree: a Field with no path is null, and a Literal that is not
// JSON is a string.
func (n *Node) Template() string {
	var out strings.Builder
	n.write(&out, "\n")
	return out.String()
}

func (n *Node) write(out *strings.Builder, newline string) {
	switch {
	case n.Kind == Group:
		writeChildren(out, "{}", n.Children, newline)
	case n.Kind == Array:
		writeChildren(out, "[]", n.Children, newline)
	case n.Kind == List && n.Path == "":
		writeChildren(out, "[]", []*Node{n.item()}, newline)
	case n.Kind == List:
		item := *n.item()
		item.Key = "$item"
		writeChildren(out, "{}", []*Node{{Key: "$each", Kind: Field, Path: n.Path, Filters: n.Filters}, &item}, newline)
	case n.Kind == Field && n.Path != "":
		out.WriteString(`"` + repair(placeholderOf(n.Path, n.Filters)) + `"`)
	case n.Kind == Text:
		out.WriteString(encode(n.Text))
	case n.Kind != Literal || input.Trim(n.Text) == "":
		out.WriteString(null)
	case json.Valid([]byte(n.Text)):
		out.WriteString(input.Trim(n.Text))
	default:
		out.WriteString(encode(n.Text))
	}
}

func writeChildren(out *strings.Builder, brackets string, children []*Node, newline string) {
	out.WriteByte(brackets[0])
	inner := newline + "  "
	for i, child := range children {
		if i > 0 {
			out.WriteByte(',')
		}
		out.WriteString(inner)
		if brackets == "{}" {
			out.WriteString(encode(child.Key) + ": ")
		}
		child.write(out, inner)
	}
	if len(children) > 0 {
		out.WriteString(newline)
	}
	out.WriteByte(brackets[1])
}

func encode(text string) string { return `"` + rewrite(text, escape, repair) + `"` }

func escape(text string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return out.String()[1 : out.Len()-len("\"\n")]
}

// repair escapes the quotes and lone backslashes that a person typed into a placeholder.
func repair(placeholder string) string {
	return escapeOrStray.ReplaceAllStringFunc(strings.ToValidUTF8(placeholder, "\ufffd"), func(found string) string {
		if len(found) > 1 {
			return found
		}
		return escape(found)
	})
}
