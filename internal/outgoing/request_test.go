package outgoing

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"hookline/internal/problem"
	"hookline/internal/signing"
	"hookline/internal/template"
)

func plainRequest() *Request {
	return &Request{URL: "https://erp.test/", Method: "POST", Body: `{}`, Policy: Policy{Signature: signing.None, TimeoutSeconds: 30}}
}

func check(r *Request) error {
	if err := r.Tidy(); err != nil {
		return err
	}
	templates, err := r.Parse()
	if err != nil {
		return err
	}
	return templates.CheckSecrets(map[string]string{"key": "k", "lines": "a\nb"})
}

func TestRequestThatCannotWorkIsRefusedWithItsField(t *testing.T) {
	for i, c := range []struct {
		field  string
		change func(*Request)
	}{
		{"url", func(r *Request) { r.URL = " " }},
		{"method", func(r *Request) { r.Method = "TRACE" }},
		{"bodyFormat", func(r *Request) { r.Format = "csv" }},
		{"body", func(r *Request) { r.Format = template.XML }},
		{"body", func(r *Request) { r.Format, r.Body = template.Form, `[1]` }},
		{"body", func(r *Request) { r.Format, r.Body = template.Plain, `{{#each trigger.data}}` }},
		{"body", func(r *Request) { r.Body = `"{{secret.absent}}"` }},
		{"signature", func(r *Request) { r.Signature, r.Format = signing.JWT, template.Form }},
		{"headers", func(r *Request) { r.Headers = map[string]string{"content-length": "1"} }},
		{"headers.x-a", func(r *Request) { r.Headers = map[string]string{"X-A": "1", "x-a": "2"} }},
		{"headers.X-A", func(r *Request) { r.Headers = map[string]string{"X-A": "{{secret.lines}}"} }},
		{"auth.token", func(r *Request) { r.Auth = Auth{Type: AuthBearer} }},
		{"auth.token", func(r *Request) { r.Auth = Auth{Type: AuthBearer, Token: "{{trigger.data.token}}"} }},
		{"tls.caCert", func(r *Request) { r.TLS = &TLS{CACert: "{{steps.a.body}}"} }},
		{"retryCount", func(r *Request) { r.RetryCount = new(MaxRetryCount + 1) }},
		{"", func(r *Request) { r.Auth = Auth{Type: AuthBearer, Token: "{{steps.login.body.token}}"} }},
		{"", func(r *Request) { r.Format, r.Body = template.Plain, "{{secret.lines}}" }},
		{"", func(r *Request) { r.Format, r.Body = template.None, "" }},
	} {
		r, field := plainRequest(), ""
		c.change(r)
		err := check(r)
		if refusal, ok := errors.AsType[*problem.Error](err); ok {
			field = refusal.Field
		}
		if field != c.field || (err == nil) != (c.field == "") {
			t.Errorf("case %d gave %v at %q, want %q", i, err, field, c.field)
		}
	}
}

func TestSecretsOfEveryFieldAreListed(t *testing.T) {
	r := plainRequest()
	r.URL, r.Body, r.Headers = "{{secret.a}}", `"{{secret.b}}"`, map[string]string{"X-Key": "{{secret.c}}"}
	r.Format, r.Auth, r.TLS = template.JSON, Auth{Params: map[string]string{"p": "{{secret.d}}"}}, &TLS{CACert: "{{secret.e}}"}
	templates, err := r.Parse()
	if got := fmt.Sprint(slices.Sorted(slices.Values(templates.SecretNames()))); err != nil || got != "[a b c d e]" {
		t.Errorf("the secrets are %s (%v)", got, err)
	}
}
