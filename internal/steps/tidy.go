package steps

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/ids"
	"hookline/internal/input"
	"hookline/internal/outgoing"
	"hookline/internal/problem"
)

// The bounds of a flow's steps.
const (
	MaxSteps = 50
	// MaxDepth is how many steps may stand around another.
	MaxDepth = 5
	maxName  = 200
)

var idPattern = regexp.MustCompile(`^[A-Za-z0-9_]{1,64}$`)

// Rules is what steps need to know of their flow.
type Rules struct {
	// Defaults has the body and the policy of a request that gives none.
	Defaults *outgoing.Request
	// CheckType refuses an event type that a publisher may not use.
	CheckType func(field, eventType string) error
}

// NewID returns an id for a step. It is random, so that no flow gets the same one twice.
func NewID(stepType string) string { return stepType + "_" + ids.Token("")[:8] }

// Tidy returns a copy of the steps in their stored form, each with an id, and refuses
// those that cannot work. Compile then checks their templates and conditions.
func Tidy(list []Step, rules Rules) ([]Step, error) {
	if len(list) == 0 {
		return nil, problem.Invalid("steps", "steps must have at least one step.")
	}
	list = Clone(list)
	places := map[string]string{}
	for s := range All(list) {
		if len(places) == MaxSteps {
			return nil, problem.Invalid(s.Field, "%s is one too many: a flow may have %d steps.", s.Field, MaxSteps)
		}
		if s.depth() > MaxDepth {
			return nil, problem.Invalid(s.Field, "%s is nested too deep: at most %d steps may stand around another.", s.Field, MaxDepth)
		}
		if err := s.tidy(rules); err != nil {
			return nil, problem.Within(s.Field, err)
		}
		if other, taken := places[s.ID]; taken {
			return nil, problem.Invalid(s.Field+".id", "%s.id is %s, which is already the id of %s.", s.Field, s.ID, other)
		}
		places[s.ID] = s.Field
	}
	return list, nil
}

func (p *Placed) depth() int {
	if p.Parent == nil {
		return 0
	}
	return p.Parent.depth() + 1
}

func (s *Step) tidy(rules Rules) (err error) {
	s.Type = strings.ToLower(input.Trim(s.Type))
	types := make([]string, len(kinds))
	for i, k := range kinds {
		types[i] = k.Type
	}
	if err := problem.OneOf("type", s.Type, types); err != nil {
		return err
	}
	if s.ID = input.Trim(s.ID); s.ID == "" {
		s.ID = NewID(s.Type)
	}
	if !idPattern.MatchString(s.ID) {
		return problem.Invalid("id", "id must be 1 to 64 letters, digits and _, not %.70q.", s.ID)
	}
	if s.Name, err = input.Line("name", s.Name, maxName); err != nil {
		return err
	}
	k := s.Kind()
	if s.Timeout != nil && k.Effort == Sending {
		seconds, err := outgoing.TimeoutSeconds(*s.Timeout)
		if err != nil {
			return err
		}
		s.Timeout, s.TimeoutSeconds = nil, &seconds
	}
	if err := k.checkFields(s); err != nil || k.tidy == nil {
		return err
	}
	return k.tidy(s, rules)
}

// checkFields refuses another kind's fields, and tidies the kind's texts.
func (k *Kind) checkFields(s *Step) error {
	encoded, _ := json.Marshal(s) // it holds only what has come from JSON
	for key := range gjson.ParseBytes(encoded).ForEach {
		if name := key.Str; name != "id" && name != "type" && name != "name" && !slices.ContainsFunc(k.Fields, func(f Field) bool { return f.Name == name }) {
			return problem.Invalid(name, "%s is not a field of a step of type %s.", name, k.Type)
		}
	}
	for _, f := range k.Fields {
		if f.Text == nil {
			continue
		}
		text := f.Text(s)
		// A script keeps its first lines, so that a line's number stays true.
		if *text = input.Newlines(*text); f.Control != Script && f.Control != Document {
			*text = input.Trim(*text)
		}
		if f.Required && input.Trim(*text) == "" {
			return problem.Invalid(f.Name, "%s is required.", f.Name)
		}
	}
	return nil
}
