package e2e

import (
	"net/http"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestReplayAndRearmRefuseTheWrongStatus(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		answers := s.receiver.Hang()
		s.flow()
		execution := s.Send(`{}`)
		s.Post("/executions/"+execution+"/replay", "").Want(http.StatusConflict)
		s.Post("/executions/"+execution+"/rearm", "").Want(http.StatusConflict)
		close(answers)
		s.Await(execution, models.StatusSuccess)
		s.Post("/executions/"+execution+"/rearm", "").Want(http.StatusConflict)
		s.Do(http.MethodDelete, "/dead-letters/"+execution, "").Want(http.StatusNotFound)
		s.receiver.Next()
		for _, attempt := range []string{"2", "3"} {
			s.Post("/executions/"+execution+"/replay", "").Want(http.StatusAccepted)
			s.receiver.Next().Has("_meta.attempt", attempt)
		}
	})
}

func TestDeadLetterIsSentAgainWithoutMatching(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"condition":"data.missing > 1"`)
		replayed, rearmed := s.Send(`{}`), s.Send(`{}`)
		s.Patch(flow, `{"eventTypes":["something.else"]}`)
		s.Await(s.Post("/executions/"+replayed+"/replay", "").Want(http.StatusAccepted).Text("id"), models.StatusSuccess)
		s.Post("/executions/"+rearmed+"/rearm", "").Want(http.StatusAccepted)
		s.Await(rearmed, models.StatusSuccess)
	})
}

func TestRearmUsesTheMendedTemplateWhenNothingWasSent(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"headers":{"X-Note":"{{trigger.data}}"},"body":"1"`)
		execution := s.Send(`"a\nb"`)
		s.Await(execution, models.StatusFailed)
		s.Patch(flow, `{"headers":{},"body":"2"}`)
		s.Post("/executions/"+execution+"/rearm", "").Want(http.StatusAccepted)
		s.receiver.Next().Has("@this", "2")
	})
}

func TestBulkReplaySendsEachDeadLetterOnceWhenManyAsk(t *testing.T) {
	onEveryNode(t, func(t *testing.T, s *shop, clients []*rig.Client) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		flow, other := s.flow(), s.flow(`"condition":"data.n == 0"`)
		s.PublishMany(250, numbered)
		s.AwaitCount("/dead-letters?limit=500", 251)

		// The receiver still fails, so the replays' own dead letters must not be taken in turn.
		s.Patch(flow, `{"enabled":false}`)
		replays := make([]string, 3)
		rig.Together(3, func(i int) {
			replays[i] = clients[i%len(clients)].Post("/dead-letters/replay", `{"flowId":"`+flow+`","errorCode":"HTTP_STATUS"}`).Text("id")
		})
		s.Patch(flow, `{"enabled":true}`)
		var done int64
		for _, replay := range replays {
			done += s.AwaitReplay(replay).Has("status", "completed").Get("done").Int()
		}
		s.AwaitCount("/dead-letters?limit=500&flowId="+flow, 250)
		s.Get("/executions?flowId="+other).Has("data.#", "1")
		if s.wantRequests(501); done != 250 {
			t.Errorf("the replays did %d between them, want 250", done)
		}
	})
}

func TestBulkReplayTakesOnlyTheDeadLettersOfItsWindow(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		s.flow()
		var failedAt []string
		for i := range 3 {
			failedAt = append(failedAt, s.Await(s.Send(numbered(i)), models.StatusDeadLetter).Text("failedAt"))
			s.receiver.Next()
			s.node.Clock.Advance(time.Second)
		}
		s.receiver.AnswerStatus(http.StatusOK)
		replay := s.Post("/dead-letters/replay", `{"startTime":"`+failedAt[1]+`","endTime":"`+failedAt[2]+`"}`).Want(http.StatusAccepted)
		s.AwaitReplay(replay.Text("id")).Has("total", "1", "done", "1")
		s.receiver.Next().Has("data.n", "1")
		s.Get("/dead-letters").Has("data.#.failedAt", `["`+failedAt[2]+`","`+failedAt[0]+`"]`)
	})
}

func TestBulkRearmAndDismissActOnASelection(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		s.flow()
		ids := []string{s.Send(`0`), s.Send(`1`), s.Send(`2`)}
		s.AwaitCount("/dead-letters", 3)
		s.receiver.AnswerStatus(http.StatusOK)
		for i, action := range []models.ReplayAction{models.ActionRearm, models.ActionDismiss} {
			replay, err := s.node.Dispatcher.ResolveDeadLetters(t.Context(), models.Actor{Name: "support", Role: models.RoleSupport},
				action, models.DeadLetterFilter{ExecutionIDs: ids[i : i+1]})
			rig.Must(t, err)
			s.AwaitCount("/dead-letters", 2-i)
			if replay.Total != 1 {
				t.Errorf("%s counted %d, want 1", action, replay.Total)
			}
		}
		s.Await(ids[0], models.StatusSuccess)
		s.Get("/executions/"+ids[1]).Has("status", "dead-letter")
		groups, err := s.node.Read().DeadLetterGroups(models.OfAccount(s.AccountID), models.DeadLetterFilter{}, 10)
		if err != nil || len(groups) != 1 || groups[0].Total != 1 || groups[0].ResponseStatus != 500 {
			t.Errorf("the groups are %+v (%v), want one with one letter", groups, err)
		}
	})
}

func TestWindowReplaySendsWhatTheFlowMatchesToday(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		at := func(published rig.Answer) string {
			s.node.Clock.Advance(time.Second)
			return s.Get("/events/" + published.Text("id")).Text("createdAt")
		}
		bystander := s.Flow(rig.NewReceiver(t).URL)
		at(s.Publish("order.completed", `{"n":1}`))
		start := at(s.Publish("order.completed", `{"n":2}`))
		at(s.Publish("order.completed", `{"n":-3}`))
		at(s.Publish("order.cancelled", `{"n":4}`))
		flow := s.flow(`"condition":"data.n > 0","maxConcurrency":1`)
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		failed := s.Publish("order.completed", `{"n":5}`)
		s.AwaitCount("/dead-letters", 1)
		at(failed)
		s.receiver.AnswerStatus(http.StatusOK).Next()
		end := at(s.Publish("order.completed", `{"n":6}`))
		s.receiver.Next()

		replay := func(options, wantTotal string) {
			t.Helper()
			id := s.Post("/webhooks/"+flow+"/replay", "{"+options+"}").Want(http.StatusAccepted).Has("total", wantTotal).Text("id")
			s.AwaitReplay(id).Has("status", "completed", "total", wantTotal, "done", wantTotal)
		}
		replay(`"startTime":"`+start+`","endTime":"`+end+`","eventTypes":["order.completed"]`, "2")
		s.receiver.Next().Has("data.n", "2", "_meta.attempt", "1")
		s.receiver.Next().Has("data.n", "5", "_meta.attempt", "2")
		s.Get("/dead-letters").Has("data.#", "0")

		replay(allTime+`,"onlyMissing":true`, "2")
		s.receiver.Next().Has("data.n", "1")
		s.receiver.Next().Has("data.n", "4")
		s.Get("/executions?flowId="+bystander).Has("data.#", "6")
	})
}

func TestWindowReplaySurvivesARestartWithoutDoubling(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		for range 2 {
			s.PublishMany(1000, numbered)
		}
		flow := s.flow(`"enabled":false`)
		replay := s.Post("/flows/"+flow+"/replay", "{"+allTime+"}").Want(http.StatusAccepted).Text("id")
		s.Until("/replays/"+replay, func(a rig.Answer) bool { return a.Get("done").Int() > 0 })
		s.node.Restart()
		s.AwaitReplay(replay).Has("total", "2000", "done", "2000")
		if backlog, err := s.node.Read().TrueCounts(flow); err != nil || backlog.Waiting != 2000 {
			t.Errorf("the backlog is %+v (%v), want 2000 waiting", backlog, err)
		}
	})
}
