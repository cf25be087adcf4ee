package listener

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"hookline/internal/signing"
)

var key = signing.Generate()

func deliver(t *testing.T, o Options, scheme signing.Scheme, body string) (status int, printed string) {
	t.Helper()
	header := http.Header{"Authorization": {"Bearer hush"}}
	sent, err := signing.Sign(scheme, key, nil, signing.Message{ID: "ex", Now: time.Now(), Body: []byte(body)}, header)
	if err != nil {
		t.Fatal(err)
	}
	request := httptest.NewRequest(http.MethodPost, "/orders?sp=%2Frun", bytes.NewReader(sent))
	request.Header = header
	var out strings.Builder
	o.Out = &out
	recorder := httptest.NewRecorder()
	New(o).ServeHTTP(recorder, request)
	return recorder.Code, out.String()
}

func TestEachSchemeIsDetectedCheckedAndPrintedWithItsTokens(t *testing.T) {
	for _, scheme := range signing.Schemes()[1:] {
		status, printed := deliver(t, Options{Secret: key.Secret}, scheme, `[{"id":50755254975729665,"price":10.50,"s":"a&b<c>"}]`)
		for _, want := range []string{
			"POST /orders?sp=%2Frun", "Authorization: [hidden]", `"id": 50755254975729665`, `"price": 10.50`, `"a&b<c>"`,
			"Signature: valid (" + string(scheme),
		} {
			if status != http.StatusOK || !strings.Contains(printed, want) {
				t.Errorf("%d, and no %q in:\n%s", status, want, printed)
			}
		}
	}
}

func TestTheAnswerFollowsTheVerdict(t *testing.T) {
	for _, c := range []struct {
		options Options
		sent    signing.Scheme
		status  int
		words   string
	}{
		{Options{}, signing.None, 200, "Signature: none"},
		{Options{Status: 503}, signing.Fire, 503, "pass --secret"},
		{Options{Secret: "other", Status: 204}, signing.Fire, 401, "secret is wrong"},
		{Options{Secret: key.Secret}, signing.None, 401, "signature is missing"},
		{Options{Secret: key.Secret, Scheme: signing.Partner}, signing.Fire, 401, "X-Signature header is missing"},
	} {
		if status, printed := deliver(t, c.options, c.sent, "{}"); status != c.status || !strings.Contains(printed, c.words) {
			t.Errorf("got %d, want %d and %q in:\n%s", status, c.status, c.words, printed)
		}
	}
}

func TestControlCharactersCannotReachTheTerminal(t *testing.T) {
	if _, printed := deliver(t, Options{}, signing.None, "\x1b[2J\r\u009b\u202e\xff"); !strings.Contains(printed, `\u001b[2J\u000d\u009b\u202e`+"\ufffd") {
		t.Errorf("got %q", printed)
	}
}
