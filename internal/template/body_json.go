package template

import (
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
)

const (
	eachKey = "$each"
	itemKey = "$item"
)

// parseJSON takes $each and $item for a list only in a template that has a filter,
// an item, an index, a step or a secret. Any other was valid before lists existed,
// and must go on giving the same bytes.
func parseJSON(src string) (parsed, error) {
	if _, fault := input.Compact([]byte(src), input.MaxDepth); fault != nil {
		for _, at := range []int{fault.Offset, max(fault.Offset-1, 0)} {
			if strings.HasPrefix(src[at:], "{{") {
				return parsed{}, errorAt(src, at, `invalid JSON: a placeholder must stand inside double quotes, `+
					`as in "{{trigger.data}}"; alone there, it keeps its value's own type`)
			}
		}
		return parsed{}, errorAt(src, fault.Offset, "invalid JSON: %s", fault.Reason)
	}
	t, err := readJSON(src, false)
	if err == nil && strings.Contains(src, `"`+eachKey+`"`) && (t.filtered || len(t.Reads()) > 0) {
		return readJSON(src, true)
	}
	return t, err
}

func readJSON(src string, lists bool) (parsed, error) {
	p := jsonReader{reader: reader{parsed: parsed{src: src}}, lists: lists}
	parts, err := p.span(0, len(src))
	p.parts = parts
	return p.parsed, err
}

type jsonReader struct {
	reader
	lists bool
}

// partList gathers parts, with the literal text that no placeholder has ended yet.
type partList struct {
	parts   []part
	literal []byte
}

func (l *partList) end(p part) {
	p.literal, l.literal = string(l.literal), l.literal[:0]
	l.parts = append(l.parts, p)
}

// span reads the value in src[from:to].
func (p *jsonReader) span(from, to int) (_ []part, err error) {
	var out partList
	for at := from; at < to && err == nil; at++ {
		switch c := p.src[at]; {
		case c == '"':
			end := stringEnd(p.src, at)
			at, err = end, p.quoted(&out, at, end)
		case c == '{' && p.lists:
			at, err = p.object(&out, at)
		case c > ' ' && c < utf8.RuneSelf: // all else is whitespace or a byte-order mark
			out.literal = append(out.literal, c)
		}
	}
	out.end(part{})
	return out.parts, err
}

// quoted reads the string whose quotes are at open and end.
func (p *jsonReader) quoted(out *partList, open, end int) error {
	isKey := strings.HasPrefix(strings.TrimLeft(p.src[end+1:], " \t\r\n"), ":")
	for at := open; ; {
		i := strings.Index(p.src[at:end], "{{")
		if i < 0 {
			out.literal = append(out.literal, p.src[at:end+1]...)
			return nil
		}
		value, length, err := p.placeholder(p.src[at+i:end], at+i)
		if err != nil {
			return err
		}
		next := at + i + length
		if at+i == open+1 && next == end && !isKey {
			out.end(part{value: value, whole: true})
			return nil
		}
		out.literal = append(out.literal, p.src[at:at+i]...)
		out.end(part{value: value})
		at = next
	}
}

// object reads a list whole, or else only the opening brace. It returns the last offset that it read.
func (p *jsonReader) object(out *partList, open int) (int, error) {
	var each, item gjson.Result
	members, end, misspelled := 0, objectEnd(p.src, open), ""
	for key, member := range gjson.Parse(p.src[open : end+1]).ForEach {
		member.Index += open
		members++
		switch key.Raw {
		case `"` + eachKey + `"`:
			each = member
		case `"` + itemKey + `"`:
			item = member
		case `"$items"`, `"$Item"`, `"item"`, `"items"`:
			misspelled = key.Raw
		}
	}
	if !each.Exists() || !item.Exists() && misspelled == "" {
		out.literal = append(out.literal, '{')
		return open, nil
	}
	if !item.Exists() {
		return 0, errorAt(p.src, open, `a list has "$item" beside "$each", not %s`, misspelled)
	}
	if members > 2 {
		return 0, errorAt(p.src, open, "a list has only $each and $item; put the other keys inside $item")
	}
	list, err := p.span(each.Index, each.Index+len(each.Raw))
	if err != nil {
		return 0, err
	}
	if len(list) != 2 || !list[0].whole || list[0].literal != "" {
		return 0, errorAt(p.src, each.Index, `$each must be one placeholder, such as "{{trigger.data.orderLines}}"`)
	}
	l, err := p.openLoop(list[0].value)
	if err != nil {
		return 0, err
	}
	defer p.closeLoop()
	l.parts, err = p.span(item.Index, item.Index+len(item.Raw))
	out.literal = append(out.literal, '[')
	out.end(part{loop: l})
	out.literal = append(out.literal, ']')
	return end, err
}

func objectEnd(validJSON string, open int) int {
	for at, depth := open, 0; ; at++ {
		switch validJSON[at] {
		case '"':
			at = stringEnd(validJSON, at)
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return at
			}
		}
	}
}

func stringEnd(validJSON string, open int) int {
	at := open + 1
	for ; validJSON[at] != '"'; at++ {
		if validJSON[at] == '\\' {
			at++
		}
	}
	return at
}
