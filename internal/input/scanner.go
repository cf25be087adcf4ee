package input

import (
	"bytes"
	"fmt"
)

// scanner validates and compacts in one pass. out stays nil until there is
// whitespace to drop; text[kept:at] is good and not yet copied to it.
type scanner struct {
	text, out []byte
	at, kept  int
}

// endsRun marks the bytes that a string cannot simply contain.
var endsRun = func() (table [256]bool) {
	for c := range ' ' {
		table[c] = true
	}
	table['"'], table['\\'] = true, true
	return table
}()

func skipSpace(text []byte, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\n' || text[at] == '\t' || text[at] == '\r') {
		at++
	}
	return at
}

// peek returns the current byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return 0
}

// token moves to the next token and returns its first byte.
func (s *scanner) token() byte {
	if c := s.peek(); c > ' ' {
		return c
	}
	if end := skipSpace(s.text, s.at); end > s.at {
		if s.out == nil {
			s.out = make([]byte, 0, len(s.text))
		}
		s.out = append(s.out, s.text[s.kept:s.at]...)
		s.at, s.kept = end, end
	}
	return s.peek()
}

func (s *scanner) want(what string) *SyntaxError {
	return &SyntaxError{s.at, unexpected(s.text[s.at:], what)}
}

func (s *scanner) value(depthLeft int) *SyntaxError {
	switch c := s.token(); {
	case c == '"':
		return s.quoted()
	case c == '{':
		return s.container('}', depthLeft)
	case c == '[':
		return s.container(']', depthLeft)
	case c == '-' || isDigit(c):
		return s.number()
	}
	for _, word := range [...]string{"true", "false", "null"} {
		if bytes.HasPrefix(s.text[s.at:], []byte(word)) {
			s.at += len(word)
			return nil
		}
	}
	return s.want("a value")
}

func (s *scanner) container(closer byte, depthLeft int) *SyntaxError {
	if depthLeft <= 0 {
		return &SyntaxError{s.at, fmt.Sprintf("nesting is deeper than the limit of %d levels", MaxDepth)}
	}
	s.at++
	for more := s.token() != closer; more; {
		if closer == '}' {
			if fault := s.key(); fault != nil {
				return fault
			}
		}
		if fault := s.value(depthLeft - 1); fault != nil {
			return fault
		}
		switch s.token() {
		case closer:
			more = false
		case ',':
			comma := s.at
			s.at++
			if s.token() == closer {
				return &SyntaxError{comma, "a trailing comma is not allowed before " + string(closer)}
			}
		default:
			return s.want("a comma or " + string(closer))
		}
	}
	s.at++
	return nil
}

func (s *scanner) key() *SyntaxError {
	if s.peek() != '"' {
		return s.want("a key in double quotes")
	}
	if fault := s.quoted(); fault != nil {
		return fault
	}
	if s.token() != ':' {
		return s.want("a colon")
	}
	s.at++
	return nil
}

func (s *scanner) quoted() *SyntaxError {
	text := s.text
	for at := s.at + 1; at < len(text); at++ {
		c := text[at]
		if !endsRun[c] {
			continue
		}
		if c == '"' {
			s.at = at + 1
			return nil
		}
		if c != '\\' {
			return &SyntaxError{at, controlInString(c, text[s.at:at])}
		}
		if at+1 < len(text) && !validEscape(text[at+1:]) {
			return &SyntaxError{at, `this backslash starts no valid escape; write \\ for a backslash, and four hex digits after \u`}
		}
		at++
	}
	return &SyntaxError{s.at, unclosedString(text[s.at:])}
}

func validEscape(rest []byte) bool {
	switch rest[0] {
	case '"', '\\', '/', 'b', 'f', 'n', 'r', 't':
		return true
	case 'u':
		return len(rest) > 4 && isHex(rest[1]) && isHex(rest[2]) && isHex(rest[3]) && isHex(rest[4])
	}
	return false
}

func (s *scanner) number() *SyntaxError {
	if s.peek() == '-' {
		s.at++
	}
	start := s.at
	ok := s.digits()
	if s.at-start > 1 && s.text[start] == '0' {
		return &SyntaxError{start, "a number cannot have a leading zero; put a code such as 007 in double quotes"}
	}
	if ok && s.peek() == '.' {
		s.at++
		ok = s.digits()
	}
	if ok && s.peek()|0x20 == 'e' {
		s.at++
		if c := s.peek(); c == '+' || c == '-' {
			s.at++
		}
		ok = s.digits()
	}
	if !ok {
		return s.want("a digit")
	}
	return nil
}

func (s *scanner) digits() bool {
	start := s.at
	for isDigit(s.peek()) {
		s.at++
	}
	return s.at > start
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isHex(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }
