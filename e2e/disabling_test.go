package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestDisabledFlowCollectsAndThenSendsOldestFirst(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		flow := s.flow(`"maxConcurrency":1,"retryOnFailure":true,"retryDelaysSeconds":[600]`)
		s.awaitRetry(s.Send(numbered(0)), 1)
		s.receiver.AnswerStatus(http.StatusOK).Next()
		s.Patch(flow, `{"enabled":false}`).Has("disabledReason", "manual")
		s.node.Clock.Advance(time.Hour)
		for n := 1; n < 4; n++ {
			s.Send(numbered(n))
		}
		s.Get("/executions").Has("data.#.status", `["waiting","waiting","waiting","retrying"]`)

		s.Patch(flow, `{"enabled":true}`).Has("disabledReason", "null")
		for n := range 4 {
			s.receiver.Next().Has("data.n", fmt.Sprint(n))
		}
	})
}

func TestDiscardedBacklogIsNeverSent(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"enabled":false`)
		s.PublishMany(1000, numbered)
		last := s.PublishMany(300, numbered).Text("data.299.executionIds.0")
		s.Patch(flow, `{"enabled":true,"discardBacklog":true}`)
		s.Await(s.Send(`"new"`), models.StatusSuccess)
		s.Await(last, models.StatusCancelled)
		s.Get("/executions?status=waiting").Has("data.#", "0")
		s.wantRequests(1)
	})
}

func TestDeletingAFlowCancelsWhatWaitsAndKeepsItsHistory(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		answers := s.receiver.Hang()
		flow := s.flow(`"maxConcurrency":1,"retryOnFailure":true,"retryClientErrors":false`)
		dead := s.Send(`{}`)
		answers <- http.StatusBadRequest
		s.Await(dead, models.StatusDeadLetter).Has("attemptCount", "1")
		running, waiting := s.Send(`{}`), s.Send(`{}`)

		s.Do(http.MethodDelete, "/flows/"+flow, "").Want(http.StatusNoContent)
		s.Get("/executions/"+waiting).Has("status", "cancelled")
		answers <- http.StatusInternalServerError
		s.Await(running, models.StatusCancelled)
		for _, action := range []string{"replay", "rearm"} {
			s.Post("/executions/"+dead+"/"+action, "").Want(http.StatusConflict).Has("error.code", "flow_deleted")
		}
		s.AwaitReplay(s.Post("/dead-letters/replay", "").Want(http.StatusAccepted).Text("id")).Has("done", "0", "skipped", "1")
		s.Do(http.MethodDelete, "/dead-letters/"+dead, "").Want(http.StatusNoContent)
	})
}

func TestGoneDisablesTheFlowAndAlerts(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		chat := rig.NewReceiver(t)
		s.Flow(chat.URL, `"eventTypes":["webhook.*"],"maxConcurrency":1`)
		s.receiver.AnswerStatus(http.StatusGone)
		flow := s.flow(`"preset":"fanfare"`)
		execution := s.Send(`{}`)
		s.Await(execution, models.StatusDeadLetter).Has("attemptCount", "1")
		s.Get("/flows/"+flow).Has("enabled", "false", "disabledReason", "gone")
		s.Get("/executions/"+s.Send(`{}`)).Has("status", "waiting")

		chat.Next().Has("event.type", "webhook.delivery.failed", "data.endpointId", flow, "data.endpointUrl", s.receiver.URL, "data.eventId", execution,
			"data.eventType", "order.completed", "data.retryCount", "0", "data.lastError", "The receiver answered 410 Gone.", "data.willRetry", "false")
		chat.Next().Has("event.type", "webhook.endpoint.disabled", "data.endpointId", flow, "data.reason", "gone")
	})
}

func TestAutoDisableNeedsBothManyFailuresAndSevenDays(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"preset":"fanfare","retryOnFailure":false`)
		dead := 0
		fail := func(n int, wantEnabled string) {
			s.t.Helper()
			s.receiver.AnswerStatus(http.StatusInternalServerError)
			s.PublishMany(n, numbered)
			dead += n
			s.AwaitCount("/dead-letters?limit=500", dead)
			s.Get("/flows/"+flow).Has("enabled", wantEnabled)
		}
		fail(120, "true")
		s.node.Clock.Advance(7*24*time.Hour - time.Hour)
		fail(1, "true")

		// A success starts the run again.
		s.receiver.AnswerStatus(http.StatusOK)
		s.Await(s.Send(`{}`), models.StatusSuccess)
		fail(1, "true")
		s.node.Clock.Advance(7*24*time.Hour + time.Second)
		fail(98, "true")
		fail(1, "false")
		s.Get("/events?type=webhook.endpoint.disabled").Has("data.#.data.reason", `["failures"]`)

		s.Patch(flow, `{"enabled":true}`)
		fail(1, "true")
	})
}

func TestDegradedAndRecoveredComeOncePerEpisode(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow()
		attempt := func(status, n int, degraded, recovered string) {
			t.Helper()
			s.receiver.AnswerStatus(status)
			s.PublishMany(n, numbered)
			s.AwaitCount("/executions?status=running", 0)
			rig.Must(t, s.node.Dispatcher.Sweep(t.Context()))
			s.Get("/events?type=webhook.endpoint.degraded").Has("data.#", degraded)
			s.Get("/events?type=webhook.endpoint.recovered").Has("data.#", recovered)
		}
		attempt(http.StatusInternalServerError, 3, "0", "0")
		attempt(http.StatusOK, 16, "0", "0")
		attempt(http.StatusOK, 1, "1", "0")
		s.Get("/events?type=webhook.endpoint.degraded").Has("data.0.data", `{"endpointId":"`+flow+`","failed":3,"total":20}`)
		attempt(http.StatusInternalServerError, 1, "1", "0")
		attempt(http.StatusOK, 19, "1", "1")
		attempt(http.StatusInternalServerError, 1, "2", "1")
	})
}

func TestFailedAlertRaisesNoFurtherAlert(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		chat := rig.NewReceiver(t)
		answers := chat.Hang()
		chatFlow := s.Flow(chat.URL, `"eventTypes":["webhook.delivery.failed"],"disableOnGone":true`)
		s.flow(`"condition":"data.missing"`)
		s.PublishMany(25, numbered)
		chat.Await(25)
		for range 25 {
			answers <- http.StatusGone
		}
		s.AwaitCount("/dead-letters?flowId="+chatFlow, 25)
		rig.Must(t, s.node.Dispatcher.Sweep(t.Context()))
		s.Get("/flows/"+chatFlow).Has("disabledReason", "gone")
		s.Get("/events?limit=500").Has("data.#", "50")
	})
}
