package curl

import (
	"regexp"
	"strings"
	"unicode"
)

var (
	shellVariable = regexp.MustCompile(`^\$(?:\{\w{1,60}\}|(?:env:)?[A-Za-z_]\w{0,60})`)
	// These are blanks to fill in however they are quoted.
	blank = regexp.MustCompile(`\B\$[A-Z][A-Z0-9_]{2,60}\b|\B%[A-Z][A-Z_][A-Z0-9_]{1,60}%|\{\{\$?[\w-]{1,60}\}\}|<[A-Z]+(?:[_ -][A-Z]+)+>`)
)

// noteVariable tells of what a shell would fill in at this place.
func (s *splitter) noteVariable() {
	if s.text[s.at] != '$' {
		return
	}
	name := shellVariable.FindString(s.rest())
	before := rune(s.text[s.at-1])
	switch {
	case strings.HasPrefix(s.rest(), "$("):
		s.notes.add("The part in $(…) was not run. Replace it with its value.")
	case name == "":
	case name[1] != '{' && (unicode.IsLetter(before) || unicode.IsDigit(before)):
		// In the middle of a word it may be the end of a password, so it is not named.
		s.notes.add("A value has a $ inside it. If that starts a variable, replace the variable with its value.")
	default:
		s.noteReplace(name)
	}
}

func (s *splitter) noteBlanks(word string) {
	for _, name := range blank.FindAllString(word, maxNotes) {
		s.noteReplace(name)
	}
}

func (s *splitter) noteReplace(name string) {
	s.notes.add("Replace " + name + " with its real value.")
}
