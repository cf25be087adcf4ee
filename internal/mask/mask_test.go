package mask

import (
	"encoding/base64"
	"strings"
	"testing"
	"unicode/utf8"
)

const secret = `a&b<c>; "é"/+`

func TestEverySpellingOfASecretIsHidden(t *testing.T) {
	m := New("", secret)
	for _, spelling := range []string{
		secret,
		`a&b<c>; \"é\"/+`,
		`a\u0026b\u003cc\u003e; \"é\"/+`,
		`a&b<c>; \"\u00e9\"\/+`,
		`a%26b%3Cc%3E%3B+%22%C3%A9%22%2F%2B`,
		`a%26b%3cc%3e%3b+%22%c3%a9%22%2f%2b`,
		`a%26b%3Cc%3E%3B%20%22%C3%A9%22%2F%2B`,
		`a&b%3Cc%3E%3B%20%22%C3%A9%22/+`,
		`a&amp;b&lt;c&gt;; &#34;é&#34;/+`,
		`a&amp;b&lt;c&gt;; &quot;é&quot;/+`,
		base64.StdEncoding.EncodeToString([]byte(secret)),
		base64.RawURLEncoding.EncodeToString([]byte(secret)),
	} {
		if got := m.String("(" + spelling + ") twice " + spelling); got != "([hidden]) twice [hidden]" {
			t.Errorf("%s: got %s", spelling, got)
		}
	}
}

func TestAPasswordIsHiddenInsideBasicAuth(t *testing.T) {
	for _, user := range []string{"a:", "ab:", "abc:"} {
		got := New(secret).String(base64.StdEncoding.EncodeToString([]byte(user + secret)))
		if !strings.Contains(got, Mark) || len(got) > len(Mark)+9 {
			t.Errorf("%s: got %s", user, got)
		}
	}
}

func TestOverlappingSecretsLeaveNothing(t *testing.T) {
	if got := New("aabbccdd", "aabbccddeeff", "eeffgghh", "xxxyyxxx").String("1aabbccddeeffgghh2xxxyyxxxyyxxx3"); got != "1[hidden]2[hidden]3" {
		t.Errorf("got %s", got)
	}
}

func TestExcerptLeavesNoPartOfASecretAtTheCut(t *testing.T) {
	const long, masked = "ZYXWVUTSRQPONMLKJIHG", "é[hidden]éé[hidden]é"
	body := []byte("é" + long + "éé" + long + "é")
	for limit := range len(body) + 2 {
		got := New(long).Excerpt(body, limit)
		if len(got) > limit || !utf8.Valid(got) || !strings.HasPrefix(masked, string(got)) {
			t.Errorf("limit %d: got %q", limit, got)
		}
	}
}

func TestExcerptCopiesBytesThatAreNotText(t *testing.T) {
	for _, m := range []*Mask{nil, New(), New("secret")} {
		body := []byte{0x00, 0xff, 0xfe}
		got := m.Excerpt(body, 10)
		if body[0] = 1; string(got) != "\x00\xff\xfe" {
			t.Errorf("got %q", got)
		}
	}
}

func TestCredentialHeadersAreKnownInAnySpelling(t *testing.T) {
	for want, names := range map[bool]string{
		true:  "AUTHORIZATION proxy-authorization Cookie X-Api-Key api_key ApiKey X-Auth-Key X-Auth X-Access-Token Client-Secret X-Password",
		false: "Idempotency-Key Content-Type Accept X-Author X-Partition-Key X-Fire-Signature",
	} {
		for name := range strings.FieldsSeq(names) {
			if CredentialHeader(name) != want {
				t.Errorf("%s is not %v", name, want)
			}
		}
	}
}

func TestMaskedJSONStaysValidAndKeepsAllElse(t *testing.T) {
	m := New("s3cr\"et", "4711", "true")
	for text, want := range map[string]string{
		`{"a":"is s3cr\"et!","b":"\u00e9\/","n":10.50}`: `{"a":"is [hidden]!","b":"\u00e9\/","n":10.50}`,
		`["\u0073\u0033cr\u0022et"]`:                    `["[hidden]"]`,
		`{"4711":[4711,14711.5,true]}`:                  `{"4711":["[hidden]",14711.5,true]}`,
		`4711`:                                          `"[hidden]"`,
	} {
		if got := m.JSON(text); got != want {
			t.Errorf("%s became %s, want %s", text, got, want)
		}
	}
}
