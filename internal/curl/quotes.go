package curl

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"hookline/internal/input"
)

var (
	errNotText = errors.New("the command holds bytes that are not text")
	cEscape    = regexp.MustCompile(`^\\(?:x[0-9a-fA-F]{1,2}|u[0-9a-fA-F]{1,4}|U[0-9a-fA-F]{1,8}|[0-7]{1,3})`)
	caretBreak = regexp.MustCompile(`^\^[ \t]*\n\n?`)
)

// piece reads the start of rest, inside quotes, as some text and its size in
// the command. With closed set, it is the closing quote.
type piece func(rest string) (text string, size int, closed bool)

// quoted reads the quoted text that starts here, if any does.
func (s *splitter) quoted() (text string, found bool, err error) {
	start := s.at
	opening, next := s.quoteStyle()
	if next == nil {
		return "", false, nil
	}
	var out strings.Builder
	for s.at += len(opening); s.at < len(s.text); {
		if opening == `"` {
			s.noteVariable()
		}
		text, size, closed := next(s.rest())
		s.at += size
		if closed {
			return s.finishQuoted(opening, out.String())
		}
		out.WriteString(text)
	}
	line, column := input.Position([]byte(s.text), start)
	return "", true, fmt.Errorf("the quote at line %d, column %d is not closed; some of the command may be missing", line, column)
}

func (s *splitter) finishQuoted(opening, text string) (string, bool, error) {
	if !utf8.ValidString(text) {
		return "", true, errNotText
	}
	// Windows takes one more layer of escapes off a program's arguments.
	if opening == "'" && s.shell != bash && strings.Count(text, `"`) == strings.Count(text, `\"`) {
		text = strings.ReplaceAll(text, `\"`, `"`)
	}
	return text, true, nil
}

func (s *splitter) quoteStyle() (opening string, next piece) {
	rest := s.rest()
	switch r, size := utf8.DecodeRuneInString(rest); {
	case r == '\'':
		return "'", s.inSingle
	case r == '"':
		return `"`, s.inDouble
	case strings.HasPrefix(rest, "$'"):
		return "$'", inDollar
	case strings.HasPrefix(rest, `^"`):
		return `^"`, inCaret
	case r == '‘', r == '’' && endsWord(s.text[max(s.at-1, 0):]):
		return rest[:size], inCurly("‘’'")
	case r == '“', r == '”', r == '„':
		return rest[:size], inCurly(`“”"`)
	}
	return "", nil
}

func (s *splitter) inSingle(rest string) (string, int, bool) {
	if s.shell == powerShell && strings.HasPrefix(rest, "''") {
		return "'", 2, false
	}
	return rest[:1], 1, rest[0] == '\''
}

func (s *splitter) inDouble(rest string) (string, int, bool) {
	switch pair := rest[:min(2, len(rest))]; {
	case pair == `\"`, s.shell != bash && pair == `""`:
		return `"`, 2, false
	case s.shell == bash && pair == "\\\n":
		return "", 2, false
	case s.shell == bash && (pair == `\\` || pair == `\$` || pair == "\\`"):
		return pair[1:], 2, false
	case s.shell == cmd && (strings.HasPrefix(rest, `\\"`) || strings.HasPrefix(rest, `\\\"`)):
		return `\`, 2, false
	case s.shell == cmd && caretBreak.MatchString(rest):
		return "\n", len(caretBreak.FindString(rest)), false
	case s.shell == powerShell && strings.HasPrefix(rest, "\\`\""):
		return `"`, 3, false
	case s.shell == powerShell && len(pair) == 2 && pair[0] == '`':
		if i := strings.IndexByte("nrt", pair[1]); i >= 0 {
			return "\n\r\t"[i : i+1], 2, false
		}
		return pair[1:], 2, false
	}
	return rest[:1], 1, rest[0] == '"'
}

// inDollar reads bash's $'…'.
func inDollar(rest string) (string, int, bool) {
	if rest[0] != '\\' || len(rest) == 1 {
		return rest[:1], 1, rest[0] == '\''
	}
	if i := strings.IndexByte(`abefnrtv\'"?`, rest[1]); i >= 0 {
		return "\a\b\x1b\f\n\r\t\v\\'\"?"[i : i+1], 2, false
	}
	escape := cEscape.FindString(rest)
	if escape == "" {
		return rest[:1], 1, false
	}
	digits, base := escape[2:], 16
	if escape[1] <= '7' {
		digits, base = escape[1:], 8
	}
	code, _ := strconv.ParseUint(digits, base, 32) // the pattern admits only digits
	if escape[1] == 'u' || escape[1] == 'U' {
		return string(rune(code)), len(escape), false
	}
	return string([]byte{byte(code)}), len(escape), false
}

// inCaret reads what browsers copy for cmd. They put a backslash before every
// quote and backslash, and then a caret before whatever cmd might act on.
func inCaret(rest string) (string, int, bool) {
	if strings.HasPrefix(rest, `^"`) {
		return "", 2, true
	}
	if mark := caretBreak.FindString(rest); mark != "" {
		return "\n", len(mark), false
	}
	text, size := afterCaret(rest)
	if text == `\` && size < len(rest) {
		if next, more := afterCaret(rest[size:]); next == `\` || next == `"` {
			return next, size + more, false
		}
	}
	return text, size, false
}

func afterCaret(rest string) (text string, size int) {
	if rest[0] == '^' && len(rest) > 1 {
		return rest[1:2], 2
	}
	return rest[:1], 1
}

// inCurly reads a word processor's quotes. One of them closes only at the end
// of a word, since the same mark is an apostrophe.
func inCurly(marks string) piece {
	return func(rest string) (string, int, bool) {
		r, size := utf8.DecodeRuneInString(rest)
		if next, more := utf8.DecodeRuneInString(rest[size:]); r == '\\' && strings.ContainsRune(marks, next) {
			return marks[len(marks)-1:], size + more, false
		}
		return rest[:size], size, strings.ContainsRune(marks, r) && (endsWord(rest[size:]) || continuation.MatchString(rest[size:]))
	}
}
