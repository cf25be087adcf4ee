package outgoing

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"hookline/internal/input"
	"hookline/internal/problem"
)

// AuthType is how a flow signs in to its receiver.
type AuthType string

// The auth types.
const (
	AuthNone   AuthType = "none"
	AuthBearer AuthType = "bearer"
	AuthAPIKey AuthType = "api_key"
	AuthBasic  AuthType = "basic"
	AuthOAuth2 AuthType = "oauth2_client_credentials"
)

// Auth holds the fields of its Type; the others are empty.
type Auth = AuthOf[AuthType]

// AuthOf is Auth for any name of the type of Type, since package models has released one of its own.
type AuthOf[T ~string] struct {
	Type         T                 `json:"type"`
	Token        string            `json:"token,omitempty"`
	Header       string            `json:"header,omitempty"`
	Value        string            `json:"value,omitempty"`
	Username     string            `json:"username,omitempty"`
	Password     string            `json:"password,omitempty"`
	TokenURL     string            `json:"tokenUrl,omitempty"`
	ClientID     string            `json:"clientId,omitempty"`
	ClientSecret string            `json:"clientSecret,omitempty"`
	Scope        string            `json:"scope,omitempty"`
	Params       map[string]string `json:"params,omitempty"`
	// Style is where the client's credentials go: "header", "body", or empty to try both.
	Style string `json:"style,omitempty"`
}

// ConvertAuth returns the same credentials with another type of Type.
func ConvertAuth[To, From ~string](a *AuthOf[From]) AuthOf[To] {
	converted := AuthOf[To]{Type: To(a.Type), Params: a.Params}
	into := converted.Fields()
	for i, f := range a.Fields() {
		*into[i].Value = *f.Value
	}
	return converted
}

// TLS names the secrets that hold a client certificate and a private CA, as PEM.
type TLS struct {
	ClientCert string `json:"clientCert,omitempty"`
	ClientKey  string `json:"clientKey,omitempty"`
	CACert     string `json:"caCert,omitempty"`
}

// AuthTypes lists the ways in which a flow can sign in.
func AuthTypes() []AuthType {
	return []AuthType{AuthNone, AuthBearer, AuthAPIKey, AuthBasic, AuthOAuth2}
}

// HeaderName returns the header that carries the credential, or "" when there is none.
func (a *AuthOf[T]) HeaderName() string {
	switch AuthType(a.Type) {
	case AuthNone:
		return ""
	case AuthAPIKey:
		return http.CanonicalHeaderKey(a.Header)
	default:
		return "Authorization"
	}
}

// AuthFieldOf describes one text field of an AuthOf.
type AuthFieldOf[T ~string] struct {
	// Name is the field's JSON name.
	Name     string
	Type     T
	Value    *string
	Required bool
	// Credential marks a value that is kept as a secret.
	Credential bool
}

// Fields returns the text fields of every auth type.
func (a *AuthOf[T]) Fields() []AuthFieldOf[T] {
	return []AuthFieldOf[T]{
		{Name: "token", Type: T(AuthBearer), Value: &a.Token, Required: true, Credential: true},
		{Name: "header", Type: T(AuthAPIKey), Value: &a.Header},
		{Name: "value", Type: T(AuthAPIKey), Value: &a.Value, Required: true, Credential: true},
		{Name: "username", Type: T(AuthBasic), Value: &a.Username, Required: true},
		{Name: "password", Type: T(AuthBasic), Value: &a.Password, Credential: true},
		{Name: "tokenUrl", Type: T(AuthOAuth2), Value: &a.TokenURL, Required: true},
		{Name: "clientId", Type: T(AuthOAuth2), Value: &a.ClientID, Required: true},
		{Name: "clientSecret", Type: T(AuthOAuth2), Value: &a.ClientSecret, Required: true, Credential: true},
		{Name: "scope", Type: T(AuthOAuth2), Value: &a.Scope},
		{Name: "style", Type: T(AuthOAuth2), Value: &a.Style},
	}
}

func tidyAuth(a *Auth) (err error) {
	if err := problem.OneOf("auth.type", a.Type, AuthTypes()); err != nil {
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
			return problem.Invalid(field, "%s is required for auth.type %s.", field, a.Type).Breaking(problem.RequiredForAuth)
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
		return checkOAuth2(a)
	}
	return nil
}

func checkOAuth2(a *Auth) error {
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
		return problem.OneOf("auth.style", a.Style, []string{"auto", "header", "body"})
	}
	return nil
}
