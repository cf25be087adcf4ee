package signing

import (
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxSecret = 1024

// Key is a signing secret and its public id.
type Key struct{ ID, Secret string }

// Generate returns a new key that every scheme can use, so that a flow can
// change its scheme and keep its key.
func Generate() Key {
	// 33 bytes need no padding, which is easily lost when a secret is copied.
	secret := make([]byte, 33)
	_, _ = rand.Read(secret) // documented never to fail
	return Key{
		ID:     "key_" + strings.ToLower(rand.Text()[:16]),
		Secret: standardPrefix + base64.StdEncoding.EncodeToString(secret),
	}
}

// CheckSecret says why a supplied secret cannot serve the scheme. It asks for no
// minimum length, since existing receivers dictate the secret.
func CheckSecret(scheme Scheme, secret string) error {
	f, err := formatOf(scheme)
	switch {
	case err != nil:
		return err
	case secret == "":
		return errors.New("the secret is empty")
	case len(secret) > maxSecret:
		return fmt.Errorf("the secret is longer than the limit of %d bytes", maxSecret)
	case !utf8.ValidString(secret) || strings.ContainsFunc(secret, unicode.IsControl):
		return errors.New("the secret must be one line of text, with no control characters")
	case f.checkSecret != nil:
		return f.checkSecret(secret)
	}
	return nil
}
