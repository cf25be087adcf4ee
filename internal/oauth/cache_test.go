package oauth

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"hookline/internal/clock"
	"hookline/internal/egress"
)

type fixture struct {
	*Cache
	credentials Credentials
	client      *http.Client
	requests    atomic.Int32
}

// newFixture starts a token server. answer gets the request's number, from 1.
func newFixture(t *testing.T, answer func(n int32, r *http.Request) (status int, body string)) *fixture {
	f := &fixture{Cache: NewCache(&clock.Clock{})}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm()
		status, body := answer(f.requests.Add(1), r)
		w.Header().Set("Content-Type", "text/plain") // as careless servers label JSON
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}))
	t.Cleanup(server.Close)
	f.client = server.Client()
	f.credentials = Credentials{TokenURL: server.URL + "/hush", ClientID: "id", ClientSecret: "hush"}
	return f
}

func numbered(extra string) func(int32, *http.Request) (int, string) {
	return func(n int32, _ *http.Request) (int, string) {
		return http.StatusOK, fmt.Sprintf(`{"access_token":"t%d","token_type":"bearer"%s}`, n, extra)
	}
}

func (f *fixture) expect(t *testing.T, owner, want string, wantCached bool) {
	t.Helper()
	if token, cached, err := f.Token(t.Context(), owner, f.credentials, f.client); err != nil || token != want || cached != wantCached {
		t.Errorf("got %q, cached %v, %v; want %q, cached %v", token, cached, err, want, wantCached)
	}
}

func TestATokenIsRenewedByTheClock(t *testing.T) {
	for extra, lifetime := range map[string]time.Duration{
		`,"expires_in":3600`: time.Hour, `,"expires_in":"20"`: 20 * time.Second, ``: 10 * time.Minute,
		`,"expires_in":null`: 10 * time.Minute, `,"expires_in":31536000`: 365 * 24 * time.Hour,
		`,"expires_in":3599.5`: time.Hour, `,"expires_in":""`: 10 * time.Minute,
	} {
		f := newFixture(t, numbered(extra))
		f.expect(t, "flow", "t1", false)
		f.clock.Advance(lifetime / 2)
		f.expect(t, "flow", "t1", true)
		f.clock.Advance(lifetime / 2)
		f.expect(t, "flow", "t2", false)
	}
}

func TestATokenGoesWithItsCredentialsOrWhenDropped(t *testing.T) {
	f := newFixture(t, numbered(""))
	f.expect(t, "flow", "t1", false)
	f.expect(t, "other flow", "t2", false)
	f.credentials.Params = map[string]string{"audience": "a"}
	f.expect(t, "flow", "t3", false)
	f.Drop("flow", "t1")
	f.expect(t, "flow", "t3", true)
	f.Drop("flow", "t3")
	f.expect(t, "flow", "t4", false)
}

func TestCredentialsGoWhereTheServerWantsThem(t *testing.T) {
	for style, requests := range map[string]int32{"": 2, "body": 1} {
		f := newFixture(t, func(_ int32, r *http.Request) (int, string) {
			if r.Header.Get("Authorization") != "" {
				return http.StatusUnauthorized, ""
			}
			return http.StatusOK, fmt.Sprintf(`{"access_token":%q}`, r.PostForm.Encode())
		})
		f.credentials.Style, f.credentials.Scope, f.credentials.Params = style, "a b", map[string]string{"audience": "x"}
		f.expect(t, "flow", "audience=x&client_id=id&client_secret=hush&grant_type=client_credentials&scope=a+b", false)
		if f.requests.Load() != requests {
			t.Errorf("style %q took %d requests", style, f.requests.Load())
		}
	}
}

func TestManyWaitersShareOneFetchThatOutlivesItsStarter(t *testing.T) {
	arrived, release := make(chan struct{}), make(chan struct{})
	f := newFixture(t, func(n int32, r *http.Request) (int, string) {
		close(arrived)
		<-release
		return numbered("")(n, r)
	})
	ctx, giveUp := context.WithCancel(t.Context())
	left := make(chan error)
	go func() {
		_, _, err := f.Token(ctx, "flow", f.credentials, f.client)
		left <- err
	}()
	<-arrived
	var waiting, finished sync.WaitGroup
	for range 50 {
		waiting.Add(1)
		finished.Go(func() {
			token, _, err := f.Token(watched{t.Context(), waiting.Done}, "flow", f.credentials, f.client)
			if token != "t1" {
				t.Errorf("got %q, %v", token, err)
			}
		})
	}
	waiting.Wait()
	giveUp()
	if <-left == nil {
		t.Error("the starter got a token before there was one")
	}
	close(release)
	finished.Wait()
}

// watched tells when a caller begins to wait on it.
type watched struct {
	context.Context
	waits func()
}

func (w watched) Done() <-chan struct{} {
	w.waits()
	return w.Context.Done()
}

func TestAFetchThatNobodyWaitsForIsNotJoined(t *testing.T) {
	ctx, giveUp := context.WithCancel(t.Context())
	defer giveUp()
	f := newFixture(t, func(n int32, r *http.Request) (int, string) {
		if n == 1 {
			giveUp()
			<-r.Context().Done()
		}
		return numbered("")(n, r)
	})
	if _, _, err := f.Token(ctx, "flow", f.credentials, f.client); err == nil {
		t.Fatal("got a token")
	}
	f.expect(t, "flow", "t2", false)
}

func TestErrorsAreNotCachedAndQuoteNothing(t *testing.T) {
	for _, c := range []struct {
		status      int
		body, words string
	}{
		{401, `{"error":"invalid_client","error_description":"hush"}`, "401 (invalid_client)"},
		{400, `{"error":"hush"}`, "400"},
		{500, `hush`, "500"},
		{200, `<hush>`, "no readable access_token"},
		{200, `{"token":"hush"}`, "no readable access_token"},
		{200, `{"access_token":"hush\n"}`, "header"},
	} {
		f := newFixture(t, func(n int32, r *http.Request) (int, string) {
			if n == 1 {
				return c.status, c.body
			}
			return numbered("")(n, r)
		})
		f.credentials.Style = "header"
		_, _, err := f.Token(t.Context(), "flow", f.credentials, f.client)
		if err == nil || !strings.Contains(err.Error(), c.words) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%s: got %v", c.body, err)
		}
		f.expect(t, "flow", "t2", false)
	}
}

func TestTheGuardCoversTheTokenURL(t *testing.T) {
	f := newFixture(t, numbered(""))
	guarded, _ := egress.NewClient(&egress.Guard{}).HTTP(egress.TLS{})
	_, _, err := f.Token(t.Context(), "flow", f.credentials, guarded)
	if err == nil || egress.Classify(err).Code != egress.CodeBlockedURL || strings.Contains(err.Error(), "hush") || f.requests.Load() != 0 {
		t.Errorf("got %v", err)
	}
}
