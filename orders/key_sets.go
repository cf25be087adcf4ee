package orders

import (
	"context"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"

	"hookline/internal/clock"
	"hookline/internal/egress"
	"hookline/internal/fair"
)

const (
	// A key set is fetched again after keySetLife. While that fails, the keys
	// serve on until keySetStale.
	keySetLife  = 10 * time.Minute
	keySetStale = time.Hour
	// keySetPause spaces out the fetches that an unknown kid causes, so that nobody can
	// make Hookline flood a partner. A report that a failure turned away comes back sooner.
	keySetPause, failurePause = 10 * time.Second, time.Second
	keySetTimeout             = 5 * time.Second
	// keySetBytes is about what a set takes besides its keys.
	keySetBytes = 1 << 10
)

// errNoKeySet marks a failure that will not pass by itself.
var errNoKeySet = errors.New("no JWKS is there")

// keySets caches partners' JWKS documents by URL.
type keySets struct {
	client *egress.Client
	clock  *clock.Clock

	mu    sync.Mutex
	byURL fair.Cache[string, *keySet]
}

type keySet struct {
	// fetching is held through a fetch, and guards pausedUntil and failure.
	fetching    sync.Mutex
	pausedUntil time.Time
	failure     error

	// usedAt is guarded by keySets.mu. The rest is written under both locks.
	usedAt    time.Time
	keys      []publicKey
	fetchedAt time.Time
}

type publicKey struct {
	id  string
	key *rsa.PublicKey
}

func newKeySets(client *egress.Client, c *clock.Clock) *keySets {
	return &keySets{client: client, clock: c, byURL: fair.Cache[string, *keySet]{Size: fair.KeySetBytes}}
}

// keys returns the set's keys that may have signed a token with a kid. Callers
// that come together share one fetch, and one whose key is fresh waits for none.
// The set is kept at the cost of the context's account.
func (k *keySets) keys(ctx context.Context, url, keyID string) ([]jwt.VerificationKey, error) {
	set, known := k.set(ctx, url, keyID)
	if len(known) > 0 {
		return known, nil
	}
	set.fetching.Lock()
	defer set.fetching.Unlock()
	now := k.clock.Now()
	fresh := now.Sub(set.fetchedAt) < keySetLife
	if (!fresh || len(set.matching(keyID)) == 0) && !now.Before(set.pausedUntil) {
		var keys []publicKey
		if keys, set.failure = k.fetch(ctx, url); set.failure == nil {
			k.keep(ctx, url, set, keys, now)
		}
		switch usable := len(set.usable(keyID, now)) > 0; {
		case !usable && set.failure != nil && !errors.Is(set.failure, errNoKeySet):
			set.pausedUntil = k.clock.Now().Add(failurePause)
		case !usable || fresh || set.failure != nil:
			set.pausedUntil = k.clock.Now().Add(keySetPause)
		}
	}
	if keys := set.usable(keyID, now); len(keys) > 0 {
		return keys, nil
	}
	return nil, set.failure
}

func (s *keySet) usable(keyID string, now time.Time) []jwt.VerificationKey {
	if now.Sub(s.fetchedAt) >= keySetStale {
		return nil
	}
	return s.matching(keyID)
}

// set returns the URL's set, and its matching keys if they are fresh.
func (k *keySets) set(ctx context.Context, url, keyID string) (*keySet, []jwt.VerificationKey) {
	k.mu.Lock()
	defer k.mu.Unlock()
	set := k.byURL.Get(url)
	if set == nil {
		set = &keySet{}
		k.byURL.Put(fair.Account(ctx), url, set, keySetBytes+len(url))
	}
	if set.usedAt = k.clock.Now(); set.usedAt.Sub(set.fetchedAt) >= keySetLife {
		return set, nil
	}
	return set, set.matching(keyID)
}

func (k *keySets) keep(ctx context.Context, url string, set *keySet, keys []publicKey, now time.Time) {
	size := keySetBytes + len(url)
	for _, key := range keys {
		size += len(key.id) + key.key.Size()
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	set.keys, set.fetchedAt = keys, now
	k.byURL.Put(fair.Account(ctx), url, set, size)
}

func (k *keySets) dropIdle() {
	k.mu.Lock()
	defer k.mu.Unlock()
	now := k.clock.Now()
	for url, set := range k.byURL.All {
		if now.Sub(set.usedAt) > keySetStale {
			k.byURL.Take(url)
		}
	}
}

func (s *keySet) matching(keyID string) (keys []jwt.VerificationKey) {
	for _, k := range s.keys {
		if keyID == "" || k.id == "" || k.id == keyID {
			keys = append(keys, k.key)
		}
	}
	return keys
}

// fetch does not end with its caller's request, since others wait for it too.
func (k *keySets) fetch(ctx context.Context, url string) ([]publicKey, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), keySetTimeout)
	defer cancel()
	response, err := k.client.Send(ctx, egress.Request{Method: http.MethodGet, URL: url, Header: http.Header{"Accept": {"application/json"}}, NeedsBody: true})
	switch status := response.Status; {
	case err != nil && egress.Classify(err).Code == egress.CodeBlockedURL:
		return nil, fmt.Errorf("%w: %w", errNoKeySet, err)
	case err != nil:
		return nil, err
	case status >= http.StatusInternalServerError, status == http.StatusTooManyRequests, status == http.StatusRequestTimeout:
		return nil, fmt.Errorf("it answered %d", status)
	case status != http.StatusOK:
		return nil, fmt.Errorf("%w: it answered %d", errNoKeySet, status)
	}
	return parseKeySet(response.Text())
}

// parseKeySet passes over the keys that are malformed, or not for RS256 signatures.
func parseKeySet(body []byte) ([]publicKey, error) {
	var document struct{ Keys []json.RawMessage }
	if err := json.Unmarshal(body, &document); err != nil || document.Keys == nil {
		return nil, errors.New("its answer is not a JWKS of at most 64 KiB")
	}
	var keys []publicKey
	for _, raw := range document.Keys {
		var k jwkset.JWKMarshal
		if json.Unmarshal(raw, &k) != nil || k.KTY != jwkset.KtyRSA || k.USE == jwkset.UseEnc || (k.ALG != "" && k.ALG != jwkset.AlgRS256) {
			continue
		}
		// Only the numbers are passed on: given x5u, the library could fetch it past the guard.
		parsed, err := jwkset.NewJWKFromMarshal(jwkset.JWKMarshal{KTY: k.KTY, N: k.N, E: k.E}, jwkset.JWKMarshalOptions{}, jwkset.JWKValidateOptions{SkipAll: true})
		if key, ok := parsed.Key().(*rsa.PublicKey); err == nil && ok && key.N.BitLen() >= minKeyBits {
			keys = append(keys, publicKey{id: k.KID, key: key})
		}
	}
	return keys, nil
}
