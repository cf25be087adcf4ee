package signing

import (
	"errors"
	"fmt"
	"net/http"
	"time"
)

// Scheme names a signature format.
type Scheme string

// The schemes, by the names that a flow's signature field takes.
const (
	None     Scheme = "none"
	Fire     Scheme = "fire"
	Fanfare  Scheme = "fanfare"
	Partner  Scheme = "partner"
	Standard Scheme = "standard"
	JWT      Scheme = "jwt"
)

// Message is one attempt's request.
type Message struct {
	// ID is the execution's id, or the batch's.
	ID, FlowID, EventType string
	EventTime, Now        time.Time
	// Attempt counts from 1.
	Attempt int
	Body    []byte
}

type format struct {
	scheme Scheme
	// bothKeys marks a format with room for two signatures. The others keep the
	// previous key until an overlap ends.
	bothKeys bool
	// checkSecret is nil when any text will do.
	checkSecret func(secret string) error
	sign        func(keys []Key, m Message, h http.Header) (body []byte, err error)
	detect      func(h http.Header) bool
	verify      func(secret string, h http.Header, body []byte, now time.Time) (payload []byte, err error)
}

var formats = []format{
	{scheme: None, sign: signNothing, detect: func(http.Header) bool { return false }, verify: verifyNothing},
	{scheme: Fire, sign: fire.sign, detect: has(fire.signature), verify: fire.verify},
	{scheme: Fanfare, sign: signFanfare, detect: has(fanfare.signature), verify: fanfare.verify},
	{scheme: Partner, bothKeys: true, sign: signPartner, detect: has(partnerSignature), verify: verifyPartner},
	{scheme: Standard, bothKeys: true, checkSecret: checkStandardSecret, sign: signStandard, detect: has(standardSignature), verify: verifyStandard},
	{scheme: JWT, sign: signJWT, detect: isJWT, verify: verifyJWT},
}

// Schemes lists every scheme, None first.
func Schemes() []Scheme {
	schemes := make([]Scheme, len(formats))
	for i, f := range formats {
		schemes[i] = f.scheme
	}
	return schemes
}

func formatOf(scheme Scheme) (*format, error) {
	for i := range formats {
		if formats[i].scheme == scheme {
			return &formats[i], nil
		}
	}
	return nil, fmt.Errorf("there is no signature scheme named %q", scheme)
}

// Sign sets the scheme's headers on h and returns the body to send, which is
// m.Body for every scheme but JWT. previous is nil except during the overlap
// that follows a rotation.
func Sign(scheme Scheme, current Key, previous *Key, m Message, h http.Header) (body []byte, err error) {
	f, err := formatOf(scheme)
	if err != nil {
		return nil, err
	}
	keys := []Key{current}
	// A previous key may date from another scheme, and be useless in this one.
	if previous != nil && (f.checkSecret == nil || f.checkSecret(previous.Secret) == nil) {
		if keys = append(keys, *previous); !f.bothKeys {
			keys = keys[1:]
		}
	}
	return f.sign(keys, m, h)
}

// Detect returns the scheme that a request's headers show, or None.
func Detect(h http.Header) Scheme {
	for _, f := range formats {
		if f.detect(h) {
			return f.scheme
		}
	}
	return None
}

// Verify checks a request as a receiver would and returns its JSON. The error
// says why the signature does not hold.
func Verify(scheme Scheme, secret string, h http.Header, body []byte, now time.Time) (payload []byte, err error) {
	f, err := formatOf(scheme)
	if err != nil {
		return nil, err
	}
	if secret == "" && scheme != None {
		return nil, errors.New("there is no secret to check it with")
	}
	return f.verify(secret, h, body, now)
}

func has(header string) func(http.Header) bool {
	return func(h http.Header) bool { return h.Get(header) != "" }
}

func signNothing(_ []Key, m Message, _ http.Header) ([]byte, error) { return m.Body, nil }

func verifyNothing(_ string, _ http.Header, body []byte, _ time.Time) ([]byte, error) {
	return body, nil
}
