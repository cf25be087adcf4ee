package orders

import (
	"crypto/rsa"
	"net/url"
	"strings"

	"github.com/golang-jwt/jwt/v5"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

const (
	minKeyBits   = 2048
	maxJWTText   = 2000
	maxPublicKey = 16 << 10
)

// tidyJWT brings token settings into their stored form, and refuses those that cannot work.
func tidyJWT(j models.PartnerJWT) (_ models.PartnerJWT, err error) {
	for _, field := range []struct {
		name  string
		value *string
	}{{"jwt.issuer", &j.Issuer}, {"jwt.audience", &j.Audience}, {"jwt.jwksUrl", &j.KeysURL}} {
		if *field.value, err = input.Line(field.name, *field.value, maxJWTText); err != nil {
			return j, err
		}
	}
	// A key that went through a shell or a variable often has \n for its line breaks.
	j.PublicKey = input.Trim(strings.NewReplacer("\r\n", "\n", `\n`, "\n").Replace(j.PublicKey))
	switch {
	case j == models.PartnerJWT{}:
		return j, nil
	case j.Issuer == "":
		return j, problem.Invalid("jwt.issuer", "jwt.issuer is required: it is the iss claim of the partner's tokens.")
	case j.PublicKey == "" && j.KeysURL == "":
		return j, problem.Invalid("jwt.publicKeyPem", "jwt.publicKeyPem is required, unless you give a JWKS URL (jwksUrl).")
	case j.PublicKey != "" && j.KeysURL != "":
		return j, problem.Invalid("jwt.publicKeyPem", "jwt.publicKeyPem cannot go with a JWKS URL (jwksUrl). Keep one of the two.")
	case j.PublicKey != "":
		_, err := parsePublicKey(j.PublicKey)
		return j, err
	}
	u, err := url.Parse(j.KeysURL)
	if err != nil || (u.Scheme != "https" && u.Scheme != "http") || u.Hostname() == "" || u.User != nil {
		return j, problem.Invalid("jwt.jwksUrl", "jwt.jwksUrl must be an https:// or http:// address, with no user name or password in it.")
	}
	return j, nil
}

func parsePublicKey(text string) (*rsa.PublicKey, error) {
	const field = "jwt.publicKeyPem"
	if strings.Contains(text, "PRIVATE KEY") {
		return nil, problem.Invalid(field, "%s holds a private key, which must stay with the partner. Ask for the public one: openssl pkey -in private.pem -pubout", field)
	}
	key, err := jwt.ParseRSAPublicKeyFromPEM([]byte(text))
	if err != nil || text != clip(text, maxPublicKey) {
		return nil, problem.Invalid(field, "%s must be an RSA public key or certificate in PEM form, from its -----BEGIN line to its -----END line.", field)
	}
	if bits := key.N.BitLen(); bits < minKeyBits {
		return nil, problem.Invalid(field, "%s has %d bits, and RS256 needs at least %d.", field, bits, minKeyBits)
	}
	return key, nil
}
