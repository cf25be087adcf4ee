package input

import (
	"bytes"
	"fmt"
	"net/http"
	"unicode/utf8"

	"hookline/internal/problem"
)

// SyntaxError says where a text stops being JSON, and why.
type SyntaxError struct {
	Offset int
	Reason string
}

func (e *SyntaxError) Error() string { return e.Reason }

// JSON checks text and returns it without the whitespace between its tokens.
// Digits, escapes and key order stay as they are. The result may share text's
// memory. maxDepth is MaxDepth plus the levels of the caller's envelope.
func JSON(text []byte, maxDepth int) ([]byte, error) {
	compact, fault := Compact(text, maxDepth)
	if fault == nil {
		return compact, nil
	}
	line, column := Position(text, fault.Offset)
	return nil, problem.New(http.StatusBadRequest, "invalid_json",
		"Invalid JSON at line %d, column %d: %s.", line, column, fault.Reason)
}

// Compact is JSON for a caller that words its own refusal.
func Compact(text []byte, maxDepth int) ([]byte, *SyntaxError) {
	if at := firstInvalidUTF8(text); at >= 0 {
		return nil, &SyntaxError{at, fmt.Sprintf("byte 0x%02X is not valid UTF-8", text[at])}
	}
	s := scanner{text: text}
	if bytes.HasPrefix(text, []byte(byteOrderMark)) {
		s.at = len(byteOrderMark)
	}
	// Whitespace around the value costs no copy.
	s.at = skipSpace(text, s.at)
	s.kept = s.at
	if s.at == len(text) {
		return nil, &SyntaxError{0, "the body is empty"}
	}
	fault := s.value(maxDepth)
	if end := skipSpace(text, s.at); fault == nil && end < len(text) {
		fault = &SyntaxError{end, afterValue(text[end:])}
	}
	switch {
	case fault != nil && formEncoded.Match(text):
		return nil, &SyntaxError{0, "the body is form-encoded; send the JSON itself, not name=value pairs"}
	case fault != nil:
		return nil, fault
	case s.out == nil:
		return text[s.kept:s.at], nil
	}
	return append(s.out, text[s.kept:s.at]...), nil
}

// Position turns a byte offset into a line and a column, both from 1. Columns
// count characters.
func Position(text []byte, offset int) (line, column int) {
	before := text[:offset]
	start := bytes.LastIndexByte(before, '\n') + 1
	return bytes.Count(before, []byte{'\n'}) + 1, utf8.RuneCount(before[start:]) + 1
}
