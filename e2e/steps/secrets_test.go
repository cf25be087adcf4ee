package steps

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

// echo answers with all that came, in a header and in the body.
func echo(status int) handler {
	return func(w http.ResponseWriter, r *http.Request, d rig.Delivery) {
		w.Header().Set("X-Echo", d.Header.Get("Authorization"))
		w.WriteHeader(status)
		_, _ = fmt.Fprintf(w, `{"echo":%s}`, rig.Quote(fmt.Sprint(r.URL, d.Header, d.Body)))
	}
}

func grantToken(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
	w.Header().Set("Content-Type", "application/json")
	_, _ = fmt.Fprint(w, `{"access_token":"oauth-token-1","token_type":"bearer"}`)
}

// wantHidden looks for texts in what the API says of all executions, in the log and in the database.
func (s *shop) wantHidden(texts ...string) {
	s.t.Helper()
	paths := []string{"/flows", "/events", "/dead-letters", "/executions", "/secrets"}
	for _, id := range s.Get("/executions").Get("data.#.id").Array() {
		paths = append(paths, "/executions/"+id.Str)
	}
	for _, path := range paths {
		lacks(s.t, path, s.Get(path).Body, texts...)
	}
	lacks(s.t, "the log", s.node.Log.String(), texts...)
	lacks(s.t, "the database", s.node.Dump(), texts...)
}

func TestEchoedSecretIsMaskedBeforeALaterStepReadsIt(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.secret("in_body", "body/secret+1")
		s.handle("/token", grantToken)
		flow := s.flow(list(
			post("a", `"auth":{"type":"oauth2_client_credentials","tokenUrl":"@/token","clientId":"c","clientSecret":"client-secret-1"}`,
				`"bodyFormat":"form","body":{"key":"{{secret.in_body}}"}`),
			post("b", `"auth":{"type":"basic","username":"shop","password":"basic-password"}`),
			script("all", "console.log(context.steps); return context.steps"), note("n", "{{steps.a.body.echo}}"),
			post("z", `"body":"\"{{steps.all}}\""`)))
		s.handle("/a", echo(http.StatusOK))
		s.handle("/b", echo(http.StatusOK))
		hidden := []string{"body/secret", "body%2Fsecret", "oauth-token-1", "client-secret-1", "basic-password", "c2hvcDpiYXNpYy1wYXNzd29yZA"}

		says(t, s.succeeds(`{}`).Has("steps.0.output.headers.x-echo", "Bearer [hidden]").Text("steps.3.output.message"), "key=[hidden]")
		got := s.wantPaths("/token /a /b /z")
		same(t, "the body", got[1].Body, "key=body%2Fsecret%2B1")
		lacks(t, "the last request", got[3].Body, hidden...)
		lacks(t, "the test's answer", s.Post("/flows/"+flow+"/test", `{}`).Has("success", "true").Body, hidden...)
		s.wantHidden(hidden...)
	})
}

func TestStepsThatSignInAlikeShareAToken(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		auth := func(scope string) string {
			return `"auth":{"type":"oauth2_client_credentials","tokenUrl":"@/token","clientId":"c","clientSecret":"client-secret-1","scope":"` + scope + `"}`
		}
		s.handle("/token", grantToken)
		s.flow(list(post("a", auth("sales")), post("b", auth("stock")), post("c", auth("sales"))))
		s.succeeds(`{}`)
		s.succeeds(`{}`)
		s.wantPaths("/token /a /token /b /c /a /b /c")
	})
}

func TestShortPasswordDoesNotDamageAnAnswer(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(list(post("a", `"auth":{"type":"basic","username":"an-api-key","password":"X"}`), post("z", `"body":{"sku":"{{steps.a.body.sku}}"}`)))
		s.answer("/a", http.StatusOK, `{"sku":"XL-1"}`)
		s.succeeds(`{}`)
		s.wantPaths("/a /z")[1].Has("sku", "XL-1")
	})
}

const signedIn = `"headers":{"X-Session":"{{steps.login.body.token | upcase}}"},"auth":{"type":"bearer","token":"{{steps.login.body.token}}"},
	"body":{"token":"{{steps.login.body.token}}","made":"{{steps.made}}"}`

func TestSensitiveResultReachesOnlyLaterRequests(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow(list(post("login", `"sensitive":true`), script("made", "console.log('made-' + 'up'); return 'made-' + 'up'", `"sensitive":true`),
			script("peek", "return Object.keys(context['st' + 'eps'])"), wait("hour", 3600),
			`{"id":"use","type":"http","url":"@/use?t={{steps.login.body.token}}",`+signedIn+`}`))
		s.answer("/login", http.StatusOK, `{"token":"session-token-1"}`)
		s.handle("/use", echo(http.StatusBadRequest))
		execution := s.Send(`{}`)
		s.paused(execution, models.StatusWaiting, 1)
		s.node.Clock.Advance(2 * time.Hour)
		s.ended(execution, models.StatusDeadLetter).Has("steps.0.output", "null", "steps.0.sensitive", "true", "steps.2.output", "[]",
			"request.body", `{"token":"[hidden]","made":"[hidden]"}`, "attempts.1.url", s.at("@/use?t=[hidden]"))
		used := s.wantPaths("/login /use?t=session-token-1")[1].Has("token", "session-token-1", "made", "made-up")
		same(t, "the headers", used.Header.Get("Authorization")+used.Header.Get("X-Session"), "Bearer session-token-1SESSION-TOKEN-1")

		hidden := []string{"session-token-1", "SESSION-TOKEN-1", "made-up"}
		for _, test := range []string{`{}`, `{"dryRun":true,"responses":{"login":{"body":{"token":"session-token-1"}}}}`} {
			lacks(t, "the test's answer", s.Post("/flows/"+flow+"/test", test).Want(http.StatusOK).Body, hidden...)
		}
		s.wantHidden(hidden...)
	})
}

func TestSecondSignInMayGiveTheSameToken(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(list(post("login", `"sensitive":true`), post("again", `"sensitive":true`, `"body":{"t":"{{steps.login.body}}"}`), post("z", `"body":{"t":"{{steps.again.body}}"}`)))
		s.answer("/login", http.StatusOK, "session-token-1")
		s.answer("/again", http.StatusOK, "session-token-1")
		s.succeeds(`{}`)
		s.wantPaths("/login /again /z")[2].Has("t", "session-token-1")
	})
}

func TestSensitiveResultStaysHiddenWhenTheMarkIsDropped(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(list(post("login", `"sensitive":true`), `{"id":"next","type":"stop","outcome":"fail"}`))
		s.answer("/login", http.StatusOK, "session-token-1")
		execution := s.Send(`{}`)
		s.ended(execution, models.StatusDeadLetter)
		s.edit(flow, list(post("login"), note("next", "{{steps.login.body}}"), `{"type":"emit","eventType":"sale.booked","data":{"t":"{{steps.login.body}}"}}`))
		s.ended(s.rearm(execution), models.StatusSuccess).Has("steps.#.type", `["http","log","emit"]`)
		s.wantHidden("session-token-1")
	})
}

func TestSecretInABodyIsReadAnewForEachAttempt(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.secret("key", "first-value")
		flow := s.Flow(s.at("@/a"), `"body":"{\"key\":\"{{secret.key}}\"}"`, `"retryOnFailure":true,"retryDelaysSeconds":[3600]`)
		s.handle("/a", echo(http.StatusBadGateway))
		execution := s.Send(`{}`)
		s.paused(execution, models.StatusRetrying, 1)
		s.secret("key", "second-value")
		s.node.Clock.Advance(2 * time.Hour)
		s.ended(execution, models.StatusDeadLetter).Has("request.body", `{"key":"[hidden]"}`)
		got := s.wantPaths("/a /a")
		same(t, "the values", got[0].Text("key")+got[1].Text("key"), "first-valuesecond-value")
		lacks(t, "the test's answer", s.Post("/flows/"+flow+"/test", `{}`).Want(http.StatusOK).Body, "second-value")
		s.wantHidden("first-value", "second-value")
		s.Do(http.MethodDelete, "/secrets/key", "").Want(http.StatusConflict)
	})
}
