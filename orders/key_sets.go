package orders

import (
	"context"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"sync"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"

	"hookline/internal/clock"
	"hookline/internal/egress"
)

const (
	// A key set is fetched again after keySetLife. While that fails, the keys
	// serve on until keySetStale.
	keySetLife  = 10 * time.Minute
	keySetStale = time.Hour
	// keySetPause spaces out the fetches that an unknown kid or a failure causes,
	// so that nobody can make Hookline flood a partner.
	keySetPause   = 10 * time.Second
	keySetTimeout = 5 * time.Second
)

// keySets caches partners' JWKS documents by URL.
type keySets struct {
	client *egress.Client
	clock  *clock.Clock

	mu    sync.Mutex
	byURL map[string]*keySet
}

type keySet struct {
	// usedAt is guarded by keySets.mu, and the rest by mu, which is held through a fetch.
	usedAt time.Time

	mu          sync.Mutex
	keys        []publicKey
	fetchedAt   time.Time
	pausedUntil time.Time
	failure     error
}

type publicKey struct {
	id  string
	key *rsa.PublicKey
}

func newKeySets(client *egress.Client, c *clock.Clock) *keySets {
	return &keySets{client: client, clock: c, byURL: map[string]*keySet{}}
}

// keys returns the set's keys that may have signed a token with a kid. Callers
// that come together share one fetch.
func (k *keySets) keys(ctx context.Context, url, keyID string) ([]jwt.VerificationKey, error) {
	set := k.set(url)
	set.mu.Lock()
	defer set.mu.Unlock()
	now := k.clock.Now()
	fresh := now.Sub(set.fetchedAt) < keySetLife
	if (!fresh || len(set.matching(keyID)) == 0) && !now.Before(set.pausedUntil) {
		var keys []publicKey
		if keys, set.failure = k.fetch(ctx, url); set.failure == nil {
			set.keys, set.fetchedAt = keys, now
		}
		if len(set.matching(keyID)) == 0 || fresh || set.failure != nil {
			set.pausedUntil = k.clock.Now().Add(keySetPause)
		}
	}
	if now.Sub(set.fetchedAt) >= keySetStale {
		return nil, set.failure
	}
	return set.matching(keyID), nil
}

func (k *keySets) set(url string) *keySet {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.byURL[url] == nil {
		k.byURL[url] = &keySet{}
	}
	k.byURL[url].usedAt = k.clock.Now()
	return k.byURL[url]
}

func (k *keySets) dropIdle() {
	k.mu.Lock()
	defer k.mu.Unlock()
	now := k.clock.Now()
	maps.DeleteFunc(k.byURL, func(_ string, set *keySet) bool { return now.Sub(set.usedAt) > keySetStale })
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
	response, err := k.client.Send(ctx, egress.Request{Method: http.MethodGet, URL: url, Header: http.Header{"Accept": {"application/json"}}})
	if err != nil {
		return nil, err
	}
	if response.Status != http.StatusOK {
		return nil, fmt.Errorf("it answered %d", response.Status)
	}
	return parseKeySet(response.Body)
}

// parseKeySet passes over the keys that are not for RS256 signatures.
func parseKeySet(body []byte) ([]publicKey, error) {
	var document jwkset.JWKSMarshal
	if err := json.Unmarshal(body, &document); err != nil || document.Keys == nil {
		return nil, errors.New("its answer is not a JWKS of at most 64 KiB")
	}
	var keys []publicKey
	for _, k := range document.Keys {
		if k.KTY != jwkset.KtyRSA || k.USE == jwkset.UseEnc || (k.ALG != "" && k.ALG != jwkset.AlgRS256) {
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
