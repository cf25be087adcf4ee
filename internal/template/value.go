package template

import (
	"fmt"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// A value is held as its compact JSON text, so that no digit or escape changes on
// the way. The empty text is a missing value.

func isNull(raw string) bool { return raw == "" || raw == "null" }

// plainText returns a string's content, nothing for null, and any other value's JSON.
func plainText(raw string) string {
	switch {
	case isNull(raw):
		return ""
	case raw[0] == '"':
		return gjson.Parse(raw).Str
	}
	return raw
}

// describe names a value in an error.
func describe(raw string) string {
	switch {
	case raw == "":
		return "a missing value"
	case utf8.RuneCountInString(raw[:min(len(raw), 256)]) > 60:
		return fmt.Sprintf("%.60s…", raw)
	}
	return raw
}

func quoteText(text string) string { return view(AppendString(make([]byte, 0, len(text)+2), text)) }

// AppendString writes text as a JSON string.
func AppendString(dst []byte, text string) []byte {
	return append(appendEscaped(append(dst, '"'), text), '"')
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

// Value is a lone placeholder, whose value keeps its type.
type Value struct{ parsed }

// ParseValue reads a template that is one placeholder. Its errors are *Error.
func ParseValue(src string) (*Value, error) {
	t, err := parse(src, freeText)
	if err != nil {
		return nil, err
	}
	if len(t.parts) != 2 || t.parts[0].literal+t.parts[1].literal != "" {
		return nil, &Error{1, 1, "this must be one placeholder and nothing else, such as {{trigger.data.orderLines}}"}
	}
	return &Value{t.parsed}, nil
}

// JSON returns the value's JSON text, and "" when it is missing. It may share the scope's memory.
func (v *Value) JSON(s *Scope) (string, error) {
	r := v.start(s)
	return r.value(v.parts[0].value)
}
