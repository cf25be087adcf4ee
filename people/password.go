package people

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"hookline/internal/fair"
	"hookline/internal/problem"
)

// MinPasswordLength is the fewest characters that a password may have.
const MinPasswordLength = 8

const (
	maxPasswordBytes = 1024
	hashPrefix       = "$argon2id$v=19$"
	costFormat       = "m=%d,t=%d,p=1"
)

// hashing bounds the memory that passwords take, however many people sign in at once.
var hashing = fair.NewTurns(fair.Passwords)

// cost is argon2id's work. A stored hash names its own, so this one can be raised.
type cost struct{ memoryKiB, passes uint32 }

var currentCost = cost{memoryKiB: 19 << 10, passes: 2}

// hash returns the password's hash in the PHC string format. Keyboards differ in
// how they spell an accent, hence the normal form.
func (c cost) hash(password string, salt []byte) string {
	key := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.memoryKiB, 1, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return hashPrefix + fmt.Sprintf(costFormat, c.memoryKiB, c.passes) + "$" + encode(salt) + "$" + encode(key)
}

// newPasswordHash refuses a password that is too short or too long, and hashes any other.
func newPasswordHash(ctx context.Context, password string) (string, error) {
	if utf8.RuneCountInString(password) < MinPasswordLength {
		return "", problem.Invalid("password", "password must have at least %d characters.", MinPasswordLength)
	}
	if len(password) > maxPasswordBytes {
		return "", problem.Invalid("password", "password may have at most %d bytes.", maxPasswordBytes)
	}
	turn, err := hashing.Take(ctx, fair.Ask{Account: fair.Account(ctx)})
	if err != nil {
		return "", err
	}
	defer turn.Done()
	return currentCost.hash(password, []byte(rand.Text())), nil
}

// passwordMatches does the same work when there is no stored hash, so that its
// time does not tell who has an account. The caller has a turn of hashing.
func passwordMatches(stored, password string) bool {
	c, salt := currentCost, []byte(nil)
	if parts := strings.Split(strings.TrimPrefix(stored, hashPrefix), "$"); len(parts) == 3 {
		// A damaged hash is then compared with one that cannot equal it.
		_, _ = fmt.Sscanf(parts[0], costFormat, &c.memoryKiB, &c.passes)
		salt, _ = base64.RawStdEncoding.DecodeString(parts[1])
	}
	given := c.hash(password[:min(len(password), maxPasswordBytes+1)], salt)
	return subtle.ConstantTimeCompare([]byte(given), []byte(stored)) == 1
}
