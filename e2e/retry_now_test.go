package e2e

import (
	"net/http"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

const anHour = `"retryOnFailure":true,"retryDelaysSeconds":[3600,3600]`

func TestRetryAfterHoldsBackTheWholeFlow(t *testing.T) {
	for name, end := range map[string]func(s *shop, flow string){
		"its time":  func(s *shop, _ string) { s.node.Clock.Advance(10 * time.Minute) },
		"retry now": func(s *shop, flow string) { s.Post("/flows/"+flow+"/retry", "").Want(http.StatusAccepted) },
		"a new URL": func(s *shop, flow string) { s.Patch(flow, `{"url":"`+s.receiver.URL+`/new"}`) },
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(_ *testing.T, s *shop) {
				s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
					w.Header().Set("Retry-After", "600")
					w.WriteHeader(http.StatusTooManyRequests)
				})
				flow := s.flow()
				s.Await(s.Send(`{}`), models.StatusDeadLetter)
				s.receiver.AnswerStatus(http.StatusOK)
				second := s.Send(`{}`)
				if wait := time.Until(s.Get("/executions/"+second).Has("status", "waiting").Get("nextAttemptAt").Time()); wait < 5*time.Minute {
					s.t.Errorf("its next attempt is in %v", wait)
				}
				s.node.SignIn(models.RoleSupport, "").Get("/executions/" + second).Has("has asked for a pause")
				s.wantRequests(1)
				end(s, flow)
				s.Await(second, models.StatusSuccess)
			})
		})
	}
}

func TestRetryNowSendsOneExecutionToTheCorrectedURL(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusNotFound)
		flow, right := s.flow(anHour), rig.NewReceiver(s.t)
		first, second, third := s.Send(`{}`), s.Send(`{}`), s.Send(`{}`)
		s.AwaitCount("/executions?status=retrying", 3)
		s.Patch(flow, `{"url":"`+right.URL+`"}`)

		s.Post("/executions/"+first+"/retry", "").Want(http.StatusAccepted)
		s.Await(first, models.StatusSuccess).Has("attemptCount", "2")
		s.Post("/executions/"+first+"/retry", "").Want(http.StatusConflict).Has("error.code", "not_retrying")

		support := s.node.SignIn(models.RoleSupport, "")
		support.Get("/executions/" + second).Has("Then press Retry now.").Submit("Retry now")
		s.Await(second, models.StatusSuccess)
		s.Get("/executions/"+third).Has("status", "retrying")
		support.Get("/flows/" + flow).Submit("Retry now")
		s.Await(third, models.StatusSuccess)
	})
}

func TestRetryingALargeBacklogTriesEachOnceAndLeavesDelaysAlone(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		const count = 600
		s.receiver.AnswerStatus(http.StatusBadGateway)
		flow := s.Post("/flows", `{"name":"Two ways","eventTypes":["*"],`+anHour+`,"steps":[{"type":"condition","if":"data.n < 0",`+
			`"then":[{"type":"delay","seconds":7200}],"else":[{"type":"http","url":"`+s.receiver.URL+`"}]}]}`).Want(http.StatusCreated).Text("id")
		delayed := s.Send(`{"n":-1}`)
		s.PublishMany(count, numbered)
		settled := func(requests int) {
			s.receiver.Await(requests)
			s.node.Until("all to wait for a time", func() bool {
				gates, err := s.node.Read().Gates(models.AllAccounts(), []string{flow})
				return err == nil && gates[flow].Retrying == count+1
			})
		}
		settled(count)
		due := s.Get("/executions/" + delayed).Text("nextAttemptAt")
		s.Post("/flows/"+flow+"/retry", "").Want(http.StatusAccepted).Has("count", "600")
		settled(2 * count)
		s.wantRequests(2 * count)
		s.Get("/executions/"+delayed).Has("nextAttemptAt", due)
	})
}
