package editor

import (
	"strconv"
	"strings"

	"hookline/internal/input"
)

// Do presses a button. Its value is a verb and its arguments, with spaces between
// them. see is called only by those that suggest fields. A button that does not
// fit the form as it now is does nothing.
func (f *Form) Do(button string, see func() *Sight) error {
	if f.Conditions == nil {
		return f.Err
	}
	verb, rest, _ := strings.Cut(button, " ")
	first, second, _ := strings.Cut(rest, " ")
	number, _ := strconv.Atoi(second)
	var err error
	switch subject, _, _ := strings.Cut(verb, "."); {
	case subject == "step":
		return f.doStep(verb, first, second)
	case subject == "route" && f.Step != nil && f.ShowsRequest():
		return f.doRoute(verb, first, number)
	case subject == "row" && f.Conditions[first] != nil:
		f.Focus = f.Conditions[first].do(verb, number)
	case f.Mapping != nil:
		err = f.Mapping.do(f, verb, first, see)
	}
	f.settle()
	return err
}

// Pending returns the button that belongs to something pasted but not yet used, or "".
// Any other button would leave it behind unnoticed.
func (f *Form) Pending() string {
	switch {
	case input.Trim(f.Get(f.Prefix()+"curl")) != "" && f.ShowsRequest():
		return "curl"
	case input.Trim(f.Get(MapName+".example")) != "" && f.Mapping != nil:
		return "map.example"
	}
	return ""
}
