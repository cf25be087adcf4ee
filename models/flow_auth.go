package models

import "hookline/internal/outgoing"

// These are the released names of a request's credentials. Their rules are in package outgoing.

// AuthType is how a flow signs in to its receiver.
type AuthType string

// The auth types.
const (
	AuthNone   = AuthType(outgoing.AuthNone)
	AuthBearer = AuthType(outgoing.AuthBearer)
	AuthAPIKey = AuthType(outgoing.AuthAPIKey)
	AuthBasic  = AuthType(outgoing.AuthBasic)
	AuthOAuth2 = AuthType(outgoing.AuthOAuth2)
)

// AuthTypes lists the ways in which a flow can sign in.
func AuthTypes() (types []AuthType) {
	for _, t := range outgoing.AuthTypes() {
		types = append(types, AuthType(t))
	}
	return types
}

// Auth holds the fields of its Type; the others are empty.
type Auth outgoing.AuthOf[AuthType]

// TLS names the secrets that hold a client certificate and a private CA, as PEM.
type TLS outgoing.TLS

// AuthField describes one text field of Auth.
type AuthField outgoing.AuthFieldOf[AuthType]

// HeaderName returns the header that carries the credential, or "" when there is none.
func (a *Auth) HeaderName() string { return (*outgoing.AuthOf[AuthType])(a).HeaderName() }

// Fields returns the text fields of every auth type.
func (a *Auth) Fields() (fields []AuthField) {
	for _, f := range (*outgoing.AuthOf[AuthType])(a).Fields() {
		fields = append(fields, AuthField(f))
	}
	return fields
}

func (a *Auth) outgoing() outgoing.Auth {
	return outgoing.ConvertAuth[outgoing.AuthType]((*outgoing.AuthOf[AuthType])(a))
}

func authOf(a *outgoing.Auth) Auth { return Auth(outgoing.ConvertAuth[AuthType](a)) }
