package script

import (
	"errors"
	"regexp"
	"strings"

	"modernc.org/quickjs"
)

var assignsTransform = regexp.MustCompile(`(^|[^.\w$]|\b(globalThis|this)\.)transform\s*=[^=]`)

// wrap makes source the body of a function that returns its transform, so that
// its top-level variables start fresh on each run. Lines keep their numbers.
func wrap(source string) string {
	if rest, ok := strings.CutPrefix(source, "#!"); ok {
		source = "//" + rest
	}
	return "(function () {" + source + "\n;return typeof transform === 'function' ? transform : undefined})"
}

// compile returns the first syntax error of source.
func (m *vm) compile(source string) *Error {
	_, err := m.js.Compile(source, quickjs.EvalGlobal)
	if err == nil {
		return nil
	}
	fault := explain(err, source)
	if thrown, ok := errors.AsType[*quickjs.Error](err); ok {
		fault.Line = thrown.LineNumber
	}
	return fault
}

func (m *vm) check(source string) *Error {
	if fault := m.compile(source); fault != nil {
		return fault
	}
	// A second declaration is a syntax error exactly when there is a first, so
	// the parser tells, and comments and strings do not mislead it.
	if clash := m.compile(source + "\n;let transform"); clash == nil && !assignsTransform.MatchString(source) {
		return &Error{Message: noTransform}
	}
	return nil
}
