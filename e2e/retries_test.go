package e2e

import (
	"net/http"
	"strconv"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestEachPresetRunsItsWholeSchedule(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fields  string
		seconds []int
	}{
		"fire":             {`"preset":"fire"`, nil},
		"fire with two":    {`"retryOnFailure":true`, []int{1, 2}},
		"fire with five":   {`"retryOnFailure":true,"retryCount":5`, []int{1, 2, 4, 8, 8}},
		"fanfare":          {`"preset":"fanfare"`, []int{60, 300, 1800, 7200, 21600, 43200, 86400}},
		"firecom":          {`"preset":"firecom"`, []int{60, 60, 60, 60, 60}},
		"partner":          {`"preset":"partner"`, []int{1, 30, 300}},
		"standard webhook": {`"preset":"standard"`, []int{5, 300, 1800, 7200, 18000, 36000, 50400, 72000, 86400}},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s *shop) {
				// Each attempt is held until the test has seen the retry before it.
				answers := s.receiver.Hang()
				s.flow(c.fields)
				execution := s.Send(`{"z":1,"a":2}`)
				first := s.receiver.Next()
				for i, seconds := range c.seconds {
					answers <- http.StatusForbidden
					s.skipRetry(execution, i+1, time.Duration(seconds)*time.Second)
					again := s.receiver.Next()
					wantHeaders(t, again, "X-Hookline-Attempt", strconv.Itoa(i+2), "X-Hookline-Execution-Id", first.Header.Get("X-Hookline-Execution-Id"))
					if again.Body != first.Body {
						t.Errorf("attempt %d sent %s, want %s", i+2, again.Body, first.Body)
					}
				}
				answers <- http.StatusForbidden
				s.Await(execution, models.StatusDeadLetter).Has("attemptCount", strconv.Itoa(len(c.seconds)+1))
				s.wantRequests(len(c.seconds) + 1)
			})
		})
	}
}

func TestRetryWaitsOutItsDelayAndSurvivesARestart(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusBadGateway)
		s.flow(`"retryOnFailure":true,"retryDelaysSeconds":[600]`)
		execution := s.Send(`{}`)
		s.awaitRetry(execution, 1)
		due := s.Get("/executions/" + execution).Get("nextAttemptAt").Time()
		s.node.Restart()

		s.receiver.AnswerStatus(http.StatusOK)
		s.node.Clock.Set(due.Add(-400 * time.Millisecond))
		rig.Must(t, s.node.Dispatcher.Sweep(t.Context()))
		if started := s.Await(execution, models.StatusSuccess).Get("attempts.1.startedAt").Time(); started.Before(due) {
			t.Errorf("the retry started at %v, before %v", started, due)
		}
	})
}

func TestRetryKeepsBodyAfterFlowEditButTakesNewURLAndCredentials(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		s.secret("token", "first-token")
		flow := s.flow(`"retryOnFailure":true,"retryDelaysSeconds":[600],"auth":{"type":"bearer","token":"{{secret.token}}"}`)
		execution := s.Send(`{"z":1,"a":2}`)
		first := s.receiver.Next()

		s.Patch(flow, `{"name":"Renamed","body":"{\"new\":\"{{trigger.data.z}}\"}","url":"`+s.receiver.URL+`/moved"}`)
		s.secret("token", "second-token")
		s.skipRetry(execution, 1, 10*time.Minute)
		s.Await(execution, models.StatusDeadLetter)
		s.receiver.AnswerStatus(http.StatusOK)
		s.Post("/executions/"+execution+"/rearm", "").Want(http.StatusAccepted)
		s.Await(execution, models.StatusSuccess).Has("attemptCount", "1", "failedAt", "null", "attempts.#.number", "[1,2,1]", "request.body", first.Body)
		for range 2 {
			again := s.receiver.Next()
			wantHeaders(t, again, "Authorization", "Bearer second-token")
			if again.Body != first.Body || again.URI != "/moved" {
				t.Errorf("sent %s to %s, want %s at /moved", again.Body, again.URI, first.Body)
			}
		}
		s.Post("/executions/"+execution+"/replay", "").Want(http.StatusAccepted)
		s.receiver.Next().Has("@this", `{"new":1}`)
	})
}

func TestRetryAfterOnlyLengthensTheDelay(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		for _, c := range []struct {
			status int
			header string
			want   time.Duration
		}{
			{429, "120", 2 * time.Minute},
			{503, "5", time.Minute},
			{503, "soon", time.Minute},
			{503, time.Now().Add(48 * time.Hour).UTC().Format(http.TimeFormat), time.Hour},
			{500, "120", time.Minute},
		} {
			s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
				w.Header().Set("Retry-After", c.header)
				w.WriteHeader(c.status)
			})
			flow := s.flow(`"retryOnFailure":true,"retryDelaysSeconds":[60]`)
			if got := s.awaitRetry(s.Send(`{}`), 1).Round(time.Second); got != c.want {
				s.t.Errorf("%d with Retry-After %s waits %v, want %v", c.status, c.header, got, c.want)
			}
			s.Do(http.MethodDelete, "/flows/"+flow, "").Want(http.StatusNoContent)
		}
	})
}

func TestOneEventRetriesOnEachOfItsFlows(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			if d.Header.Get("X-Hookline-Attempt") == "1" {
				w.WriteHeader(http.StatusInternalServerError)
			}
		})
		for range 3 {
			s.flow(`"retryOnFailure":true,"retryDelaysSeconds":[0]`)
		}
		s.Send(`{}`)
		s.AwaitCount("/executions?status=success", 3).Has("data.#.attemptCount", "[2,2,2]")
	})
}

func TestStopQueuesAnOpenRequestAgainEvenWithRetriesOff(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.Hang()
		s.flow()
		execution := s.Send(`{}`)
		first := s.receiver.Next()
		s.receiver.AnswerStatus(http.StatusOK)
		s.node.Restart()
		s.receiver.Next().Has("@this", first.Body)
		s.Await(execution, models.StatusSuccess).Has("attemptCount", "1")
	})
}
