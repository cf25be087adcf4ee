package steps

import (
	"net/http"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestRestartRepeatsOnlyTheRequestInFlight(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(post("a"), emit("sale.booked"), each("lines", "trigger.data.lines",
			script("dice", "return Math.random()"), post("b", `"body":{"dice":"{{steps.dice}}","a":"{{steps.a.body.n}}","i":"{{index}}","id":"{{trigger.event.id}}"}`))))
		s.answer("/a", http.StatusOK, `{"n":7}`)
		release := s.hang("/b")
		execution := s.Send(items(2))
		s.receiver.Await(2)
		s.Get("/executions/"+execution).Has("status", "running", "steps.#.status", `["success","success","success","success","running"]`)
		s.node.Restart()
		s.receiver.Await(3)
		release()
		s.ended(execution, models.StatusSuccess).Has("steps.#.id", `["a","emit","lines","dice","b","dice","b"]`, "attempts.#", "3")
		got := s.wantPaths("/a /b /b /b")
		same(t, "the repeat", got[2].Body+got[2].Header.Get(idHeader), got[1].Body+got[1].Header.Get(idHeader))
		got[3].Has("a", "7", "i", "1")
		s.Get("/events?type=sale.booked").Has("data.#", "1")
	})
}

func TestAnotherNodeFinishesWhatOneBegan(t *testing.T) {
	t.Parallel()
	s := newShop(t, rig.Start(t, rig.Postgres(t)))
	s.flow(list(post("a", `"sensitive":true`), wait("hour", 3600), post("z", `"body":{"token":"{{steps.a.body}}"}`)))
	s.answer("/a", http.StatusOK, "a-token")
	execution := s.Send(`{}`)
	s.paused(execution, models.StatusWaiting, 1)
	peer := s.node.Peer()
	rig.Must(t, s.node.Stop())
	s.node.Clock.Advance(2 * time.Hour)
	s.Via(peer.URL.String()).Await(execution, models.StatusSuccess)
	s.wantPaths("/a /z")[1].Has("token", "a-token")
}

func TestExecutionKeepsItsRevisionButTakesTodaysAddress(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow(list(wait("hour", 3600), post("a", `"body":{"v":1}`), post("gone", `"headers":{"X-Era":"old"}`)))
		execution := s.Send(`{}`)
		s.paused(execution, models.StatusWaiting, 0)
		s.edit(flow, list(post("new"), `{"id":"a","type":"http","url":"@/moved","body":{"v":2},"auth":{"type":"bearer","token":"todays-token"}}`))
		s.node.Clock.Advance(2 * time.Hour)
		s.ended(execution, models.StatusSuccess).Has("steps.#.id", `["hour","a","gone"]`)
		got := s.wantPaths("/moved /gone")
		same(t, "the requests", got[0].Body+got[0].Header.Get("Authorization")+got[1].Header.Get("X-Era"), `{"v":1}Bearer todays-tokenold`)
	})
}

func TestFlowChangesBetweenOneRequestAndStepsUnderItsExecutions(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.Flow(s.at("@/lone"), `"retryOnFailure":true,"retryDelaysSeconds":[3600]`)
		s.answer("/lone", http.StatusBadGateway, "")
		lone := s.Send(`{}`)
		s.paused(lone, models.StatusRetrying, 1)
		s.edit(flow, list(wait("hours", 3*3600), post("a"))).Has("url", "")
		stepped := s.Send(`{}`)
		s.paused(stepped, models.StatusWaiting, 0)

		s.answer("/lone", http.StatusOK, "")
		s.node.Clock.Advance(2 * time.Hour)
		s.ended(lone, models.StatusSuccess).Has("steps", "null")

		s.Do(http.MethodPatch, "/flows/"+flow, s.at(`{"url":"@/batch"}`)).Want(http.StatusBadRequest).Has("error.field", "url")
		s.Patch(flow, s.at(`{"url":"@/batch","steps":null,"batch":{"windowMs":1}}`)).Has("steps", "null")
		s.node.Clock.Advance(2 * time.Hour)
		s.ended(stepped, models.StatusSuccess).Has("steps.#.id", `["hours","a"]`)
		s.succeeds(`{}`)
		s.wantPaths("/lone /lone /a /batch")
	})
}

func TestRearmResumesWithACorrectedScript(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		steps := func(body, version string) string {
			return list(post("a"), each("lines", "trigger.data.lines", script("row", body), post("b", `"body":{"row":"{{steps.row}}","v":`+version+`}`)))
		}
		flow := s.flow(steps("if (context.index == 1)\nthrow new Error('no tax');\nreturn context.index", "1"), `"retryOnFailure":true`)
		execution := s.Send(items(3))
		says(t, s.ended(execution, models.StatusFailed).Has("errorCode", "SCRIPT_ERROR").Text("error"), "line 3", "no tax")
		s.Get("/dead-letters").Has("data.#.stepId", `["row"]`)
		s.ended(s.rearm(execution), models.StatusFailed)

		s.edit(flow, steps("return context.index + context.steps.a.status", "2"))
		s.ended(s.rearm(execution), models.StatusSuccess).Has("steps.#.id", `["a","lines","row","b","row","b","row","b"]`, "errorCode", "null")
		got := s.wantPaths("/a /b /b /b")
		same(t, "the rows", got[1].Body+got[2].Body+got[3].Body, `{"row":0,"v":1}{"row":201,"v":2}{"row":202,"v":2}`)
		s.Get("/dead-letters").Has("data.#", "0")
	})
}

func TestRearmKeepsTheBytesThatWereSentAndReplayStartsAnew(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		steps := func(version string) string {
			body := `"body":{"v":` + version + `}`
			return list(post("a", body), post("b", body, `"statusRoutes":[{"statusCode":5,"steps":[`+post("chat")+`]}]`), post("z", body))
		}
		flow := s.flow(steps("1"))
		s.answer("/b", http.StatusBadGateway, "")
		execution := s.Send(`{}`)
		s.ended(execution, models.StatusDeadLetter)
		s.edit(flow, steps("2"))
		s.ended(s.rearm(execution), models.StatusDeadLetter)
		s.edit(flow, steps("3"))
		s.answer("/b", http.StatusOK, "")
		s.ended(s.rearm(execution), models.StatusSuccess).Has("steps.#.id", `["a","chat","chat","b","z"]`)
		s.ended(s.Post("/executions/"+execution+"/replay", "").Want(http.StatusAccepted).Text("id"), models.StatusSuccess)

		versions, seen := "", map[string]bool{}
		got := s.wantPaths("/a /b /chat /b /chat /b /z /a /b /z")
		for _, d := range got {
			versions, seen[d.Header.Get(idHeader)] = versions+d.Text("v"), true
		}
		same(t, "the versions", versions, "11113333")
		if same(t, "the id", got[5].Header.Get(idHeader), got[1].Header.Get(idHeader)); len(seen) != 8 {
			t.Errorf("the requests had %d ids, want 8", len(seen))
		}
	})
}

func TestRearmTakesACorrectedBodyThatNobodyHasSeen(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(list(post("a"), post("b", `"body":{"n":"{{trigger.data.n | times: 2}}"}`, `"statusRoutes":[{"statusCode":0,"steps":[`+post("no")+`]}]`)))
		execution := s.Send(`{"n":"many"}`)
		s.ended(execution, models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR")
		s.edit(flow, list(post("a"), post("b", `"body":{"n":"{{trigger.data.n}}"}`)))
		s.ended(s.rearm(execution), models.StatusSuccess)
		s.wantPaths("/a /b")[1].Has("n", "many")
	})
}

func TestOrderedFlowHoldsAnEntityThroughADelay(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(list(`{"type":"http","url":"@/a{{trigger.data.n}}"}`, `{"type":"condition","if":"data.n == 1","then":[`+wait("hour", 3600)+`]}`,
			`{"type":"http","url":"@/z{{trigger.data.n}}"}`), `"ordered":true`)
		s.paused(s.Send(`{"orderId":"A","n":1}`), models.StatusWaiting, 1)
		behind := s.Send(`{"orderId":"A","n":2}`)
		s.succeeds(`{"orderId":"B","n":3}`)
		s.node.Clock.Advance(2 * time.Hour)
		s.ended(behind, models.StatusSuccess)
		s.wantPaths("/a1 /a3 /z3 /z1 /a2 /z2")
	})
}

func TestDisabledFlowStopsBetweenSteps(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(list(post("a"), post("z", `"body":{"a":"{{steps.a.status}}"}`)))
		release := s.hang("/a")
		execution := s.Send(`{}`)
		s.receiver.Next()
		s.Patch(flow, `{"enabled":false}`)
		release()
		s.Await(execution, models.StatusWaiting).Has("steps.#.id", `["a"]`, "nextAttemptAt", "null")
		s.wantPaths("/a")

		s.node.Age(31 * day)
		s.Get("/dead-letters").Has("data.0.errorCode", "EXPIRED", "data.0.stepId", "z")
		s.Patch(flow, `{"enabled":true}`)
		s.ended(s.rearm(execution), models.StatusSuccess)
		s.wantPaths("/a /z")[1].Has("a", "200")
	})
}

func TestDeletedFlowSendsNoFurtherStep(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(list(`{"type":"condition","if":"data.wait","then":[`+wait("hour", 3600)+`]}`, post("a"), post("z")))
		release := s.hang("/a")
		delayed, running := s.Send(`{"wait":true}`), s.Send(`{"wait":false}`)
		s.paused(delayed, models.StatusWaiting, 0)
		s.receiver.Next()
		s.Do(http.MethodDelete, "/flows/"+flow, "")
		release()
		s.ended(delayed, models.StatusCancelled)
		s.ended(running, models.StatusCancelled)
		s.wantPaths("/a")
	})
}

func TestRateCountsEveryRequestAndNoOtherStep(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(list(post("a"), script("s", "return 1"), post("z"), script("last", "return 2")), `"ratePerSecond":0.001`)
		execution := s.Send(`{}`)
		s.Until("/executions/"+execution, func(a rig.Answer) bool { return a.Text("status") == "waiting" && a.Text("steps.1.status") == "success" })
		s.wantPaths("/a")
		s.node.Clock.Advance(1000 * time.Second)
		s.ended(execution, models.StatusSuccess)
	})
}

func TestRetentionDeletesStepsWithTheirExecution(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(each("lines", "trigger.data.lines", note("a", "x"), note("b", "x"), note("c", "x")), post("z"), emit("sale.booked")))
		// Together they have more steps than one transaction deletes.
		s.Send(items(900))
		s.Send(items(900))
		s.AwaitCount("/executions?status=success", 2)
		if left := s.node.Rows("step_runs") + s.node.Rows("emit_counts"); left != 2*2704 {
			t.Errorf("%d rows are stored", left)
		}
		s.node.Age(31 * day)
		if left := s.node.Rows("step_runs") + s.node.Rows("emit_counts") + s.node.Rows("events"); left != 0 {
			t.Errorf("%d rows are left", left)
		}
	})
}

func TestStepThatAlwaysFailsDisablesItsFlow(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		for name, failing := range map[string]string{"request": post("bad"), "script": script("bad", "throw 1")} {
			s.run(name, func(t *testing.T, s *shop) {
				s.answer("/bad", http.StatusBadGateway, "")
				flow := s.flow(list(post("a"), `{"type":"condition","if":"data.bad","then":[`+failing+`]}`), `"autoDisable":{"failures":3,"afterSeconds":0}`)
				for _, bad := range []string{"true", "true", "false", "true", "true", "true"} {
					s.Get("/flows/"+flow).Has("enabled", "true")
					s.Until("/executions/"+s.Send(`{"bad":`+bad+`}`), func(a rig.Answer) bool { return a.Text("endedAt") != "" })
				}
				s.Get("/flows/"+flow).Has("enabled", "false")
				stats, err := s.node.Read().FlowStats(models.AllAccounts(), []string{flow}, 0)
				if err != nil || stats[flow].Failures != 5 {
					t.Errorf("the figures are %+v (%v)", stats, err)
				}
			})
		}
	})
}
