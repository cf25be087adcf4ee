package outgoing

import (
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"unicode/utf8"

	"hookline/internal/egress"
	"hookline/internal/mask"
)

const secret = "s3cret/value"

func TestAnswerIsParsedIfItIsJSONAndMaskedEitherWay(t *testing.T) {
	for body, want := range map[string]string{
		``: `""`, `OK`: `"OK"`, `{"cut":`: `"{\"cut\":"`, `7`: `7`,
		"{ \"n\": 9007199254740993,\n \"p\": 1.50 }": `{"n":9007199254740993,"p":1.50}`,
		"\ufeff{\"ok\":true}":                        `{"ok":true}`,
		`{"echo":"\u0073\u0033cret\/value"}`:         `{"echo":"[hidden]"}`,
		`<p>s3cret%2Fvalue</p>`:                      `"<p>[hidden]</p>"`,
		"{\"id\":7,\"city\":\"S\xe3o\"}":             "{\"id\":7,\"city\":\"S\ufffdo\"}",
	} {
		if got := ReadAnswer(egress.Response{Status: 200, Body: []byte(body)}, mask.ForData(secret)).Body; got != want {
			t.Errorf("%q was read as %s, want %s", body, got, want)
		}
	}
}

func TestAnswerHasLowerCaseHeaders(t *testing.T) {
	response := egress.Response{Status: 201, Header: http.Header{"X-Echo": {secret}, "Link": {"a", "b"}}}
	const want = `{"status":201,"headers":{"link":"a, b","x-echo":"[hidden]"},"body":"","id":7}`
	if got := string(ReadAnswer(response, mask.ForData(secret)).JSON(`,"id":7`)); got != want {
		t.Errorf("the answer is %s", got)
	}
}

func TestAnswerThatWasCutKeepsNoHalfOfASecret(t *testing.T) {
	for _, response := range []egress.Response{
		{Status: 200, TooLong: true, Body: []byte(strings.Repeat("x", MaxAnswer-10) + secret[:10])},
		{Status: 200, Broken: true, Body: []byte("the key is " + secret[:10])},
	} {
		if got := ReadAnswer(response, mask.ForData(secret)).Body; strings.Contains(got, secret[:4]) {
			t.Errorf("the body ends in %s", got[max(len(got)-30, 0):])
		}
	}
}

func TestAnyAnswerGivesValidJSONWithoutTheSecret(t *testing.T) {
	pieces := []string{`{"a":`, `}`, `[`, `]`, `"`, `,`, `1`, `\`, `\ud800`, `\u0000`, "\x00", "\xff", "é", " ", secret, `"` + secret + `"`}
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		var body string
		for range random.IntN(6) {
			body += pieces[random.IntN(len(pieces))]
		}
		got := ReadAnswer(egress.Response{Status: 200, Header: http.Header{"X": {body}}, Body: []byte(body)}, mask.ForData(secret)).JSON("")
		if !json.Valid(got) || !utf8.Valid(got) || strings.Contains(string(got), secret) {
			t.Fatalf("%q was read as %q", body, got)
		}
	}
}
