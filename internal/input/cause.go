package input

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode/utf8"
)

const curlyQuotes = `curly quotes (“ ”) are not JSON; use straight double quotes (")`

var formEncoded = regexp.MustCompile(`^(?:[\w.%+-][\w.%+\[\]-]{0,200}=|%7[Bb]|%5[Bb])`)

// mistakes are the usual ways in which something that looks like JSON is not,
// by how the offending text starts.
var mistakes = []struct {
	starts []string
	reason string
}{
	{[]string{"“", "”", "„", "‘", "’"}, curlyQuotes},
	{[]string{"'"}, `single quotes are not JSON; use double quotes (")`},
	{[]string{"```"}, "this is a Markdown code fence; send only the JSON inside it"},
	{[]string{"//", "/*", "#"}, "comments are not allowed in JSON"},
	{[]string{"NaN", "nan", "Infinity", "undefined"}, "NaN, Infinity and undefined are not JSON; send null or a string"},
	{[]string{"True", "False", "None", "TRUE", "FALSE", "NULL", "Null"}, "JSON spells these words true, false and null, in lower case"},
	{[]string{"\u00a0", "\u202f", "\u2007"}, "a non-breaking space is not JSON whitespace; use an ordinary space"},
	{[]string{"\u200b", "\u2060", byteOrderMark}, "there is an invisible zero-width character here; remove it"},
}

func knownMistake(rest []byte) string {
	for _, mistake := range mistakes {
		for _, start := range mistake.starts {
			if bytes.HasPrefix(rest, []byte(start)) {
				return mistake.reason
			}
		}
	}
	return ""
}

// unexpected quotes one character at most, because the text may hold a secret.
func unexpected(rest []byte, wanted string) string {
	if len(rest) == 0 {
		return "the text is cut short; it ends where " + wanted + " should follow"
	}
	if reason := knownMistake(rest); reason != "" {
		return reason
	}
	found, _ := utf8.DecodeRune(rest)
	return fmt.Sprintf("expected %s, but found %q", wanted, found)
}

func afterValue(rest []byte) string {
	if reason := knownMistake(rest); reason != "" {
		return reason
	}
	return "there is more text after the JSON value; send exactly one value"
}

func controlInString(c byte, soFar []byte) string {
	switch {
	case c != '\n' && c != '\r':
		return fmt.Sprintf(`a string holds a raw control character; write it as \u%04x`, c)
	case bytes.Contains(soFar, []byte("”")):
		return "a string is not closed before the line break; " + curlyQuotes
	}
	return `a string holds a raw line break; close the string, or write the break as \n`
}

func unclosedString(rest []byte) string {
	if bytes.Contains(rest, []byte("”")) {
		return "this string is never closed; " + curlyQuotes
	}
	return "the text is cut short; this string is never closed"
}
