package script

import "encoding/json"

// longInteger is the number of digits in 2^53.
const longInteger = 16

// hasLongInteger reports whether JSON text may hold a whole number past 2^53.
// Only then is it worth parsing with a reviver, which is slower.
func hasLongInteger(text []byte) bool {
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			i = endOfString(text, i)
		case c == '.' || isDigit(c):
			first := i
			for i+1 < len(text) && isDigit(text[i+1]) {
				i++
			}
			if c != '.' && i+1-first >= longInteger {
				return true
			}
		}
	}
	return false
}

// checkResult holds what a script returned to the promises of Result.Value.
func checkResult(text []byte) *Error {
	switch {
	case len(text) > MaxResult:
		return &Error{Message: overResult}
	case depthOf(text) > maxDepth:
		return &Error{Message: overDepth}
	case !json.Valid(text): // JSON.rawJSON lets a script write parts of it
		return &Error{Message: "the result is not JSON"}
	}
	return nil
}

func depthOf(text []byte) (deepest int) {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			i = endOfString(text, i)
		case '[', '{':
			depth++
			deepest = max(deepest, depth)
		case ']', '}':
			depth--
		}
	}
	return deepest
}

// endOfString returns the index of the quote that closes the one at i.
func endOfString(text []byte, i int) int {
	for i++; i < len(text) && text[i] != '"'; i++ {
		if text[i] == '\\' {
			i++
		}
	}
	return i
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
