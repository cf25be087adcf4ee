package e2e

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

func plainHMAC(secret, timestamp, body string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(timestamp + "." + body))
	return hex.EncodeToString(mac.Sum(nil))
}

// signedWith checks a delivery as a receiver of each scheme would, without Hookline's code.
var signedWith = map[string]func(d rig.Delivery, secret string) bool{
	"fire": func(d rig.Delivery, secret string) bool {
		return d.Header.Get("X-Fire-Signature") == "v1="+plainHMAC(secret, d.Header.Get("X-Fire-Timestamp"), d.Body)
	},
	"fanfare": func(d rig.Delivery, secret string) bool {
		return d.Header.Get("X-Fanfare-Signature") == "sha256="+plainHMAC(secret, d.Header.Get("X-Fanfare-Timestamp"), d.Body)
	},
	"partner": func(d rig.Delivery, secret string) bool {
		timestamp, signatures, _ := strings.Cut(strings.TrimPrefix(d.Header.Get("x-signature"), "t="), ",")
		return strings.Contains(signatures, "v1="+plainHMAC(secret, timestamp, d.Body))
	},
	"standard": func(d rig.Delivery, secret string) bool {
		verifier, err := standardwebhooks.NewWebhook(secret)
		return err == nil && verifier.VerifyIgnoringTimestamp([]byte(d.Body), d.Header) == nil
	},
	"jwt": func(d rig.Delivery, secret string) bool {
		cut := strings.LastIndex(d.Body, ".")
		signature, err := jwt.NewParser().DecodeSegment(d.Body[cut+1:])
		return err == nil && jwt.SigningMethodHS256.Verify(d.Body[:cut], signature, []byte(secret)) == nil
	},
}

func jwtPart(t *testing.T, d rig.Delivery, part int) string {
	t.Helper()
	decoded, err := base64.RawURLEncoding.DecodeString(strings.Split(d.Body, ".")[part])
	rig.Must(t, err)
	return string(decoded)
}

func TestRotationOverlapsAsEachSchemeAllows(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		for scheme, verifies := range signedWith {
			created := s.Post("/flows", `{"name":"n","eventTypes":["test.`+scheme+`"],"url":"`+s.receiver.URL+`","signature":"`+scheme+`"}`).Want(http.StatusCreated)
			old := created.Text("signingSecret")
			fresh := s.Post("/flows/"+created.Text("id")+"/rotate-secret", `{"overlapSeconds":3600}`).Want(http.StatusOK).Text("signingSecret")
			check := func(when string, wantOld, wantNew bool) {
				s.Await(s.Publish("test."+scheme, awkward).Text("executionIds.0"), models.StatusSuccess)
				if d := s.receiver.Next(); verifies(d, old) != wantOld || verifies(d, fresh) != wantNew {
					t.Errorf("%s %s the overlap: the old key holds %v and the new %v", scheme, when, verifies(d, old), verifies(d, fresh))
				}
			}
			check("during", true, scheme == "standard" || scheme == "partner")
			s.node.Clock.Advance(time.Hour)
			check("after", false, true)
		}
	})
}

func TestPresetsSendTheirSendersFormats(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		send := func(preset string, fields ...string) (flow, execution, createdAt string, d rig.Delivery) {
			flow = s.flow(append(fields, `"preset":"`+preset+`","eventTypes":["test.`+preset+`"]`)...)
			published := s.Publish("test."+preset, awkward)
			return flow, published.Text("executionIds.0"), s.Get("/events/" + published.Text("id")).Text("createdAt"), s.receiver.Next()
		}
		flow, execution, at, d := send("fanfare", `"signingSecret":"a&b<c>;"`)
		d.Has("@this", `{"id":"`+execution+`","type":"test.fanfare","timestamp":"`+at+`","organizationId":"`+s.AccountID+`","data":`+awkward+`}`)
		wantHeaders(t, d, "X-Fanfare-Retry-Count", "0", "X-Fanfare-Original-Time", at, "X-Fanfare-Delivery-Id", execution,
			"X-Fanfare-Webhook-Id", flow, "X-Fanfare-Event-Type", "test.fanfare")
		if !signedWith["fanfare"](d, "a&b<c>;") {
			t.Error("the supplied secret did not sign")
		}

		_, execution, at, d = send("partner")
		d.Has("@this", `{"id":"`+execution+`","type":"test.partner","createdAt":"`+at+`","data":`+awkward+`}`)
		wantHeaders(t, d, "x-event-id", execution, "x-event-type", "test.partner")

		_, execution, at, d = send("standard")
		d.Has("@this", `{"type":"test.standard","timestamp":"`+at+`","data":`+awkward+`}`)
		wantHeaders(t, d, "webhook-id", execution)

		_, _, _, d = send("firecom", `"signingKeyId":"key-7"`)
		wantHeaders(t, d, "Content-Type", "application/jwt")
		if head, payload := jwtPart(t, d, 0), jwtPart(t, d, 1); !strings.Contains(head, `"kid":"key-7"`) || payload != "["+awkward+"]" {
			t.Errorf("the JWT is %s with %s", head, payload)
		}
	})
}

func TestRetryHasANewTimestampAndSignature(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		s.flow(`"preset":"fanfare","retryDelaysSeconds":[600],"signingSecret":"the-secret"`)
		s.skipRetry(s.Send(`{}`), 1, 10*time.Minute)
		first, second := s.receiver.Next(), s.receiver.Next()
		seconds := func(d rig.Delivery) int64 {
			n, err := strconv.ParseInt(d.Header.Get("X-Fanfare-Timestamp"), 10, 64)
			rig.Must(t, err)
			return n
		}
		if seconds(second)-seconds(first) < 600 || second.Body != first.Body || !signedWith["fanfare"](second, "the-secret") {
			t.Errorf("the retry had %v, after %v", second.Header, first.Header)
		}
		wantHeaders(t, second, "X-Fanfare-Retry-Count", "1")
	})
}

// The rig runs the binary, and the scratch PostgreSQL, in Asia/Bangkok.
func TestTimesAreTrueOnAServerFarFromUTC(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		shop, receiver := rig.Serve(t, storage).Account("Shop"), rig.NewReceiver(t)
		shop.Flow(receiver.URL, `"signature":"fire"`)
		before := time.Now().Truncate(time.Second)
		shop.Send(awkward)
		d := receiver.Next().Has("data", awkward)
		createdAt := d.Text("event.createdAt")
		created, err := time.Parse("2006-01-02T15:04:05.000Z", createdAt)
		rig.Must(t, err)
		signed, err := strconv.ParseInt(d.Header.Get("X-Fire-Timestamp"), 10, 64)
		rig.Must(t, err)
		for _, at := range []time.Time{created, time.Unix(signed, 0)} {
			if at.Before(before) || at.After(d.At) {
				t.Errorf("%v is not between %v and %v", at, before, d.At)
			}
		}
		shop.Get("/events?startTime="+createdAt).Has("data.#.createdAt", `["`+createdAt+`"]`)
		shop.Get("/events?endTime="+createdAt).Has("data.#", "0")
	})
}

func TestEveryMethodButGetCarriesTheBody(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow()
		for _, method := range []string{http.MethodPut, http.MethodPatch, http.MethodDelete} {
			s.Patch(flow, `{"method":"`+method+`"}`)
			s.Send(awkward)
			if d := s.receiver.Next().Has("data", awkward); d.Method != method {
				t.Errorf("%s was sent as %s", method, d.Method)
			}
		}
	})
}

func TestEventValuesFillURLAndHeaders(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.Flow(s.receiver.URL+"/orders/{{trigger.data.orderId}}?store={{store.code}}", `"method":"GET","headers":{"X-Order":"#{{trigger.data.orderId}}","accept":"text/plain"}`)
		s.Send(`{"orderId":"a/b c","store":{"code":"x&y"}}`)
		d := s.receiver.Next()
		wantHeaders(t, d, "X-Order", "#a/b c", "Accept", "text/plain", "Content-Type", "")
		if d.Method != http.MethodGet || d.Body != "" || d.URI != "/orders/a%2Fb%20c?store=x%26y" {
			t.Errorf("got %s %s with %q", d.Method, d.URI, d.Body)
		}
	})
}
