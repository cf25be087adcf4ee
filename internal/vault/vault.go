package vault

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"errors"
	"fmt"
	"unicode/utf8"
)

// MinKeyLength is the fewest characters that a key may have.
const MinKeyLength = 32

// A sealed value is this version byte, then AES-256-GCM's nonce, text and tag.
const version = 1

// ErrCannotOpen means that a value was sealed with another key or for another
// context, or is damaged.
var ErrCannotOpen = errors.New("the value was encrypted with another key, or is damaged")

// Vault seals and opens values with one key. It is safe for concurrent use.
type Vault struct {
	root []byte
	aead cipher.AEAD
}

// New returns the Vault for a key.
func New(key string) (*Vault, error) {
	if n := utf8.RuneCountInString(key); n < MinKeyLength {
		return nil, fmt.Errorf("the secret key needs %d characters or more, and has %d", MinKeyLength, n)
	}
	root, err := hkdf.Extract(sha256.New, []byte(key), []byte("hookline vault"))
	if err != nil {
		return nil, fmt.Errorf("derive the root key: %w", err)
	}
	v := &Vault{root: root}
	block, err := aes.NewCipher(v.expand("seal", 32))
	if err == nil {
		v.aead, err = cipher.NewGCMWithRandomNonce(block)
	}
	if err != nil {
		return nil, fmt.Errorf("set up the cipher: %w", err)
	}
	return v, nil
}

// Seal encrypts plain. The context names the value's place, so that a value
// copied to another row does not open.
func (v *Vault) Seal(plain, context string) []byte {
	return v.aead.Seal([]byte{version}, nil, []byte(plain), []byte(context))
}

// Open decrypts what Seal made for the same context.
func (v *Vault) Open(sealed []byte, context string) (string, error) {
	if len(sealed) == 0 || sealed[0] != version {
		return "", fmt.Errorf("unknown format: %w", ErrCannotOpen)
	}
	plain, err := v.aead.Open(nil, nil, sealed[1:], []byte(context))
	if err != nil {
		return "", ErrCannotOpen
	}
	return string(plain), nil
}

// Derive returns n bytes, at most 8,160, that depend only on the key and the
// purpose, and tell nothing about any other purpose's.
func (v *Vault) Derive(purpose string, n int) []byte { return v.expand("derive "+purpose, n) }

func (v *Vault) expand(info string, n int) []byte {
	key, err := hkdf.Expand(sha256.New, v.root, info, n)
	if err != nil {
		panic(err) // only a length that HKDF cannot give
	}
	return key
}
