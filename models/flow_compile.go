package models

import (
	"iter"
	"slices"

	"hookline/internal/condition"
	"hookline/internal/egress"
	"hookline/internal/outgoing"
	"hookline/internal/problem"
	"hookline/internal/steps"
	"hookline/internal/template"
)

// Compiled is a flow's settings with the templates and the conditions parsed.
type Compiled struct {
	Condition *condition.Condition
	// Plan is what the flow does. For a flow of one request it has one step.
	Plan *steps.Plan
	// Body and Texts are that one request's, and nil for a flow of steps.
	Body *template.Body
	// Texts holds every other template by its field: "url", "headers.X-Shop",
	// "auth.token", "tls.caCert". An empty field has none.
	Texts map[string]*template.Text
}

// Compile parses the templates and the conditions of settings that passed Tidy.
func (c *FlowConfig) Compile() (_ *Compiled, err error) {
	out := &Compiled{}
	if c.Condition != "" {
		if out.Condition, err = condition.Compile(string(c.Condition)); err != nil {
			return nil, problem.Invalid("condition", "condition: %v", err)
		}
	}
	if c.Steps != nil {
		out.Plan, err = steps.Compile(c.Steps, c.stepRules())
	} else if out.Plan, err = steps.CompileLone(c.request()); err == nil {
		request := out.Plan.Step(steps.LoneID).Request
		out.Body, out.Texts = request.Body, request.Texts
		err = c.checkBatchTexts(request.Texts)
	}
	if err != nil {
		return nil, err
	}
	return out, nil
}

func (c *FlowConfig) checkBatchTexts(texts outgoing.Texts) error {
	for _, field := range texts.Fields() {
		if c.Batch != nil && texts[field].UsesEvent() {
			return problem.Invalid(field, "%s uses a value of one event, but with batch a request carries many.", field)
		}
	}
	return nil
}

// SecretNames lists the secrets that the settings use, without the cost of
// compiling the conditions, which can use none.
func (c *FlowConfig) SecretNames() (names []string, _ error) {
	for _, r := range c.Requests() {
		templates, err := r.Parse()
		if err != nil {
			return nil, err
		}
		names = append(names, templates.SecretNames()...)
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// SecretNames lists the secrets that the flow uses.
func (c *Compiled) SecretNames() (names []string) {
	for _, templates := range c.templates() {
		names = append(names, templates.SecretNames()...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// templates yields each request's templates, with its place in the flow.
func (c *Compiled) templates() iter.Seq2[string, outgoing.Templates] {
	return func(yield func(string, outgoing.Templates) bool) {
		if c.Plan == nil {
			yield("", outgoing.Templates{Body: c.Body, Texts: c.Texts})
			return
		}
		for _, step := range c.Plan.Requests() {
			if !yield(step.Field, step.Request.Templates) {
				return
			}
		}
	}
}

// TLS returns the PEM that the flow's tls fields name.
func (c *Compiled) TLS(secrets map[string]string) egress.TLS {
	return outgoing.Texts(c.Texts).TLS(secrets)
}

// CheckSecrets refuses a flow that names a secret which is not among the given
// ones, or whose value or PEM cannot be used.
func (c *Compiled) CheckSecrets(secrets map[string]string) error {
	for place, templates := range c.templates() {
		if err := templates.CheckSecrets(secrets); err != nil {
			return problem.Within(place, err)
		}
	}
	return nil
}

// CheckSecret refuses a new value for a secret if the settings could not send it.
// PEM is not judged, since a certificate and its key are replaced one after the other.
func (c *FlowConfig) CheckSecret(name string, secrets map[string]string) error {
	for step, r := range c.Requests() {
		templates, err := r.Parse()
		if err == nil {
			err = templates.Texts.Using(name).CheckValues(secrets)
		}
		if err != nil {
			return problem.Within(step.Place(), err)
		}
	}
	return nil
}
