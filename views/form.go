package views

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"hookline/internal/problem"
)

// Form is what a form shows: its values and, once refused, why.
type Form struct {
	Values  url.Values
	Problem *problem.Error
}

// Get returns a field's value.
func (f Form) Get(name string) string { return f.Values.Get(name) }

// Has reports whether a field has the value among its own.
func (f Form) Has(name, value string) bool { return slices.Contains(f.Values[name], value) }

// Refused reports whether the problem is with one of the fields, or with a part of one.
func (f Form) Refused(names ...string) bool {
	return f.Problem != nil && slices.ContainsFunc(names, func(name string) bool {
		return f.Problem.Field == name || strings.HasPrefix(f.Problem.Field, name+".")
	})
}

// Field describes a control. Name is the API's name for it, which a refusal points at.
type Field struct {
	Name, Label, Hint, Placeholder string
	// Type is the input's, "text" unless set.
	Type string
	// Autocomplete is "off" unless set.
	Autocomplete string
	// List is the id of a datalist of suggestions.
	List           string
	Required, Mono bool
	// Rows is a Textarea's height.
	Rows int
}

// Option is one choice of a Select, Radios or Checkboxes.
type Option struct{ Value, Label, Hint string }

func (field Field) id() string { return "field-" + slug(field.Name) }

// attributes ties a control to its label, its hint and its error.
func (field Field) attributes(f Form) templ.Attributes {
	attributes := templ.Attributes{
		"id": field.id(), "name": field.Name, "required": field.Required, "autocomplete": cmp.Or(field.Autocomplete, "off"),
	}
	if field.Placeholder != "" {
		attributes["placeholder"] = field.Placeholder
	}
	if field.List != "" {
		attributes["list"] = field.List
	}
	if field.Mono {
		attributes["class"], attributes["spellcheck"], attributes["autocapitalize"] = "mono", "false", "off"
	}
	if field.Hint != "" {
		attributes["aria-describedby"] = field.id() + "-hint"
	}
	if f.Refused(field.Name) {
		attributes["aria-invalid"], attributes["aria-describedby"] = "true", field.id()+"-error"
	}
	return attributes
}

// value keeps what was typed, except a password, which no page repeats.
func (field Field) value(f Form) string {
	return choose(field.Type == "password", "", f.Get(field.Name))
}

var (
	wordStart   = regexp.MustCompile(`([a-z])\.?([A-Z])|\.`)
	notInSlug   = regexp.MustCompile(`[^a-zA-Z0-9]+`)
	browserTime = regexp.MustCompile(`^(\d{4}-\d\d-\d\dT\d\d:\d\d)?$`)
)

// reworded starts a refusal with the field's label where it starts with the API's
// name. Without a label, that name is spelled as words.
func reworded(p *problem.Error, label string) string {
	rest, found := strings.CutPrefix(p.Message, p.Field)
	if !found || p.Field == "" || !strings.HasPrefix(rest, " ") && !strings.HasPrefix(rest, ":") {
		return p.Message
	}
	words := strings.ToLower(wordStart.ReplaceAllString(p.Field, "$1 $2"))
	return cmp.Or(label, capitalise(strings.ReplaceAll(words, "url", "URL"))) + rest
}

func slug(text string) string { return notInSlug.ReplaceAllString(text, "-") }

// timeControl is a picker, unless the URL holds a time that a picker would drop.
func timeControl(value string) string {
	return choose(browserTime.MatchString(value), "datetime-local", "text")
}

// withCurrent adds a value that the options lack, so that a Select never changes it unasked.
func withCurrent(options []Option, value string) []Option {
	if value == "" || slices.ContainsFunc(options, func(o Option) bool { return o.Value == value }) {
		return options
	}
	return append(slices.Clone(options), Option{Value: value, Label: value})
}

// optionsOf makes options that show their own values, after one for "none" unless that is empty.
func optionsOf[S ~string](none string, values []S) (options []Option) {
	if none != "" {
		options = append(options, Option{Label: none})
	}
	for _, value := range values {
		options = append(options, Option{Value: string(value), Label: string(value)})
	}
	return options
}
