package mapper

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
)

var stepPattern = regexp.MustCompile(`^(?:\.([^\s.\[\]{}'"]+)|\.?\[(\d+|#)\]|\.?\['([^']*)'\]|\.?\[\\?"([^"]*?)\\?"\])`)

// step is one move along a path.
type step struct {
	key string
	// text is the step as the path spells it.
	text string
}

// intoList reports whether the step takes an element of a list, all of them, or their number.
func (s step) intoList() bool {
	_, err := strconv.Atoi(s.key)
	return err == nil || s.key == "#" || s.key == "length"
}

// stepsAfter reads a path that starts with root.
func stepsAfter(path, root string) (steps []step, ok bool) {
	rest, ok := strings.CutPrefix(path, root)
	for ok && rest != "" {
		m := stepPattern.FindStringSubmatch(rest)
		if m == nil || len(steps) == input.MaxDepth {
			return nil, false
		}
		steps, rest = append(steps, step{unescape(strings.Join(m[1:], "")), m[0]}), rest[len(m[0]):]
	}
	return steps, ok
}

// lookUp returns examples of the value at path. Unless isKnown, the sources
// cannot tell whether there is one, as with a field of an empty list's items.
func (s scope) lookUp(path string) (values []gjson.Result, isKnown bool) {
	for root, examples := range s.roots {
		if steps, ok := stepsAfter(path, root); ok {
			return s.follow(examples, steps)
		}
	}
	return nil, true
}

func (s scope) follow(values []gjson.Result, steps []step) (found []gjson.Result, isKnown bool) {
	if len(values) == 0 {
		return nil, false
	}
	for _, step := range steps {
		var next []gjson.Result
		for _, value := range values {
			switch {
			case !s.spend(1 + len(value.Raw)/1000):
				return nil, false
			case value.IsArray() && step.key == "length":
				next = append(next, value.Get("#"))
			case value.IsArray() && step.intoList():
				if next = append(next, firstElements(value)...); len(next) == 0 {
					return nil, false
				}
			case value.Type == gjson.Null: // this event has no customer, but the next may
				return nil, false
			case value.IsObject():
				if member := value.Get(gjson.Escape(step.key)); member.Exists() {
					next = append(next, member)
				}
			}
		}
		values = next
	}
	return values, true
}

// elements returns some elements of the list at path.
func (s scope) elements(path string) []gjson.Result {
	values, _ := s.lookUp(path)
	for _, value := range values {
		if elements := firstElements(value); len(elements) > 0 {
			return elements
		}
	}
	return nil
}
