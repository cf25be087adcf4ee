package e2e

import (
	"bytes"
	"net/http"
	"strings"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

func TestEachOutcomeEndsAsTheContractSays(t *testing.T) {
	type answer = func(http.ResponseWriter, *http.Request, rig.Delivery)
	cases := map[string]struct {
		answer answer
		url    string
		fields []string
		status models.Status
		want   []string
	}{
		"a redirect is not followed": {
			answer: func(w http.ResponseWriter, r *http.Request, _ rig.Delivery) {
				http.Redirect(w, r, "/elsewhere", http.StatusFound)
			},
			status: models.StatusDeadLetter, want: []string{"errorCode", "HTTP_STATUS", "attempts.#.responseStatus", "[302,302]"},
		},
		"a huge error is read in part": {
			answer: func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
				w.WriteHeader(http.StatusInternalServerError)
				for chunk, n := bytes.Repeat([]byte("x"), 1<<20), 0; n < 50; n++ {
					if _, err := w.Write(chunk); err != nil {
						return
					}
				}
			},
			status: models.StatusDeadLetter, want: []string{"attempts.#", "2", "attempts.0.responseExcerpt", strings.Repeat("x", 2048)},
		},
		"bytes that are no text": {
			answer: func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) { _, _ = w.Write([]byte{0, 0xff, 0xfe}) },
			status: models.StatusSuccess, want: []string{"attempts.#", "1"},
		},
		"a body that breaks off after a 200": {
			answer: func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
				w.Header().Set("Content-Length", "100")
				_, _ = w.Write([]byte("short"))
			},
			status: models.StatusSuccess,
		},
		"no answer in time": {
			answer: func(_ http.ResponseWriter, r *http.Request, _ rig.Delivery) { <-r.Context().Done() },
			fields: []string{`"timeoutSeconds":1,"retryOnFailure":false`},
			status: models.StatusDeadLetter, want: []string{"errorCode", "TIMEOUT", "error", "The receiver took longer than 1 s to answer."},
		},
		"a dropped connection": {
			answer: func(http.ResponseWriter, *http.Request, rig.Delivery) { panic(http.ErrAbortHandler) },
			status: models.StatusDeadLetter, want: []string{"errorCode", "NETWORK", "attemptCount", "2", "attempts.0.responseStatus", "null"},
		},
		"a line break in a header": {
			fields: []string{`"headers":{"X-Note":"{{trigger.data.note}}"}`},
			status: models.StatusFailed, want: []string{"errorCode", "TEMPLATE_ERROR", "attemptCount", "1", "request", "null"},
		},
		"a body past its limit": {
			fields: []string{`"body":` + rig.Quote("["+strings.Repeat(`"{{trigger.data}}",`, 4500)+"0]")},
			status: models.StatusFailed, want: []string{"errorCode", "TEMPLATE_ERROR", "nodes.2.status", "failed", "nodes.4.status", "skipped"},
		},
		"a condition that cannot be evaluated": {
			fields: []string{`"condition":"data.missing > 1"`},
			status: models.StatusFailed, want: []string{"errorCode", "CONDITION_ERROR", "attemptCount", "0", "nodes.1.status", "failed"},
		},
	}
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		for name, c := range cases {
			t.Run(name, func(t *testing.T) {
				client, receiver := n.Account(name), rig.NewReceiver(t)
				client.T = t
				if c.answer != nil {
					receiver.Answer(c.answer)
				}
				client.Flow(receiver.URL, append([]string{`"retryOnFailure":true,"retryDelaysSeconds":[0]`}, c.fields...)...)
				execution := client.Send(`{"note":"a\r\nb","pad":"` + strings.Repeat("p", 1000) + `"}`)
				client.Await(execution, c.status).Has(c.want...)
				if open := client.Get("/dead-letters").Get("data.#").Int(); (open == 1) != c.status.Undelivered() {
					t.Errorf("%d dead letters are open", open)
				}
				for _, d := range receiver.All() {
					if d.URI != "/" || c.status == models.StatusFailed {
						t.Errorf("the receiver got a request for %s", d.URI)
					}
				}
			})
		}
	})
}

func TestGuardKeepsEveryRequestFromLoopback(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		withShop(t, n, func(_ *testing.T, s *shop) {
			flow := s.flow(`"retryOnFailure":true`)
			s.Await(s.Send(`{}`), models.StatusFailed).Has("errorCode", "BLOCKED_URL", "attemptCount", "1")
			s.Post("/flows/"+flow+"/test", "").Want(http.StatusOK).Has("errorCode", "BLOCKED_URL", "response", "null")

			s.Patch(flow, `{"auth":{"type":"oauth2_client_credentials","tokenUrl":"`+s.receiver.URL+`","clientId":"a","clientSecret":"b-secret"}}`)
			s.Await(s.Send(`{}`), models.StatusFailed).Has("errorCode", "BLOCKED_URL")
			s.wantRequests(0)
		})
	}, func(settings *cli.Settings) { settings.AllowNetwork = nil })
}

func TestDevModeTurnsTheGuardOffAndPagesSaySo(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t), func(settings *cli.Settings) { settings.AllowNetwork, settings.Dev = nil, true })
	withShop(t, n, func(_ *testing.T, s *shop) {
		s.flow()
		s.Await(s.Send(`{}`), models.StatusSuccess)
		for _, page := range []rig.Page{n.Visitor().Get("/docs/api"), n.SignIn(models.RoleMerchant, s.AccountID).Get("/orders"), n.Visitor().Get("/login")} {
			if banner := page.Text(".dev-banner"); !strings.Contains(banner, "The address guard is off") {
				t.Errorf("the banner of %s is %q", page.Path, banner)
			}
		}
	})
}

func TestFailedAttemptsAndFinishedExecutionsAreLogged(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusForbidden)
		s.flow(`"retryOnFailure":true,"retryDelaysSeconds":[0,0]`)
		execution := s.Send(`{}`)
		s.Await(execution, models.StatusDeadLetter)
		s.node.Restart() // lines are written after the commit, and by the stop at the latest
		for message, want := range map[string]int{"attempt failed": 3, "execution finished": 1} {
			if got := strings.Count(s.node.Log.String(), `"msg":"`+message+`","execution_id":"`+execution); got != want {
				t.Errorf("%d lines say %q, want %d", got, message, want)
			}
		}
	})
}

func TestTestSendIsMarkedAndStaysOutOfTheFigures(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			http.Error(w, "unknown "+d.Header.Get("Authorization"), http.StatusGone)
		})
		flow := s.flow(`"preset":"standard","auth":{"type":"bearer","token":"t0ps3cret"}`)
		result := s.Post("/flows/"+flow+"/test", "").Want(http.StatusOK)
		got := s.receiver.Next()
		wantHeaders(t, got, "X-Hookline-Test", "true", "Authorization", "Bearer t0ps3cret")
		result.Has("success", "false", "response.status", "410", "response.body", "unknown Bearer [hidden]\n",
			"request.body", got.Body, "request.headers.Authorization", "Bearer [hidden]")

		execution := result.Text("executionId")
		s.Get("/executions/"+execution).Has("test", "true", "status", "failed")
		s.Post("/executions/"+execution+"/replay", "").Want(http.StatusConflict)
		s.Get("/dead-letters").Has("data.#", "0")
		s.Get("/events").Has("data.#", "0")
		s.Get("/flows/"+flow).Has("enabled", "true")
		if stats, err := s.node.Read().HourlyStats(models.AllAccounts(), flow, 0); err != nil || len(stats) > 0 {
			t.Errorf("the figures are %+v (%v), want none", stats, err)
		}
	})
}
