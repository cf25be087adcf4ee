package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestCredentialsAreSentAndTheirEchoIsMasked(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) { _, _ = fmt.Fprint(w, d.Header, d.URI) })
		const basic = "Basic c2hvcDpodW50ZXItMg==" // shop:hunter-2
		flow := s.flow()
		for change, want := range map[string][]string{
			`"auth":{"type":"bearer","token":"hunter-2"}`:                                  {"Authorization", "Bearer hunter-2"},
			`"auth":{"type":"api_key","value":"hunter-2"}`:                                 {"X-Api-Key", "hunter-2"},
			`"auth":{"type":"api_key","header":"X-Shop","value":"hunter-2"}`:               {"X-Shop", "hunter-2"},
			`"auth":{"type":"basic","username":"shop","password":"hunter-2"}`:              {"Authorization", basic},
			`"headers":{"AUTHORIZATION":"Bearer hunter-2"}`:                                {"Authorization", "Bearer hunter-2"},
			`"url":"` + strings.Replace(s.receiver.URL, "//", "//shop:hunter-2@", 1) + `"`: {"Authorization", basic},
		} {
			s.Patch(flow, `{"auth":null,"headers":null,"url":"`+s.receiver.URL+`"}`)
			s.Patch(flow, "{"+change+"}")
			shown := s.Await(s.Send(`{}`), models.StatusSuccess).Body
			wantHeaders(t, s.receiver.Next(), want...)
			if all := shown + s.node.Log.String(); strings.Contains(all, "hunter-2") || strings.Contains(all, basic[6:20]) || !strings.Contains(shown, "[hidden]") {
				t.Errorf("with %s the execution shows %s", change, shown)
			}
		}
	})
}

func TestOAuth2TokenIsCachedRenewedAndReplaced(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		var issued atomic.Int32
		tokens := rig.NewReceiver(t).Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = fmt.Fprintf(w, `{"access_token":"token-%d","token_type":"bearer"}`, issued.Add(1))
		})
		auth := func(secret string) string {
			return `"auth":{"type":"oauth2_client_credentials","tokenUrl":"` + tokens.URL + `","clientId":"shop","clientSecret":"` + secret +
				`","style":"body","params":{"audience":"orders"}}`
		}
		flow := s.flow(auth("first-secret"))
		wantToken := func(token string) {
			t.Helper()
			s.Await(s.Send(`{}`), models.StatusSuccess).Has("attemptCount", "1")
			all := s.receiver.All()
			wantHeaders(t, all[len(all)-1], "Authorization", "Bearer "+token)
		}
		s.PublishMany(20, numbered)
		s.AwaitCount("/executions?status=success", 20)
		wantToken("token-1")
		if form := tokens.Next().Body; !strings.Contains(form, "audience=orders") || !strings.Contains(form, "client_secret=first-secret") {
			t.Errorf("the token request was %s", form)
		}

		s.node.Clock.Advance(10 * time.Minute)
		wantToken("token-2")

		s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			if d.Header.Get("Authorization") == "Bearer token-2" {
				w.WriteHeader(http.StatusUnauthorized)
			}
		})
		wantToken("token-3")

		s.Patch(flow, "{"+auth("second-secret")+"}")
		wantToken("token-4")

		s.receiver.AnswerStatus(http.StatusUnauthorized)
		before := len(s.receiver.All())
		s.Await(s.Send(`{}`), models.StatusDeadLetter).Has("attempts.#.responseStatus", "[401]")
		s.wantRequests(before + 2)

		tokens.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			http.Error(w, d.Body, http.StatusBadRequest)
		})
		s.node.Clock.Advance(time.Hour)
		if shown := s.Await(s.Send(`{}`), models.StatusFailed).Has("errorCode", "AUTH_ERROR").Body; strings.Contains(shown, "second-secret") {
			t.Errorf("the execution shows the client secret: %s", shown)
		}
	})
}

func TestClientCertificateAndPrivateCA(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		rig.Must(t, err)
		template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
		certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
		rig.Must(t, err)
		private, err := x509.MarshalPKCS8PrivateKey(key)
		rig.Must(t, err)
		parsed, err := x509.ParseCertificate(certificate)
		rig.Must(t, err)

		receiver := rig.NewUnstartedReceiver(t)
		receiver.TLS = &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool()}
		receiver.TLS.ClientCAs.AddCert(parsed)
		receiver.Config.ErrorLog = log.New(io.Discard, "", 0)
		receiver.StartTLS()
		store := func(name, kind string, der []byte) {
			s.secret(name, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
		}
		store("ca", "CERTIFICATE", receiver.Certificate().Raw)
		store("cert", "CERTIFICATE", certificate)
		store("key", "PRIVATE KEY", private)

		flow := s.Flow(receiver.URL)
		execution := s.Send(`{}`)
		s.Await(execution, models.StatusDeadLetter).Has("errorCode", "TLS")
		s.Patch(flow, `{"tls":{"caCert":"{{secret.ca}}","clientCert":"{{secret.cert}}","clientKey":"{{secret.key}}"}}`)
		s.Post("/executions/"+execution+"/rearm", "").Want(http.StatusAccepted)
		s.Await(execution, models.StatusSuccess)

		s.secret("key", "no longer a key")
		s.Await(s.Send(`{}`), models.StatusFailed).Has("errorCode", "AUTH_ERROR")
	})
}
