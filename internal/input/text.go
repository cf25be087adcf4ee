package input

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"hookline/internal/problem"
)

// Trim removes the spaces, visible or not, that come along with pasted text.
func Trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\u200b' || r == '\u2060' || r == '\ufeff'
	})
}

// ID cleans an identifier for a look-up: trimmed, in lower case when it is a
// UUID, and free of the bytes that a database refuses in a parameter.
func ID(s string) string {
	s = Trim(s)
	if len(s) == 36 && uuid.Validate(s) == nil {
		return strings.ToLower(s)
	}
	return strings.ReplaceAll(strings.ToValidUTF8(s, "\ufffd"), "\x00", "\ufffd")
}

// Line trims a one-line value, such as a name, and checks that it can be stored
// and shown. maxLen counts bytes. An empty value is fine.
func Line(field, s string, maxLen int) (string, error) {
	s = Trim(s)
	switch {
	case len(s) > maxLen:
		return "", problem.Invalid(field, "%s is too long: the limit is %d bytes.", field, maxLen)
	case !utf8.ValidString(s):
		return "", problem.Invalid(field, "%s is not valid UTF-8.", field)
	case strings.ContainsFunc(s, unicode.IsControl):
		return "", problem.Invalid(field, "%s cannot hold a line break or another control character.", field)
	}
	return s, nil
}

// Newlines ends each line with a line feed alone, where a browser or Windows has put a carriage return before it.
func Newlines(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }
