package mapper

import (
	"cmp"
	"errors"
	"strings"
	"unicode"

	"hookline/internal/input"
)

// The limits on a pasted example.
const (
	MaxExample      = 256 << 10
	maxExampleDepth = 32
)

// FromExample reads the JSON that a receiver wants, as loosely as documentation
// writes it, and suggests a field for each value. A value with no convincing
// match keeps its example.
func FromExample(example string, sources []Source) (*Node, error) {
	if len(example) > MaxExample {
		return nil, errors.New("the example is larger than the limit of 256 KiB")
	}
	r := reader{text: strings.ToValidUTF8(example, "\ufffd"), hints: map[*Node]string{}}
	root, err := r.document()
	if err != nil {
		return nil, err
	}
	newScope(sources).fill(root, name{}, r.hints)
	return root, nil
}

// reader reads loose JSON. A value that is left open becomes null.
type reader struct {
	text string
	at   int
	// hints holds what an open value said of itself, such as "number" or "YYYY-MM-DD".
	hints map[*Node]string
}

func (r *reader) rest() string { return r.text[r.at:] }

func (r *reader) fail(reason string) error { return errorAt(r.text, r.at, reason) }

func (r *reader) take(prefix string) bool {
	found := strings.HasPrefix(r.rest(), prefix)
	if found {
		r.at += len(prefix)
	}
	return found
}

func (r *reader) document() (*Node, error) {
	r.skipSpace()
	if !strings.HasPrefix(r.rest(), "{") && !strings.HasPrefix(r.rest(), "[") {
		if root, err := Parse(r.text); err == nil {
			return root, nil
		}
		return nil, r.fail(`an example starts with { or [, like {"total": 12.50}`)
	}
	root, err := r.value(0)
	if err != nil {
		return nil, err
	}
	r.skipSpace()
	_ = r.take(";") || r.take(",")
	if r.skipSpace(); r.rest() != "" {
		return nil, r.fail("there is more text after the example's end")
	}
	return cmp.Or(root, &Node{Kind: Literal, Text: null}), nil
}

// skipSpace passes comments and Markdown's fences too, and reports whether a line ended.
func (r *reader) skipSpace() (newLine bool) {
	start := r.at
	for {
		r.at = len(r.text) - len(strings.TrimLeftFunc(r.rest(), isSpace))
		end := "\n"
		switch {
		case r.take("/*"):
			end = "*/"
		case r.take("//"), r.take("# "), r.take("```"):
		default:
			return strings.Contains(r.text[start:r.at], "\n")
		}
		_, after, _ := strings.Cut(r.rest(), end)
		r.at = len(r.text) - len(after)
	}
}

func isSpace(c rune) bool { return unicode.IsSpace(c) || input.Trim(string(c)) == "" }

// value returns nil where there is only an ellipsis, or nothing.
func (r *reader) value(depth int) (*Node, error) {
	switch {
	case depth > maxExampleDepth:
		return nil, r.fail("the example is nested more than 32 levels deep")
	case strings.HasPrefix(r.rest(), "{{"):
		return r.unquoted()
	case r.take("{"):
		return r.children(&Node{Kind: Group}, "}", depth)
	case r.take("["):
		return r.children(&Node{Kind: Array}, "]", depth)
	}
	text, isQuoted, err := r.quoted()
	if err != nil || isQuoted {
		return text, err
	}
	return r.unquoted()
}

func (r *reader) children(parent *Node, closing string, depth int) (*Node, error) {
	opened, read := r.at-1, r.value
	if parent.Kind == Group {
		read = r.member
	}
	for separated := true; ; {
		separated = r.skipSpace() || separated
		switch {
		case r.take(closing):
			return asList(parent), nil
		case r.take(","), r.take("…"), r.take("..."):
			separated = true
			continue
		case r.rest() == "":
			return nil, errorAt(r.text, opened, "this "+r.text[opened:opened+1]+" is not closed by "+closing)
		case !separated || strings.ContainsAny(r.rest()[:1], "}]:"):
			return nil, r.fail("a comma or " + closing + " is missing here")
		}
		child, err := read(depth + 1)
		if err != nil {
			return nil, err
		}
		if separated = false; child != nil {
			parent.Children = append(parent.Children, child)
		}
	}
}

func (r *reader) member(depth int) (*Node, error) {
	key, err := r.key()
	if err != nil {
		return nil, err
	}
	var value *Node
	afterKey := r.at
	if r.skipSpace(); r.take(":") {
		r.skipSpace()
		if value, err = r.value(depth); err != nil {
			return nil, err
		}
	} else {
		r.at = afterKey // a line's end here separates it from the next member
	}
	value = cmp.Or(value, &Node{Kind: Literal, Text: null})
	value.Key = key
	return value, nil
}
