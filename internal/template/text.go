package template

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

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
	freeText
)

// Text is a URL, a header or auth value, or a message, with placeholders. It is
// safe for concurrent use.
type Text struct {
	parsed
	kind textKind
}

// ParseMessage reads text that may hold line breaks. Its errors are *Error.
func ParseMessage(src string) (*Text, error) { return parse(src, freeText) }

// ParseText reads a value that must fit in a header. Its errors are *Error.
func ParseText(src string) (*Text, error) { return parse(src, headerText) }

func parse(src string, kind textKind) (*Text, error) {
	if len(src) > maxText {
		return nil, &Error{1, 1, "the value is larger than the limit of 64 KiB"}
	}
	if at := strings.IndexFunc(src, breaksHeader); at >= 0 && kind != freeText {
		return nil, errorAt(src, at, "a line break or another control character cannot be sent here")
	}
	r := reader{parsed: parsed{src: src}}
	for at := 0; ; {
		i := strings.Index(src[at:], "{{")
		if i < 0 {
			r.parts = append(r.parts, part{literal: src[at:]})
			return &Text{parsed: r.parsed, kind: kind}, nil
		}
		value, length, err := r.placeholder(src[at+i:], at+i)
		if err != nil {
			return nil, err
		}
		r.parts = append(r.parts, part{literal: src[at : at+i], value: value})
		at += i + length
	}
}

func breaksHeader(r rune) bool { return r < ' ' && r != '\t' || r == 0x7f }

// Render fills the placeholders. Its errors never quote a secret.
func (t *Text) Render(s *Scope) (string, error) {
	if len(t.parts) == 1 {
		return t.parts[0].literal, nil
	}
	r := t.start(s)
	return t.render(func(p *placeholder) (string, error) {
		if p.secret == "" {
			raw, err := r.value(p)
			return plainText(raw), err
		}
		value, ok := s.Secrets[p.secret]
		if !ok {
			return "", noSecret(p.secret)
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
				"which a header cannot carry", part.value.text)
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

// RenderMasked renders for people to read, with mask.Mark for every secret and
// sensitive value. It shows what it can of a value that Render refuses.
func (t *Text) RenderMasked(s *Scope) string {
	if len(t.parts) == 1 {
		return t.parts[0].literal
	}
	r := t.start(s)
	var out []byte
	for _, part := range t.parts {
		out = append(out, part.literal...)
		p := part.value
		if p == nil || len(out) > maxText {
			continue
		}
		if p.secret != "" || r.sensitive(p) {
			out = append(out, mask.Mark...)
			continue
		}
		if raw, _ := r.filter(p); t.kind == urlText { // a value that a filter refuses is left out
			out = appendEncoded(out, plainText(raw), "")
		} else {
			out = append(out, plainText(raw)...)
		}
	}
	return strings.ToValidUTF8(string(out[:min(len(out), maxText)]), "\ufffd")
}

// SecretRef is a place where a template uses a secret.
type SecretRef struct {
	Name         string
	Line, Column int
}

// Secrets lists the uses of secrets, in order.
func (t *parsed) Secrets() (refs []SecretRef) {
	for _, p := range t.paths {
		if p.secret != "" {
			line, column := input.Position([]byte(t.src), p.offset)
			refs = append(refs, SecretRef{p.secret, line, column})
		}
	}
	return refs
}

// UsesEvent reports whether the text reads a value of one event, other than through an earlier step.
func (t *Text) UsesEvent() bool {
	return slices.ContainsFunc(t.paths, func(p *path) bool {
		return p.secret == "" && p.step == "" && (p.variable == nil || !p.variable.perFlow)
	})
}

// Constant reports whether the text has no placeholder.
func (t *Text) Constant() bool { return len(t.paths) == 0 }
