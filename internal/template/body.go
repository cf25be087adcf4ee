package template

import (
	"errors"
	"strings"
	"unicode/utf8"

	"hookline/internal/input"
)

// The limits on a template and on the body that it renders, in bytes.
const (
	MaxSource   = 256 << 10
	MaxRendered = 4 << 20
)

var errBodyTooLarge = errors.New("the rendered body is larger than the limit of 4 MiB")

// Body is a JSON document with placeholders in its strings. It is safe for
// concurrent use.
type Body struct {
	parts []part
	paths lookup
}

// ParseBody reads a body template. Its errors are *Error.
func ParseBody(src string) (*Body, error) {
	if len(src) > MaxSource {
		return nil, &Error{1, 1, "the template is larger than the limit of 256 KiB"}
	}
	if _, fault := input.Compact([]byte(src), input.MaxDepth); fault != nil {
		for _, at := range []int{fault.Offset, max(fault.Offset-1, 0)} {
			if strings.HasPrefix(src[at:], "{{") {
				return nil, errorAt(src, at, `invalid JSON: a placeholder must stand inside double quotes, `+
					`as in "{{trigger.data}}"; alone there, it keeps its value's own type`)
			}
		}
		return nil, errorAt(src, fault.Offset, "invalid JSON: %s", fault.Reason)
	}
	p := bodyParser{src: src}
	for at := 0; at < len(src); at++ {
		if c := src[at]; c == '"' {
			end := stringEnd(src, at)
			if err := p.quoted(at, end); err != nil {
				return nil, err
			}
			at = end
		} else if c > ' ' && c < utf8.RuneSelf { // all else is whitespace or a byte-order mark
			p.literal = append(p.literal, c)
		}
	}
	p.endPart(nil, false)
	return &p.body, nil
}

type bodyParser struct {
	src     string
	literal []byte
	body    Body
}

func (p *bodyParser) endPart(value *placeholder, whole bool) {
	p.body.parts = append(p.body.parts, part{literal: string(p.literal), value: value, whole: whole})
	p.literal = p.literal[:0]
}

// quoted reads the string whose quotes are at open and end.
func (p *bodyParser) quoted(open, end int) error {
	isKey := strings.HasPrefix(strings.TrimLeft(p.src[end+1:], " \t\r\n"), ":")
	for at := open; ; {
		i := strings.Index(p.src[at:end], "{{")
		if i < 0 {
			p.literal = append(p.literal, p.src[at:end+1]...)
			return nil
		}
		value, next, err := parsePlaceholder(p.src, at+i, end, &p.body.paths)
		if err != nil {
			return err
		}
		if value.secret != "" {
			return errorAt(p.src, at+i, "a secret cannot go in the body, which is kept and shown; use it in the URL, a header or auth")
		}
		if at+i == open+1 && next == end && !isKey {
			p.endPart(value, true)
			return nil
		}
		p.literal = append(p.literal, p.src[at:at+i]...)
		p.endPart(value, false)
		at = next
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

// Append renders the body, as compact JSON, onto dst.
func (b *Body) Append(dst []byte, s *Scope) ([]byte, error) {
	start, found := len(dst), b.paths.find(s.Data)
	for _, part := range b.parts {
		dst = append(dst, part.literal...)
		switch p := part.value; {
		case p == nil:
		case p.variable != nil:
			dst = appendVariable(dst, p.variable, s, part.whole)
		default:
			dst = appendData(dst, found.at(p.slot), part.whole)
		}
		if len(dst)-start > MaxRendered {
			return dst[:start], errBodyTooLarge
		}
	}
	return dst, nil
}

// Missing lists the paths that have no value in s.
func (b *Body) Missing(s *Scope) []string { return missing(b.parts, &b.paths, s) }

func appendVariable(dst []byte, v *variable, s *Scope, whole bool) []byte {
	text := v.get(s)
	switch {
	case !whole:
		return appendEscaped(dst, text)
	case text == "" && v.optional:
		return append(dst, "null"...)
	}
	return append(appendEscaped(append(dst, '"'), text), '"')
}

func appendData(dst []byte, raw string, whole bool) []byte {
	switch {
	case whole && raw == "":
		return append(dst, "null"...)
	case whole:
		return append(dst, raw...)
	case raw == "" || raw == "null":
		return dst
	case raw[0] == '"':
		return append(dst, raw[1:len(raw)-1]...)
	}
	return appendEscaped(dst, raw)
}

// appendEscaped writes text as the inside of a JSON string, escaping only what
// JSON requires.
func appendEscaped(dst []byte, text string) []byte {
	const hex = "0123456789abcdef"
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r == '\n':
			dst = append(dst, '\\', 'n')
		case r < ' ':
			dst = append(dst, '\\', 'u', '0', '0', hex[r>>4], hex[r&0xf])
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
