package oauth

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"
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
	requests    atomic.Int32
}

// newFixture starts a token server. answer gets the request's number, from 1.
func newFixture(t *testing.T, answer func(n int32, r *http.Request) (status int, body string)) *fixture {
	f := &fixture{Cache: NewCache(&clock.Clock{}, egress.NewClient(&egress.Guard{Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}}))}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm()
		status, body := answer(f.requests.Add(1), r)
		w.Header().Set("Content-Type", "text/plain") // as careless servers label JSON
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}))
	t.Cleanup(server.Close)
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
	if token, cached, err := f.Token(t.Context(), owner, f.credentials); err != nil || token != want || cached != wantCached {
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
		_, _, err := f.Token(ctx, "flow", f.credentials)
		left <- err
	}()
	<-arrived
	var waiting, finished sync.WaitGroup
	for range 50 {
		waiting.Add(1)
		finished.Go(func() {
			token, _, err := f.Token(watched{t.Context(), waiting.Done}, "flow", f.credentials)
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
	if _, _, err := f.Token(ctx, "flow", f.credentials); err == nil {
		t.Fatal("got a token")
	}
	f.expect(t, "flow", "t2", false)
}

func TestErrorsAreNotCachedAndShowNoSecret(t *testing.T) {
	for _, c := range []struct {
		status      int
		body, words string
	}{
		{401, `{"error":"invalid_client","error_description":"hush"}`, "401 (invalid_client)"},
		{400, `{"error":"hush"}`, "400"},
		{500, "hush is\n down", "500: [hidden] is down"},
		{401, `{"message":"Bad header Basic aWQ6aHVzaA=="}`, "401: Bad header Basic [hidden]"},
		{400, "{\"error\":\"x\",\"error_description\":\"Escopo inv\xe1lido\"}", "400 (x): Escopo inválido"},
		{302, ``, "redirects are not followed"},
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
		_, _, err := f.Token(t.Context(), "flow", f.credentials)
		if err == nil || !strings.Contains(err.Error(), c.words) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%s: got %v", c.body, err)
		}
		f.expect(t, "flow", "t2", false)
	}
}

func TestTheGuardCoversTheTokenURL(t *testing.T) {
	f := newFixture(t, numbered(""))
	_, _, err := NewCache(&clock.Clock{}, egress.NewClient(&egress.Guard{})).Token(t.Context(), "flow", f.credentials)
	if err == nil || egress.Classify(err).Code != egress.CodeBlockedURL || strings.Contains(err.Error(), "hush") || f.requests.Load() != 0 {
		t.Errorf("got %v", err)
	}
}

func TestATokenWithNoLifetimeServesOnce(t *testing.T) {
	for _, extra := range []string{`,"expires_in":0`, `,"expires_in":"0"`, `,"expires_in":-5`} {
		f := newFixture(t, numbered(extra))
		var (
			callers sync.WaitGroup
			seen    sync.Map
		)
		for range 20 {
			callers.Go(func() {
				token, _, err := f.Token(t.Context(), "flow", f.credentials)
				if _, again := seen.LoadOrStore(token, true); again || err != nil {
					t.Errorf("%s: got %q again, or %v", extra, token, err)
				}
			})
		}
		callers.Wait()
	}
}

func TestTheFormThatWorksIsRemembered(t *testing.T) {
	const secret = "ab+c/d=="
	for name, c := range map[string]struct {
		accepts func(*http.Request) bool
		tries   int32
	}{
		"decoded Basic": {func(r *http.Request) bool { _, got, _ := r.BasicAuth(); return got == "ab%2Bc%2Fd%3D%3D" }, 1},
		"plain Basic":   {func(r *http.Request) bool { _, got, _ := r.BasicAuth(); return got == secret }, 2},
		"body":          {func(r *http.Request) bool { return r.PostForm.Get("client_secret") == secret }, 3},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, func(n int32, r *http.Request) (int, string) {
				if !c.accepts(r) {
					return http.StatusUnauthorized, `{"error":"invalid_client"}`
				}
				return http.StatusOK, fmt.Sprintf("access_token=t%d&expires_in=60", n)
			})
			f.credentials.ClientSecret = secret
			f.expect(t, "flow", fmt.Sprint("t", c.tries), false)
			f.clock.Advance(time.Minute)
			f.expect(t, "flow", fmt.Sprint("t", c.tries+1), false)
			f.Drop("flow", fmt.Sprint("t", c.tries+1))
			f.expect(t, "flow", fmt.Sprint("t", c.tries+2), false)
		})
	}
}

func TestTheRefusalIsOfTheTryThatGotFurthest(t *testing.T) {
	const scope, client, request = `{"error":"invalid_scope","error_description":"No scope orders"}`,
		`{"error":"invalid_client","error_description":"Wrong password"}`, `{"error":"invalid_request"}`
	for _, c := range []struct{ toBasic, toBody, want string }{
		{scope, client, "400 (invalid_scope): No scope orders"},
		{client, scope, "400 (invalid_scope): No scope orders"},
		{request, client, "400 (invalid_client): Wrong password"},
		{client, request, "400 (invalid_client): Wrong password"},
	} {
		f := newFixture(t, func(_ int32, r *http.Request) (int, string) {
			if r.Header.Get("Authorization") != "" {
				return http.StatusBadRequest, c.toBasic
			}
			return http.StatusBadRequest, c.toBody
		})
		if _, _, err := f.Token(t.Context(), "flow", f.credentials); !strings.HasSuffix(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
