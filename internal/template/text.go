package template

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
	"hookline/internal/mask"
)

// maxText limits a URL or a value, both as written and as rendered.
const maxText = 64 << 10

// standIn is good as a host, a port, a user and a segment alike.
const standIn = "1"

var errTextTooLarge = errors.New("the rendered value is larger than the limit of 64 KiB")

type textKind int

const (
	headerText textKind = iota
	urlText
)

// Text is a URL, or a header or auth value, with placeholders. It is safe for
// concurrent use.
type Text struct {
	src   string
	kind  textKind
	parts []part
	paths lookup
}

// SecretRef is a place where a template uses a secret.
type SecretRef struct {
	Name         string
	Line, Column int
}

// ParseText reads a value that must fit in a header. Its errors are *Error.
func ParseText(src string) (*Text, error) { return parse(src, headerText) }

func parse(src string, kind textKind) (*Text, error) {
	if len(src) > maxText {
		return nil, &Error{1, 1, "the value is larger than the limit of 64 KiB"}
	}
	if at := strings.IndexFunc(src, breaksHeader); at >= 0 {
		return nil, errorAt(src, at, "a line break or another control character cannot be sent here")
	}
	t := &Text{src: src, kind: kind}
	for at := 0; ; {
		i := strings.Index(src[at:], "{{")
		if i < 0 {
			t.parts = append(t.parts, part{literal: src[at:]})
			return t, nil
		}
		value, next, err := parsePlaceholder(src, at+i, len(src), &t.paths)
		if err != nil {
			return nil, err
		}
		t.parts = append(t.parts, part{literal: src[at : at+i], value: value})
		at = next
	}
}

func breaksHeader(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }

// Render fills the placeholders. Its errors never quote a value.
func (t *Text) Render(s *Scope) (string, error) {
	if len(t.parts) == 1 {
		return t.parts[0].literal, nil
	}
	found := t.paths.find(s.Data)
	return t.render(func(p *placeholder) (string, error) {
		if p.secret == "" {
			return p.text(s, found), nil
		}
		value, ok := s.Secrets[p.secret]
		if !ok {
			return "", fmt.Errorf("there is no secret named %q", p.secret)
		}
		return value, nil
	})
}

// Check reports what keeps the text from rendering with these secrets, whatever the event.
func (t *Text) Check(secrets map[string]string) error {
	_, err := t.render(func(p *placeholder) (string, error) { return cmp.Or(secrets[p.secret], standIn), nil })
	return err
}

func (t *Text) render(valueOf func(*placeholder) (string, error)) (string, error) {
	var out strings.Builder
	var address urlWriter
	for _, part := range t.parts {
		var value string
		var err error
		if part.value != nil {
			if value, err = valueOf(part.value); err != nil {
				return "", err
			}
		}
		switch {
		case t.kind == urlText:
			err = address.write(part, value)
		case t.kind == headerText && strings.ContainsFunc(value, breaksHeader):
			err = fmt.Errorf("the value of {{%s}} has a line break or another control character, "+
				"which a header cannot carry", part.value.path)
		default:
			out.WriteString(part.literal)
			out.WriteString(value)
		}
		if err != nil {
			return "", err
		}
		if out.Len()+len(address.out) > maxText {
			return "", errTextTooLarge
		}
	}
	if t.kind == urlText {
		return address.finish()
	}
	return out.String(), nil
}

// RenderMasked renders for people to read, with mask.Mark for every secret. It
// shows what it can of a value that Render refuses.
func (t *Text) RenderMasked(s *Scope) string {
	if len(t.parts) == 1 {
		return t.parts[0].literal
	}
	found := t.paths.find(s.Data)
	var out []byte
	for _, part := range t.parts {
		out = append(out, part.literal...)
		switch p := part.value; {
		case p == nil, len(out) > maxText:
		case p.secret != "":
			out = append(out, mask.Mark...)
		case t.kind == urlText:
			out = appendEncoded(out, p.text(s, found), "")
		default:
			out = append(out, p.text(s, found)...)
		}
	}
	return strings.ToValidUTF8(string(out[:min(len(out), maxText)]), "\ufffd")
}

// text returns the value of a variable or a data path as plain text.
func (p *placeholder) text(s *Scope, found values) string {
	if p.variable != nil {
		return p.variable.get(s)
	}
	switch raw := found.at(p.slot); {
	case raw == "" || raw == "null":
		return ""
	case raw[0] == '"':
		return gjson.Parse(raw).Str
	default:
		return raw
	}
}

// Secrets lists the uses of secrets, in order.
func (t *Text) Secrets() []SecretRef {
	var refs []SecretRef
	src := []byte(t.src)
	for _, part := range t.parts {
		if p := part.value; p != nil && p.secret != "" {
			line, column := input.Position(src, p.offset)
			refs = append(refs, SecretRef{p.secret, line, column})
		}
	}
	return refs
}

// UsesEvent reports whether two executions of one flow can render differently.
func (t *Text) UsesEvent() bool {
	return slices.ContainsFunc(t.parts, func(part part) bool {
		p := part.value
		return p != nil && p.secret == "" && (p.variable == nil || !p.variable.perFlow)
	})
}

// Missing lists the paths, secrets aside, that have no value in s.
func (t *Text) Missing(s *Scope) []string { return missing(t.parts, &t.paths, s) }
