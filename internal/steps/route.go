package steps

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/internal/template"
)

const (
	maxRoutes   = 20
	maxMappings = 100
)

// Route is what follows one kind of answer.
type Route struct {
	// StatusCode is a whole code, its first digits, or 0 for no answer.
	StatusCode      *int      `json:"statusCode"`
	Label           string    `json:"label,omitempty"`
	ResponseMapping []Mapping `json:"responseMapping,omitempty"`
	Steps           []Step    `json:"steps,omitempty"`
}

// Mapping gives a value of an answer's body a name under its step.
type Mapping struct {
	ResponsePath string `json:"responsePath"`
	OutputField  string `json:"outputField"`
	// Type is one of MappingTypes, or empty to keep the value's own.
	Type string `json:"type,omitempty"`
}

// MappingTypes lists what a mapped value can be made into.
func MappingTypes() []string { return []string{"string", "number", "boolean", "object", "array"} }

// ownMembers are what a request's output has without any mapping.
var ownMembers = []string{"status", "headers", "body", "error", "errorCode"}

// checkMember refuses a name that a request's output can never have, which is mostly a field of its body.
func (n *Node) checkMember(member string) error {
	isMapped := slices.ContainsFunc(n.StatusRoutes, func(r Route) bool {
		return slices.ContainsFunc(r.ResponseMapping, func(m Mapping) bool { return m.OutputField == member })
	})
	if !n.kind.Sends() || member == "" || isMapped || slices.Contains(ownMembers, member) {
		return nil
	}
	return fmt.Errorf("the step %s has no %.70s; a field of its answer is steps.%[1]s.body.%.70[2]s", n.ID, member)
}

// Code returns the route's status code in words.
func (r *Route) Code() string {
	switch {
	case r.StatusCode == nil:
		return "Any answer"
	case *r.StatusCode == 0:
		return "No answer"
	}
	digits := strconv.Itoa(*r.StatusCode)
	return digits + strings.Repeat("x", max(3-len(digits), 0))
}

func routeLists(s *Step) []List {
	lists := make([]List, len(s.StatusRoutes))
	for i := range s.StatusRoutes {
		r := &s.StatusRoutes[i]
		lists[i] = List{Field: fmt.Sprintf("statusRoutes[%d].steps", i), Label: strings.TrimSuffix(r.Code()+": "+r.Label, ": "), Steps: &r.Steps}
	}
	return lists
}

func tidyRoutes(routes []Route) error {
	if len(routes) > maxRoutes {
		return problem.Invalid("statusRoutes", "statusRoutes may have at most %d routes.", maxRoutes)
	}
	for i := range routes {
		if err := routes[i].tidy(routes[:i]); err != nil {
			return problem.Within(fmt.Sprintf("statusRoutes[%d]", i), err)
		}
	}
	return nil
}

func (r *Route) tidy(earlier []Route) (err error) {
	if r.StatusCode == nil {
		return problem.Invalid("statusCode", "statusCode is required: a code such as 404, its first digits such as 4, or 0 for no answer.")
	}
	if code := *r.StatusCode; code < 0 || code > 599 || strconv.Itoa(code)[0] > '5' {
		return problem.Invalid("statusCode", "statusCode must be a code such as 404, its first digits such as 4, or 0 for no answer, not %d.", code)
	}
	if slices.ContainsFunc(earlier, func(other Route) bool { return *other.StatusCode == *r.StatusCode }) {
		return problem.Invalid("statusCode", "statusCode %d already has a route.", *r.StatusCode)
	}
	if r.Label, err = input.Line("label", r.Label, maxName); err != nil {
		return err
	}
	if len(r.ResponseMapping) > maxMappings {
		return problem.Invalid("responseMapping", "responseMapping may have at most %d entries.", maxMappings)
	}
	for i := range r.ResponseMapping {
		if err := r.ResponseMapping[i].tidy(r.ResponseMapping[:i]); err != nil {
			return problem.Within(fmt.Sprintf("responseMapping[%d]", i), err)
		}
	}
	return nil
}

func (m *Mapping) tidy(earlier []Mapping) error {
	m.ResponsePath, m.OutputField, m.Type = input.Trim(m.ResponsePath), input.Trim(m.OutputField), strings.ToLower(input.Trim(m.Type))
	switch _, err := m.selector(); {
	case m.ResponsePath == "":
		return problem.Invalid("responsePath", "responsePath is required: a path into the answer's body, such as customer.id.")
	case err != nil:
		return refuse("responsePath", err)
	case !idPattern.MatchString(m.OutputField):
		return problem.Invalid("outputField", "outputField must be 1 to 64 letters, digits and _, not %.70q.", m.OutputField)
	case slices.Contains(ownMembers, m.OutputField), slices.ContainsFunc(earlier, func(other Mapping) bool { return other.OutputField == m.OutputField }):
		return problem.Invalid("outputField", "outputField is %s, which the step already has. Choose another name.", m.OutputField)
	case m.Type != "":
		return problem.OneOf("type", m.Type, MappingTypes())
	}
	return nil
}

// selector also takes JSONPath's $ for the body.
func (m *Mapping) selector() (*template.Selector, error) {
	if path := m.ResponsePath; path == "$" || strings.HasPrefix(path, "$.") || strings.HasPrefix(path, "$[") {
		return template.ParseSelector(strings.TrimPrefix(path[1:], "."))
	}
	return template.ParseSelector(m.ResponsePath)
}

// route is a compiled Route.
type route struct {
	*Route
	digits    string
	selectors []*template.Selector
}

func (n *Node) compileRoutes() error {
	for i := range n.StatusRoutes {
		r := route{Route: &n.StatusRoutes[i], digits: strconv.Itoa(*n.StatusRoutes[i].StatusCode)}
		for _, m := range r.ResponseMapping {
			selector, err := m.selector()
			if err != nil {
				return refuse("statusRoutes", err)
			}
			r.selectors, n.bodyRead = append(r.selectors, selector), true
		}
		n.routes = append(n.routes, r)
	}
	return nil
}

// routeFor returns the longest match of at most so many digits, counted from 1, or 0.
func (n *Node) routeFor(status, digits int) (enter int) {
	text, longest := strconv.Itoa(status), 0
	for i, r := range n.routes {
		if length := len(r.digits); length > longest && length <= digits && strings.HasPrefix(text, r.digits) {
			enter, longest = i+1, length
		}
	}
	return enter
}

// mapped returns the members that a route adds to an output, each after a comma. A
// value that the body lacks is left out.
func (r *route) mapped(body string) (members string, _ error) {
	for i, m := range r.ResponseMapping {
		raw := r.selectors[i].Find(body)
		if raw == "" {
			continue
		}
		converted, err := convert(raw, m.Type)
		if err != nil {
			return members, fmt.Errorf("%s is no %s", m.ResponsePath, m.Type)
		}
		members += `,"` + m.OutputField + `":` + converted
	}
	return members, nil
}

func convert(raw, to string) (string, error) {
	value := gjson.Parse(raw)
	switch {
	case to == "" || value.Type == gjson.Null, to == "string" && value.Type == gjson.String, to == "object" && value.IsObject(), to == "array" && value.IsArray():
		return raw, nil
	case to == "string":
		return string(template.AppendString(nil, raw)), nil
	case to == "number":
		return template.NumberText(raw)
	case to == "boolean":
		truth, err := strconv.ParseBool(value.String())
		return strconv.FormatBool(truth), err
	}
	return "", errors.ErrUnsupported
}
