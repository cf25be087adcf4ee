package models

import (
	"maps"
	"slices"
	"strings"

	"hookline/internal/condition"
	"hookline/internal/egress"
	"hookline/internal/problem"
	"hookline/internal/template"
)

// Compiled is a flow's settings with the templates and the condition parsed.
type Compiled struct {
	Condition *condition.Condition
	Body      *template.Body
	// Texts holds every other template by its field: "url", "headers.X-Shop",
	// "auth.token", "tls.caCert". An empty field has none.
	Texts map[string]*template.Text
}

// Compile parses the templates and the condition of settings that passed Tidy.
func (c *FlowConfig) Compile() (_ *Compiled, err error) {
	out := &Compiled{}
	if c.Condition != "" {
		if out.Condition, err = condition.Compile(string(c.Condition)); err != nil {
			return nil, problem.Invalid("condition", "condition: %v", err)
		}
	}
	if out.Body, err = template.ParseBody(c.Body); err != nil {
		return nil, problem.Invalid("body", "body: %v", err)
	}
	if out.Texts, err = c.compileTexts(); err != nil {
		return nil, err
	}
	return out, nil
}

// SecretNames lists the secrets that the settings use, without the cost of
// compiling the condition and the body, which can use none.
func (c *FlowConfig) SecretNames() ([]string, error) {
	texts, err := c.compileTexts()
	return (&Compiled{Texts: texts}).SecretNames(), err
}

func (c *FlowConfig) compileTexts() (_ map[string]*template.Text, err error) {
	texts, sources := map[string]*template.Text{}, c.textSources()
	for _, field := range slices.Sorted(maps.Keys(sources)) {
		if sources[field] == "" {
			continue
		}
		if texts[field], err = c.compileText(field, sources[field]); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func (c *FlowConfig) textSources() map[string]string {
	sources := map[string]string{"url": c.URL}
	for name, value := range c.Headers {
		sources["headers."+name] = value
	}
	for _, f := range c.Auth.Fields() {
		sources["auth."+f.Name] = *f.Value
	}
	for name, value := range c.Auth.Params {
		sources["auth.params."+name] = value
	}
	if c.TLS != nil {
		sources["tls.clientCert"], sources["tls.clientKey"], sources["tls.caCert"] = c.TLS.ClientCert, c.TLS.ClientKey, c.TLS.CACert
	}
	return sources
}

func (c *FlowConfig) compileText(field, source string) (*template.Text, error) {
	parse := template.ParseText
	if field == "url" || field == "auth.tokenUrl" {
		parse = template.ParseURL
	}
	text, err := parse(source)
	if err != nil {
		return nil, problem.Invalid(field, "%s: %v", field, err)
	}
	switch {
	case strings.HasPrefix(field, "tls.") && (len(text.Secrets()) != 1 || !strings.HasPrefix(source, "{{") || !strings.HasSuffix(source, "}}")):
		return nil, problem.Invalid(field, "%s must be one secret that holds PEM, written as {{secret.NAME}}.", field)
	case !text.UsesEvent():
		return text, nil
	case field != "url" && !strings.HasPrefix(field, "headers."):
		return nil, problem.Invalid(field, "%s may use secrets, but no values of the event.", field)
	case c.Batch != nil:
		return nil, problem.Invalid(field, "%s uses a value of one event, but with batch a request carries many.", field)
	}
	return text, nil
}

// SecretNames lists the secrets that the flow uses.
func (c *Compiled) SecretNames() []string {
	var names []string
	for _, text := range c.Texts {
		for _, ref := range text.Secrets() {
			names = append(names, ref.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// TLS returns the PEM that the flow's tls fields name.
func (c *Compiled) TLS(secrets map[string]string) egress.TLS {
	pem := func(field string) string {
		if text := c.Texts[field]; text != nil {
			return secrets[text.Secrets()[0].Name]
		}
		return ""
	}
	return egress.TLS{ClientCert: pem("tls.clientCert"), ClientKey: pem("tls.clientKey"), CACert: pem("tls.caCert")}
}

// CheckSecrets refuses a flow that names a secret which is not among the given
// ones, or whose value or PEM cannot be used.
func (c *Compiled) CheckSecrets(secrets map[string]string) error {
	for _, field := range slices.Sorted(maps.Keys(c.Texts)) {
		for _, ref := range c.Texts[field].Secrets() {
			if _, ok := secrets[ref.Name]; !ok {
				return problem.Invalid(field, "%s: line %d, column %d: there is no secret named %s. Add it first.", field, ref.Line, ref.Column, ref.Name)
			}
		}
	}
	if field, err := c.TLS(secrets).Check(); err != nil {
		return problem.Invalid("tls."+field, "tls.%s: %v", field, err)
	}
	return checkSecretValues(c.Texts, secrets)
}

// CheckSecret refuses a new value for a secret if the settings could not send it.
// PEM is not judged, since a certificate and its key are replaced one after the other.
func (c *FlowConfig) CheckSecret(name string, secrets map[string]string) error {
	texts, err := c.compileTexts()
	if err != nil {
		return err
	}
	maps.DeleteFunc(texts, func(_ string, text *template.Text) bool {
		return !slices.ContainsFunc(text.Secrets(), func(ref template.SecretRef) bool { return ref.Name == name })
	})
	return checkSecretValues(texts, secrets)
}

func checkSecretValues(texts map[string]*template.Text, secrets map[string]string) error {
	for _, field := range slices.Sorted(maps.Keys(texts)) {
		if strings.HasPrefix(field, "tls.") {
			continue
		}
		if err := texts[field].Check(secrets); err != nil {
			return problem.Invalid(field, "%s: %v", field, err)
		}
	}
	return nil
}
