package openapi

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// Reference is the description, arranged for reading. Its texts mark code with backticks.
type Reference struct {
	Title    string
	Intro    []string
	Sections []Section
	Objects  []Object
}

// Section is the operations of one tag.
type Section struct {
	Name, Description string
	Operations        []Operation
}

// Operation is a route, or an event that Hookline sends.
type Operation struct {
	ID, Method, Summary, Description string
	// Path is an outgoing event's type.
	Path     string
	Outgoing bool
	// Credentials are the ways to sign in, of which one is needed.
	Credentials      []string
	Parameters, Body []Field
	Answers          []Answer
	// The examples are JSON, or empty.
	BodyExample, AnswerExample string
}

// Answer is one status that an operation may end with.
type Answer struct {
	Status, Description string
	// Object names the answer's shape, if that is one of the Reference's Objects.
	Object string
}

// Object is a shape that has a name.
type Object struct {
	Name, Description string
	Fields            []Field
}

// Field is a parameter or a member of an object. A nested one has a dotted name.
type Field struct {
	Name, Type, Description string
	// Object names the shape of the field, its items or its values, if that is one of the Reference's Objects.
	Object   string
	Required bool
	// Bounds are sentences on the values that it takes.
	Bounds []string
}

// Read arranges the description.
func Read() (*Reference, error) {
	text, err := JSON()
	if err != nil {
		return nil, err
	}
	root := gjson.ParseBytes(text)
	d := document{root: root, components: root.Get("components")}
	r := &Reference{Title: root.Get("info.title").Str, Intro: strings.Split(strings.TrimSpace(root.Get("info.description").Str), "\n\n")}
	for _, tag := range root.Get("tags").Array() {
		r.Sections = append(r.Sections, Section{Name: tag.Get("name").Str, Description: tag.Get("description").Str})
	}
	for _, group := range []string{"paths", "webhooks"} {
		for path, item := range root.Get(group).ForEach {
			for method, source := range item.ForEach {
				operation := d.operation(source, group == "webhooks")
				operation.Method, operation.Path = strings.ToUpper(method.Str), path.Str
				section := &r.Sections[slices.IndexFunc(r.Sections, func(s Section) bool { return s.Name == source.Get("tags.0").Str })]
				section.Operations = append(section.Operations, operation)
			}
		}
	}
	for name, source := range d.components.Get("schemas").ForEach {
		if s := d.schema(source); len(s.properties) > 0 {
			r.Objects = append(r.Objects, Object{Name: name.Str, Description: source.Get("description").Str, Fields: d.fields(s, "")})
		}
	}
	slices.SortFunc(r.Objects, func(a, b Object) int { return strings.Compare(a.Name, b.Name) })
	return r, nil
}

type document struct{ root, components gjson.Result }

// follow returns what a reference points to, and anything else as it is.
func (d document) follow(value gjson.Result) gjson.Result {
	if target, ok := strings.CutPrefix(value.Get("$ref").Str, "#/components/"); ok {
		return d.components.Get(strings.ReplaceAll(target, "/", "."))
	}
	return value
}

func (d document) operation(source gjson.Result, outgoing bool) Operation {
	o := Operation{ID: source.Get("operationId").Str, Summary: source.Get("summary").Str, Description: source.Get("description").Str, Outgoing: outgoing}
	security := source.Get("security")
	if !security.Exists() {
		security = d.root.Get("security")
	}
	for _, scheme := range security.Get("#.@keys.0").Array() {
		o.Credentials = append(o.Credentials, d.components.Get("securitySchemes."+scheme.Str+".description").Str)
	}
	for _, parameter := range source.Get("parameters").Array() {
		parameter = d.follow(parameter)
		field := d.field(parameter.Get("name").Str, d.schema(parameter.Get("schema")))
		field.Type += ", in the " + parameter.Get("in").Str
		field.Description, field.Required = parameter.Get("description").Str, parameter.Get("required").Bool()
		o.Parameters = append(o.Parameters, field)
	}
	if body := d.follow(source.Get("requestBody")).Get("content.application/json"); body.Exists() {
		s := d.schema(body.Get("schema"))
		if o.Body, o.BodyExample = d.fields(s, ""), body.Get("example").Raw; o.BodyExample == "" {
			o.BodyExample = d.example(s)
		}
	}
	for status, response := range source.Get("responses").ForEach {
		response = d.follow(response)
		s := d.schema(response.Get("content.application/json.schema"))
		o.Answers = append(o.Answers, Answer{Status: status.Str, Description: response.Get("description").Str, Object: s.objectName()})
		if len(o.Answers) == 1 && len(s.properties) > 0 {
			o.AnswerExample = d.example(s)
		}
	}
	return o
}
