package template

import (
	"bytes"
	"encoding/xml"
	"errors"
)

// The limits on a template and on the body that it renders, in bytes.
const (
	MaxSource   = 256 << 10
	MaxRendered = 4 << 20
)

var errBodyTooLarge = errors.New("the rendered body is larger than the limit of 4 MiB")

// Format is how a body is written.
type Format string

// The formats.
const (
	JSON  Format = "json"
	Form  Format = "form"
	XML   Format = "xml"
	Plain Format = "text"
	None  Format = "none"
)

// Formats lists every format.
func Formats() []Format { return []Format{JSON, Form, XML, Plain, None} }

var contentTypes = map[Format]string{
	JSON: "application/json", Form: "application/x-www-form-urlencoded", XML: "application/xml", Plain: "text/plain; charset=utf-8",
}

// ContentType returns the format's default Content-Type, which None lacks.
func (f Format) ContentType() string { return contentTypes[f] }

// FromJSON reports whether the format's templates are JSON.
func (f Format) FromJSON() bool { return f == JSON || f == Form }

// Body is a document with placeholders. It is safe for concurrent use.
type Body struct {
	parsed
	Format Format
}

// ParseBody reads a JSON template. Its errors are *Error.
func ParseBody(src string) (*Body, error) { return JSON.Parse(src) }

// Parse reads a body's template. Its errors are *Error.
func (f Format) Parse(src string) (_ *Body, err error) {
	if len(src) > MaxSource {
		return nil, &Error{1, 1, "the template is larger than the limit of 256 KiB"}
	}
	b := &Body{Format: f}
	switch f {
	case JSON:
		b.parsed, err = parseJSON(src)
	case Form:
		b.parsed, err = parseForm(src)
	case XML, Plain:
		b.parsed, err = parseBlocks(src)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// Append renders the body onto dst. JSON is written compact.
func (b *Body) Append(dst []byte, s *Scope) ([]byte, error) {
	w := bodyWriter{rendering: b.start(s), format: b.Format, out: dst, start: len(dst)}
	err := w.write(b.parts)
	if err == nil && b.Format == Form {
		w.out, err = appendForm(w.out[:w.start], string(w.out[w.start:]), s.Masked)
	}
	if err != nil {
		return w.out[:w.start], err
	}
	return w.out, nil
}

type bodyWriter struct {
	rendering
	format Format
	out    []byte
	start  int
}

func (w *bodyWriter) write(parts []part) (err error) {
	for i := range parts {
		part := &parts[i]
		w.out = append(w.out, part.literal...)
		switch {
		case part.loop != nil:
			err = w.writeLoop(part.loop)
		case part.value != nil:
			err = w.writeValue(part.value, part.whole)
		}
		if err != nil {
			return err
		}
		if len(w.out)-w.start > MaxRendered {
			return errBodyTooLarge
		}
	}
	return nil
}

func (w *bodyWriter) writeLoop(l *loop) error {
	return w.repeat(l, func(index int) error {
		if index > 0 && w.format.FromJSON() {
			w.out = append(w.out, ',')
		}
		// Parts that write nothing take time too.
		if err := w.spend(16 * len(l.parts)); err != nil {
			return err
		}
		return w.write(l.parts)
	})
}

func (w *bodyWriter) writeValue(p *placeholder, whole bool) error {
	raw, err := w.value(p)
	switch {
	case err != nil:
	case w.format == Plain:
		w.out = append(w.out, plainText(raw)...)
	case w.format == XML:
		escaped := bytes.NewBuffer(w.out)
		err = xml.EscapeText(escaped, []byte(plainText(raw)))
		w.out = escaped.Bytes()
	case whole && raw == "":
		w.out = append(w.out, "null"...)
	case whole:
		w.out = append(w.out, raw...)
	case isNull(raw):
	case raw[0] == '"':
		w.out = append(w.out, raw[1:len(raw)-1]...)
	default:
		w.out = appendEscaped(w.out, raw)
	}
	return err
}
