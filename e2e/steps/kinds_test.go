package steps

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestConditionTakesOneListAndASkippedStepReadsAsMissing(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(
			`{"id":"big","type":"condition","if":"data.total > 100","then":[`+post("yes")+`],"else":[`+note("no", "Only {{trigger.data.total}}")+`]}`,
			post("z", `"body":{"yes":"{{steps.yes.status}}"}`)))
		s.succeeds(`{"total":100.5}`).Has("steps.#.id", `["big","yes","z"]`)
		s.succeeds(`{"total":7}`).Has("steps.#.id", `["big","no","z"]`, "steps.1.output.message", "Only 7")
		s.ended(s.Send(`{}`), models.StatusFailed).Has("errorCode", "CONDITION_ERROR", "steps.#.status", `["failed"]`)
		got := s.wantPaths("/yes /z /z")
		same(t, "the bodies", got[1].Body+got[2].Body, `{"yes":200}{"yes":null}`)
	})
}

func TestStopEndsTheExecution(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(list(
			`{"type":"condition","if":"data.ok","then":[{"type":"stop"}],"else":[{"id":"no","type":"stop","outcome":"fail","message":"No stock of {{trigger.data.sku}}"}]}`,
			post("never")))
		s.succeeds(`{"ok":true}`).Has("steps.#.type", `["condition","stop"]`, "attempts", "[]", "request", "null")
		s.ended(s.Send(`{"ok":false,"sku":"A"}`), models.StatusDeadLetter).Has("errorCode", "STOPPED", "error", "No stock of A")
		s.Get("/dead-letters").Has("data.#.stepId", `["no"]`, "data.0.errorCode", "STOPPED")
		s.wantPaths("")
	})
}

func TestEachSendsItsItemsInTurn(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(each("lines", "trigger.data.lines",
			each("extras", "item.extras", post("extra", `"body":{"v":"{{item}}{{index}}"}`)),
			post("line", `"body":{"v":"{{item.sku}}{{index}}","extra":"{{steps.extra.status}}"}`)), post("z")))
		s.succeeds(`{"lines":[{"sku":"A","extras":["x","y"]},{"sku":"B"}]}`).Has("steps.#.indexes", "[[],[0],[0,0],[0,1],[0],[1],[1],[]]")
		got := s.wantPaths("/extra /extra /line /line /z")
		same(t, "the bodies", got[0].Body+got[1].Body+got[2].Body+got[3].Body, `{"v":"x0"}{"v":"y1"}{"v":"A0","extra":200}{"v":"B1","extra":null}`)

		s.succeeds(`{}`).Has("steps.#.id", `["lines","z"]`)
		says(t, s.ended(s.Send(`{"lines":7}`), models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR").Text("error"), "not a list")
	})
}

func items(n int) string { return `{"lines":[` + strings.Repeat("1,", n-1) + `1]}` }

func TestEachTakesAThousandItemsAndNoMore(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(each("lines", "trigger.data.lines", note("n", "{{index}}")), post("z")))
		execution := s.Send(items(1000))
		s.receiver.Next()
		s.ended(execution, models.StatusSuccess).Has("steps.#", "1002", "steps.1000.output.message", "999")
		says(t, s.ended(s.Send(items(1001)), models.StatusFailed).Text("error"), "1,000")
	})
}

func TestEachRequestHasAnIDThatItsRetriesKeep(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		const body = `"body":{"event":"{{trigger.event.id}}","execution":"{{execution.id}}","script":"{{steps.row}}"}`
		s.flow(each("lines", "trigger.data.lines",
			script("row", "return context.trigger.event.id"), post("a", body, `"signature":"standard"`)), `"retryOnFailure":true,"retryDelaysSeconds":[0]`)
		s.handle("/a", func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			if d.Header.Get("X-Hookline-Attempt") == "1" {
				w.WriteHeader(http.StatusBadGateway)
			}
		})
		shown := s.succeeds(items(3))
		execution, seen := shown.Text("id"), map[string]int{}
		for i, d := range s.wantPaths("/a /a /a /a /a /a") {
			id := shown.Get(`steps.#(id=="a")#.requestId`).Array()[i/2].Str
			d.Has("event", id, "script", id, "execution", execution)
			same(t, "the id headers", d.Header.Get(idHeader)+d.Header.Get("Webhook-Id"), id+id)
			s.Get("/executions/"+id).Has("id", execution)
			seen[id]++
		}
		if len(seen) != 3 || s.receiver.Next().Text("event") != execution {
			t.Errorf("the ids of %s are %v", execution, seen)
		}
		for id := range seen {
			s.node.Account("Other").Do(http.MethodGet, "/executions/"+id, "").Want(http.StatusNotFound)
		}
	})
}

func TestWebhookStepIsSignedLikeFire(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(post("plain"), `{"type":"webhook","url":"@/signed"}`))
		shown := s.succeeds(`{"n":1}`)
		got := s.wantPaths("/plain /signed")
		got[1].Has("data.n", "1", "event.id", shown.Text("steps.1.requestId"))
		if got[0].Header.Get("X-Fire-Signature") != "" || got[1].Header.Get("X-Fire-Signature") == "" {
			t.Errorf("the headers are %v and %v", got[0].Header, got[1].Header)
		}
		for name, values := range got[1].Header {
			lacks(t, name, values[0], shown.Text("id"))
		}
	})
}

func TestDelayWaitsWithoutASlotAndDoesNotExpire(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(post("a"), wait("month", 30*86400), wait("more", 10*86400), post("z")), `"maxConcurrency":1`)
		first, second := s.Send(`{}`), s.Send(`{}`)
		s.paused(second, models.StatusWaiting, 1)
		shown := s.paused(first, models.StatusWaiting, 1).Has("steps.#.status", `["success","waiting"]`)
		if got := shown.Get("nextAttemptAt").Time().Sub(shown.Get("steps.1.startedAt").Time()); got.Round(time.Second) != 30*day {
			t.Errorf("the delay is %v", got)
		}
		s.Get("/executions?status=waiting").Has("data.#", "2")

		s.node.Age(31 * day)
		for _, execution := range []string{first, second} {
			s.Until("/executions/"+execution, func(a rig.Answer) bool { return a.Text("steps.2.status") == "waiting" })
		}
		s.node.Age(9 * day)
		s.wantPaths("/a /a")
		s.node.Age(2 * day)
		s.ended(first, models.StatusSuccess).Has("steps.#.id", `["a","month","more","z"]`)
		s.ended(second, models.StatusSuccess)
	})
}

func TestDelayUntilATimeOfTheEvent(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(`{"type":"delay","until":"{{trigger.data.at}}"}`)
		in := func(d time.Duration) string { return `{"at":"` + s.node.Clock.Now().Add(d).Format(time.RFC3339) + `"}` }
		s.succeeds(in(-day))
		says(t, s.ended(s.Send(in(31*day)), models.StatusFailed).Text("error"), "30 days")
		s.ended(s.Send(`{"at":"soon"}`), models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR")
		execution := s.Send(in(time.Hour))
		s.paused(execution, models.StatusWaiting, 0)
		s.node.Clock.Advance(time.Hour + time.Second)
		s.ended(execution, models.StatusSuccess).Has("steps.#.status", `["success"]`)
	})
}
