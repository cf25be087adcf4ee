package models

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/internal/signing"
)

const (
	maxHeaders     = 50
	maxValueLength = 8 << 10
)

// transportHeaders describe the connection or the body's framing, which are Hookline's to set.
var transportHeaders = []string{"Connection", "Content-Length", "Keep-Alive", "Proxy-Connection", "Te", "Trailer", "Transfer-Encoding", "Upgrade"}

func (c *FlowConfig) tidyRequest() (err error) {
	if c.URL, err = input.Line("url", c.URL, maxValueLength); err != nil {
		return err
	}
	if c.URL == "" {
		return problem.Invalid("url", "url is required.")
	}
	c.Method = strings.ToUpper(input.Trim(c.Method))
	c.Signature, c.Auth.Type = lower(c.Signature), cmp.Or(lower(c.Auth.Type), AuthNone)
	c.Body = strings.ReplaceAll(strings.TrimPrefix(c.Body, "\ufeff"), "\r\n", "\n")
	if c.Method == http.MethodGet && input.Trim(c.Body) == "" {
		// GET sends none, but the flow keeps a template in case its method changes.
		preset, _ := FindPreset(c.Preset) // tidyMatch has checked the name
		c.Body = preset.Body
	}
	if c.TLS != nil {
		c.TLS = &TLS{ClientCert: input.Trim(c.TLS.ClientCert), ClientKey: input.Trim(c.TLS.ClientKey), CACert: input.Trim(c.TLS.CACert)}
		if *c.TLS == (TLS{}) {
			c.TLS = nil
		}
	}
	return cmp.Or(oneOf("method", c.Method, Methods()), oneOf("signature", c.Signature, signing.Schemes()), c.Auth.tidy(), c.tidyHeaders())
}

func lower[S ~string](name S) S { return S(strings.ToLower(input.Trim(string(name)))) }

func (c *FlowConfig) tidyHeaders() error {
	if len(c.Headers) > maxHeaders {
		return problem.Invalid("headers", "headers may have at most %d entries.", maxHeaders)
	}
	tidy, seen := map[string]string{}, map[string]bool{}
	for _, given := range slices.Sorted(maps.Keys(c.Headers)) {
		name := input.Trim(given)
		if err := checkHeaderName("headers", name); err != nil {
			return err
		}
		field, canonical := "headers."+name, http.CanonicalHeaderKey(name)
		if seen[canonical] {
			return problem.Invalid(field, "headers has %s twice; names do not depend on case.", name)
		}
		if canonical == c.Auth.HeaderName() {
			return problem.Invalid(field, "%s is also set by auth. Remove the header, or set auth.type to none.", field)
		}
		value, err := input.Line(field, c.Headers[given], maxValueLength)
		if err != nil {
			return err
		}
		tidy[name], seen[canonical] = value, true
	}
	c.Headers = tidy
	return nil
}

func checkHeaderName(field, name string) error {
	if !httpguts.ValidHeaderFieldName(name) || len(name) > MaxNameLength {
		return problem.Invalid(field, "%s has the name %.60q; a header's name has only letters, digits and dashes.", field, name)
	}
	if slices.Contains(transportHeaders, http.CanonicalHeaderKey(name)) {
		return problem.Invalid(field, "%s cannot set %s, which Hookline sets itself.", field, name)
	}
	return nil
}

// AuthTypes lists the ways in which a flow can sign in.
func AuthTypes() []AuthType {
	return []AuthType{AuthNone, AuthBearer, AuthAPIKey, AuthBasic, AuthOAuth2}
}

// HeaderName returns the header that carries the credential, or "" when there is none.
func (a *Auth) HeaderName() string {
	switch a.Type {
	case AuthNone:
		return ""
	case AuthAPIKey:
		return http.CanonicalHeaderKey(a.Header)
	default:
		return "Authorization"
	}
}

// AuthField describes one text field of Auth.
type AuthField struct {
	// Name is the field's JSON name.
	Name     string
	Type     AuthType
	Value    *string
	Required bool
	// Credential marks a value that is kept as a secret.
	Credential bool
}

// Fields returns the text fields of every auth type.
func (a *Auth) Fields() []AuthField {
	return []AuthField{
		{Name: "token", Type: AuthBearer, Value: &a.Token, Required: true, Credential: true},
		{Name: "header", Type: AuthAPIKey, Value: &a.Header},
		{Name: "value", Type: AuthAPIKey, Value: &a.Value, Required: true, Credential: true},
		{Name: "username", Type: AuthBasic, Value: &a.Username, Required: true},
		{Name: "password", Type: AuthBasic, Value: &a.Password, Credential: true},
		{Name: "tokenUrl", Type: AuthOAuth2, Value: &a.TokenURL, Required: true},
		{Name: "clientId", Type: AuthOAuth2, Value: &a.ClientID, Required: true},
		{Name: "clientSecret", Type: AuthOAuth2, Value: &a.ClientSecret, Required: true, Credential: true},
		{Name: "scope", Type: AuthOAuth2, Value: &a.Scope},
		{Name: "style", Type: AuthOAuth2, Value: &a.Style},
	}
}

func (a *Auth) tidy() (err error) {
	if err := oneOf("auth.type", a.Type, AuthTypes()); err != nil {
		return err
	}
	for _, f := range a.Fields() {
		field := "auth." + f.Name
		if *f.Value, err = input.Line(field, *f.Value, maxValueLength); err != nil {
			return err
		}
		if f.Type != a.Type && *f.Value != "" {
			return problem.Invalid(field, "%s belongs to auth.type %s, not %s.", field, f.Type, a.Type)
		}
		if f.Type == a.Type && f.Required && *f.Value == "" {
			return problem.Invalid(field, "%s is required for auth.type %s.", field, a.Type)
		}
	}
	if len(a.Params) > 0 && a.Type != AuthOAuth2 {
		return problem.Invalid("auth.params", "auth.params belongs to auth.type %s, not %s.", AuthOAuth2, a.Type)
	}
	switch a.Type {
	case AuthBearer:
		// A token is often pasted with the word that Hookline puts before it.
		if word, token, ok := strings.Cut(a.Token, " "); ok && strings.EqualFold(word, "Bearer") {
			a.Token = input.Trim(token)
		}
	case AuthAPIKey:
		a.Header = cmp.Or(a.Header, "x-api-key")
		return checkHeaderName("auth.header", a.Header)
	case AuthBasic:
		if strings.Contains(a.Username, ":") {
			return problem.Invalid("auth.username", "auth.username cannot have a colon, which basic auth uses to mark the password.")
		}
	case AuthOAuth2:
		return a.checkOAuth2()
	}
	return nil
}

func (a *Auth) checkOAuth2() error {
	if len(a.Params) > maxHeaders {
		return problem.Invalid("auth.params", "auth.params may have at most %d entries.", maxHeaders)
	}
	for name, value := range a.Params {
		if slices.Contains([]string{"", "client_id", "client_secret"}, name) || name == "scope" && a.Scope != "" {
			return problem.Invalid("auth.params", "auth.params cannot set %q: use clientId, clientSecret and scope.", name)
		}
		if _, err := input.Line("auth.params", name+value, maxValueLength); err != nil {
			return err
		}
	}
	// A token server's own docs call the two styles client_secret_basic and client_secret_post.
	switch strings.TrimPrefix(lower(a.Style), "client_secret_") {
	case "", "auto":
		a.Style = ""
	case "header", "basic":
		a.Style = "header"
	case "body", "post":
		a.Style = "body"
	default:
		return oneOf("auth.style", a.Style, []string{"auto", "header", "body"})
	}
	return nil
}
