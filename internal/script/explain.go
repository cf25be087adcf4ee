package script

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"modernc.org/quickjs"
)

// driver.js loads the script with eval, whose code QuickJS files under <input>.
// That sets its frames apart from those of driver.js and Intl.
var scriptFrame = regexp.MustCompile(`\(<input>:(\d+)`)

// explain turns what the engine threw into a message for the script's author.
func explain(err error, source string) *Error {
	fault := &Error{Message: err.Error()}
	thrown, ok := errors.AsType[*quickjs.Error](err)
	if !ok {
		thrown = &quickjs.Error{}
	}
	if frame := scriptFrame.FindStringSubmatch(thrown.Stack); frame != nil {
		fault.Line, _ = strconv.Atoi(frame[1])
	}
	internal := thrown.Name == "InternalError"
	switch {
	case internal && (strings.HasPrefix(thrown.Message, "out of memory") || thrown.Message == "string too long" || thrown.Message == ""),
		// With no room left for an error object, the engine throws null.
		fault.Message == "null" && !strings.Contains(source, "throw null"):
		fault.Message = overMemory
	case thrown.Message == "stack overflow" && (internal || thrown.Name == "SyntaxError"):
		fault.Message = overStack
	case fault.Message == "":
		fault.Message = "the script threw a value with no message"
	case len(fault.Message) > maxMessage:
		fault.Message = storable(fault.Message, maxMessage) + "…"
	default:
		fault.Message = storable(fault.Message, maxMessage)
	}
	return fault
}

// storable cuts text to size bytes of valid UTF-8 with no NUL, which PostgreSQL refuses.
func storable(text string, size int) string {
	text = strings.ReplaceAll(text[:min(len(text), size)], "\x00", "\uFFFD")
	return strings.ToValidUTF8(text[:min(len(text), size)], "")
}
