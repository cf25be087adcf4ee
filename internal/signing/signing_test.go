package signing

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	webhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

const testBody = `{"z":10.50,"a":"a&b<c>😀"}`

func message(now time.Time) Message {
	bangkok := time.FixedZone("", 7*3600)
	return Message{
		ID: "ex", FlowID: "fl", EventType: "order.completed", Attempt: 3, Body: []byte(testBody),
		EventTime: time.Date(2026, 4, 3, 21, 30, 0, 0, bangkok), Now: now.In(bangkok),
	}
}

func signed(t *testing.T, scheme Scheme, current Key, previous *Key, m Message) (http.Header, []byte) {
	t.Helper()
	h := http.Header{}
	body, err := Sign(scheme, current, previous, m, h)
	if err != nil {
		t.Fatal(err)
	}
	return h, body
}

func TestHeadersMatchPlainHMAC(t *testing.T) {
	mac := hmac.New(sha256.New, []byte("a&b<c>;"))
	mac.Write([]byte("1775226600." + testBody))
	sum := fmt.Sprintf("%x", mac.Sum(nil))
	for scheme, want := range map[Scheme]map[string]string{
		None:    {},
		Fire:    {"X-Fire-Timestamp": "1775226600", "X-Fire-Signature": "v1=" + sum},
		Partner: {"x-signature": "t=1775226600,v1=" + sum, "x-event-id": "ex", "x-event-type": "order.completed"},
		Fanfare: {
			"X-Fanfare-Timestamp": "1775226600", "X-Fanfare-Signature": "sha256=" + sum, "X-Fanfare-Retry-Count": "2",
			"X-Fanfare-Original-Time": "2026-04-03T14:30:00.000Z", "X-Fanfare-Delivery-Id": "ex",
			"X-Fanfare-Webhook-Id": "fl", "X-Fanfare-Event-Type": "order.completed",
		},
	} {
		h, body := signed(t, scheme, Key{Secret: "a&b<c>;"}, nil, message(time.Unix(1775226600, 0)))
		if string(body) != testBody || len(h) != len(want) {
			t.Errorf("%s: got %v, %s", scheme, h, body)
		}
		for name, value := range want {
			if h.Get(name) != value {
				t.Errorf("%s is %q, want %q", name, h.Get(name), value)
			}
		}
	}
}

func TestStandardWebhooksLibraryAcceptsBothKeysOfAnOverlap(t *testing.T) {
	current, previous := Generate(), Key{Secret: "whsec_c3VwcGxpZWQgYnkgYSB1c2VyIQ=="}
	h, body := signed(t, Standard, current, &previous, message(time.Now()))
	for secret, want := range map[string]bool{current.Secret: true, previous.Secret: true, Generate().Secret: false} {
		verifier, err := webhooks.NewWebhook(secret)
		if err != nil {
			t.Fatal(err)
		}
		if err := verifier.Verify(body, h); (err == nil) != want {
			t.Errorf("got %v, want valid: %v", err, want)
		}
	}
}

func TestJWTLibraryAcceptsTheToken(t *testing.T) {
	key := Generate()
	h, body := signed(t, JWT, key, nil, message(time.Now()))
	token, err := jwt.Parse(string(body), func(*jwt.Token) (any, error) { return []byte(key.Secret), nil },
		jwt.WithValidMethods([]string{"HS256"}))
	if err != nil || token.Header["kid"] != key.ID || h.Get("Content-Type") != "application/jwt" {
		t.Fatalf("got %v, %v, %v", token, h, err)
	}
}

func TestOverlapSendsBothSignaturesOrKeepsTheOldOne(t *testing.T) {
	current, previous, m := Generate(), Generate(), message(time.Now())
	m.Body = []byte("[" + testBody + "]")
	for scheme, both := range map[Scheme]bool{Fire: false, Fanfare: false, JWT: false, Partner: true, Standard: true} {
		h, body := signed(t, scheme, current, &previous, m)
		if payload, err := Verify(Detect(h), previous.Secret, h, body, m.Now); err != nil || Detect(h) != scheme || !bytes.Equal(payload, m.Body) {
			t.Errorf("%s with the old key: got %s, %v", scheme, payload, err)
		}
		if _, err := Verify(scheme, current.Secret, h, body, m.Now); (err == nil) != both {
			t.Errorf("%s with the new key: got %v", scheme, err)
		}
	}
	h, _ := signed(t, Standard, current, &Key{Secret: "from another scheme"}, m)
	if got := h.Get("webhook-signature"); strings.Count(got, "v1,") != 1 {
		t.Errorf("got %s", got)
	}
}

func TestVerifySaysWhyItFails(t *testing.T) {
	key, m := Generate(), message(time.Unix(1775226600, 0))
	for _, scheme := range Schemes()[1:] {
		h, body := signed(t, scheme, key, nil, m)
		fails := func(words, secret string, h http.Header, body []byte, late time.Duration) {
			t.Helper()
			if _, err := Verify(scheme, secret, h, body, m.Now.Add(late)); err == nil || !strings.Contains(err.Error(), words) {
				t.Errorf("%s: got %v, want %q", scheme, err, words)
			}
		}
		fails("secret is wrong", Generate().Secret, h, body, 0)
		fails("no secret", "", h, body, 0)
		if scheme == JWT {
			fails("malformed", key.Secret, h, m.Body, 0)
			fails("not HS256", key.Secret, h, []byte(segment.EncodeToString([]byte(`{"alg":"none"}`))+".e30."), 0)
			continue
		}
		fails("body was changed", key.Secret, h, []byte("{}"), 0)
		fails("header is missing", key.Secret, http.Header{}, body, 0)
		fails("stale: 10m0s old", key.Secret, h, body, 10*time.Minute)
		fails("future", key.Secret, h, body, -10*time.Minute)
		for name := range h {
			h.Set(name, "nonsense")
		}
		fails("malformed", key.Secret, h, body, 0)
	}
}

func TestCheckSecretKnowsWhatEachSchemeNeeds(t *testing.T) {
	for _, scheme := range Schemes() {
		for secret, want := range map[string]bool{
			Generate().Secret: true, "a&b<c>;": scheme != Standard, "whsec_!": scheme != Standard, "whsec_": scheme != Standard,
			"": false, "a\nb": false, strings.Repeat("a", 2000): false,
		} {
			if err := CheckSecret(scheme, secret); (err == nil) != want {
				t.Errorf("%s, %.20q: got %v", scheme, secret, err)
			}
		}
	}
	if CheckSecret("md5", "secret") == nil {
		t.Error("an unknown scheme was accepted")
	}
}

func BenchmarkSign(b *testing.B) {
	key, m := Generate(), message(time.Now())
	m.Body = make([]byte, 1500)
	for b.Loop() {
		_, _ = Sign(Fire, key, nil, m, http.Header{})
	}
}
