package orders

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"maps"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"hookline/cli"
	"hookline/e2e/rig"
)

var rsaKeys = sync.OnceValue(func() (keys [2]*rsa.PrivateKey) {
	for i := range keys {
		keys[i], _ = rsa.GenerateKey(rand.Reader, 2048) // fails only for a size that is too small
	}
	return keys
})

func publicPEM(t *testing.T, key *rsa.PrivateKey) string {
	der, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	rig.Must(t, err)
	return string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))
}

// sign makes a good token with the changes. A nil claim is left out.
func sign(t *testing.T, method jwt.SigningMethod, key any, keyID string, changes jwt.MapClaims) string {
	claims := jwt.MapClaims{"iss": "https://biller.example.com", "aud": "hookline", "exp": time.Now().Add(24 * time.Hour).Unix()}
	maps.Copy(claims, changes)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
	token := jwt.NewWithClaims(method, claims)
	token.Header["kid"] = keyID
	signed, err := token.SignedString(key)
	rig.Must(t, err)
	return signed
}

func critical(t *testing.T, key *rsa.PrivateKey) string {
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, jwt.MapClaims{"iss": "https://biller.example.com", "aud": "hookline", "exp": time.Now().Add(time.Hour).Unix()})
	token.Header["crit"] = []string{"tenant"}
	signed, err := token.SignedString(key)
	rig.Must(t, err)
	return signed
}

func (s sale) withToken(token string) rig.Answer {
	return s.shop.Post(kitchenPath, s.body("ready"), "Authorization", "Bearer "+token)
}

func TestTokenMustBeTheRS256OneOfThePartnerWhoseFlowSentTheEvent(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		key, otherKey := rsaKeys()[0], rsaKeys()[1]
		settings := func(key *rsa.PrivateKey) string {
			return `"jwt":{"issuer":"https://biller.example.com","audience":"hookline","publicKeyPem":` + rig.Quote(publicPEM(t, key)) + `}`
		}
		p := newPartner(n.Account("Shop"), settings(key))
		s := p.sell("A-1")
		rs256 := func(changes jwt.MapClaims) string { return sign(t, jwt.SigningMethodRS256, key, "", changes) }
		for words, token := range map[string]string{
			"not a JWT":                  "a.b",
			"sub claim must be a string": rs256(jwt.MapClaims{"sub": 42}),
			"exp claim must be a number": rs256(jwt.MapClaims{"exp": "tomorrow"}),
			"has crit":                   critical(t, key),
			"alg is none":                sign(t, jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, "", nil),
			"alg is HS256":               sign(t, jwt.SigningMethodHS256, []byte(publicPEM(t, key)), "", nil),
			"alg is RS512":               sign(t, jwt.SigningMethodRS512, key, "", nil),
			"not signed":                 sign(t, jwt.SigningMethodRS256, otherKey, "", jwt.MapClaims{"iss": "wrong"}),
			"expired":                    rs256(jwt.MapClaims{"exp": time.Now().Unix() - 1}),
			"no exp":                     rs256(jwt.MapClaims{"exp": nil}),
			"iss must":                   rs256(jwt.MapClaims{"iss": "https://other.example.com"}),
			"aud must":                   rs256(jwt.MapClaims{"aud": nil}),
			"nbf":                        rs256(jwt.MapClaims{"nbf": time.Now().Add(time.Hour).Unix()}),
		} {
			says(t, s.withToken(token).Want(http.StatusUnauthorized), words)
		}
		good := rs256(nil)
		for _, elsewhere := range []sale{{p, "A-1", "unknown"}, {p, "A-1", ""}, newPartner(p.shop).sell("A-1"), newPartner(n.Account("B"), settings(otherKey)).sell("A-1")} {
			elsewhere.withToken(good).Want(http.StatusUnauthorized)
		}
		s.order().Has("kitchenStatus", "null")

		status := "/webhooks/events/" + applied(s.withToken(good)).Text("webhookEventId")
		read := func(token string) rig.Answer {
			return p.shop.Do(http.MethodGet, status, "", "Authorization", "Bearer "+token)
		}
		read(good).Want(http.StatusOK).Has("status", "processed")
		read(sign(t, jwt.SigningMethodRS256, otherKey, "", nil)).Want(http.StatusUnauthorized)
		read(sign(t, jwt.SigningMethodRS256, otherKey, "", jwt.MapClaims{"iss": "another"})).Want(http.StatusNotFound)
		applied(newPartner(n.Account("Same issuer"), settings(key)).sell("A-1").withToken(good))
		p.patch(`{"enabled":false}`).Want(http.StatusOK)
		refused(s.withToken(good), http.StatusForbidden, "partner_disabled")
	})
}

func serveKey(server *rig.Receiver, keyID string, key *rsa.PrivateKey) {
	server.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
		_, _ = fmt.Fprintf(w, `{"keys":[{"kty":"EC","kid":"ec"},{"kty":"RSA","kid":"broken","n":"!"},{"kid":7,"x5c":"a"},null,{"kty":"RSA","use":"sig","kid":%q,"e":"AQAB","n":%q}]}`,
			keyID, base64.RawURLEncoding.EncodeToString(key.N.Bytes()))
	})
}

func keySetSale(n *rig.Node, server *rig.Receiver) sale {
	serveKey(server, "one", rsaKeys()[0])
	return newPartner(n.Account("Shop"), `"jwt":{"issuer":"https://biller.example.com","jwksUrl":"`+server.URL+`"}`).sell("A-1")
}

func TestKeySetIsCachedAndFollowsARotation(t *testing.T) {
	t.Parallel()
	n, server := rig.Start(t, rig.SQLite(t)), rig.NewReceiver(t)
	s := keySetSale(n, server)
	one, two := sign(t, jwt.SigningMethodRS256, rsaKeys()[0], "one", nil), sign(t, jwt.SigningMethodRS256, rsaKeys()[1], "two", nil)
	want := func(token string, status, fetches int) {
		t.Helper()
		for _, a := range together(5, func(int) rig.Answer { return s.withToken(token) }) {
			a.Want(status)
		}
		if got := len(server.All()); got != fetches {
			t.Fatalf("the key set was fetched %d times, want %d", got, fetches)
		}
	}
	want(one, http.StatusAccepted, 1)

	serveKey(server, "two", rsaKeys()[1])
	want(two, http.StatusAccepted, 2)
	want(one, http.StatusUnauthorized, 2)

	server.AnswerStatus(http.StatusServiceUnavailable)
	n.Clock.Advance(11 * time.Minute)
	want(two, http.StatusAccepted, 3)
	n.Clock.Advance(time.Hour)
	want(two, http.StatusServiceUnavailable, 4)
}

func TestAKnownKeyWaitsForNoFetch(t *testing.T) {
	t.Parallel()
	server := rig.NewReceiver(t)
	s := keySetSale(rig.Start(t, rig.SQLite(t)), server)
	known, unknown := sign(t, jwt.SigningMethodRS256, rsaKeys()[0], "one", nil), sign(t, jwt.SigningMethodRS256, rsaKeys()[1], "two", nil)
	s.withToken(known).Want(http.StatusAccepted)
	answers, refused := server.Hang(), make(chan rig.Answer, 1)
	go func() { refused <- s.withToken(unknown) }()
	server.Await(2)
	s.withToken(known).Want(http.StatusAccepted)
	select {
	case answers <- http.StatusNotFound:
		(<-refused).Want(http.StatusUnauthorized)
	case <-refused:
		t.Error("the known key waited until the fetch had timed out")
	}
}

func TestKeySetIsFetchedThroughTheAddressGuard(t *testing.T) {
	t.Parallel()
	server := rig.NewReceiver(t)
	s := keySetSale(rig.Start(t, rig.SQLite(t), func(s *cli.Settings) { s.AllowNetwork = nil }), server)
	says(t, s.withToken(sign(t, jwt.SigningMethodRS256, rsaKeys()[0], "one", nil)).Want(http.StatusUnauthorized), "jwksUrl")
	if got := len(server.All()); got != 0 {
		t.Errorf("a private address got %d requests", got)
	}
}

func TestAKeySetThatFailsOnceOrComesSlowlyLosesNoReport(t *testing.T) {
	t.Parallel()
	n, server := rig.Start(t, rig.SQLite(t)), rig.NewReceiver(t)
	s, token := keySetSale(n, server), sign(t, jwt.SigningMethodRS256, rsaKeys()[0], "one", nil)
	server.AnswerStatus(http.StatusServiceUnavailable)
	if wait := s.withToken(token).Want(http.StatusServiceUnavailable).Header.Get("Retry-After"); wait != "1" {
		t.Errorf("Retry-After is %q", wait)
	}
	n.Clock.Advance(time.Second)
	server.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
		_, _ = fmt.Fprint(w, `{"keys":[`)
		_ = http.NewResponseController(w).Flush()
		<-time.After(1300 * time.Millisecond) // the delay is the fault, and is longer than a delivery's body gets
		_, _ = fmt.Fprintf(w, `{"kty":"RSA","e":"AQAB","n":%q}]}`, base64.RawURLEncoding.EncodeToString(rsaKeys()[0].N.Bytes()))
	})
	applied(s.withToken(token))
}
