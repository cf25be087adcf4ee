package ids

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
	"sync"

	"github.com/google/uuid"
)

const maxMilli = 1<<48 - 1

var sequence struct {
	sync.Mutex
	milli int64
	count uint32
}

// New returns a version 7 UUID that carries exactly the given Unix millisecond.
// Ids sort by that time and then by the order in which this process made them,
// so one index serves paging, time filters and retention.
func New(milli int64) string {
	sequence.Lock()
	if milli > sequence.milli {
		sequence.milli, sequence.count = milli, 0
	}
	sequence.count++
	count := sequence.count
	sequence.Unlock()

	var id uuid.UUID
	_, _ = rand.Read(id[9:]) // documented never to fail
	binary.BigEndian.PutUint64(id[:8], uint64(milli)<<16|0x7000|uint64(count>>6&0xfff))
	id[8] = 0x80 | byte(count&0x3f)
	return id.String()
}

// Floor returns a text that sorts before every id of the given millisecond and
// after every earlier id.
func Floor(milli int64) string {
	milli = min(max(milli, 0), maxMilli)
	return fmt.Sprintf("%08x-%04x", milli>>16, milli&0xffff)
}

// Token returns prefix followed by 130 random bits.
func Token(prefix string) string { return prefix + strings.ToLower(rand.Text()) }

// Hash is the form in which a Token is stored. A token is too long to guess, so
// a fast hash is enough.
func Hash(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}
