package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"hookline/models"
)

const batchOfData = `"body":"\"{{trigger.data}}\"","batch":{"windowMs":600000,"maxEvents":3}`

func TestLoneEventGoesAtOnceAndFollowersShareARequest(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(batchOfData)
		s.Send(`0`)
		s.receiver.Next().Has("@this", "[0]")
		for _, data := range []string{"1", "2", "3"} {
			s.Send(data)
		}
		s.receiver.Next().Has("@this", "[1,2,3]")
		s.Send(`4`)
		last := s.Send(`5`)
		s.Get("/executions/"+last).Has("status", "waiting")
		s.node.Clock.Advance(10 * time.Minute)
		d := s.receiver.Next().Has("@this", "[4,5]")
		s.Await(last, models.StatusSuccess).Has("batchId", d.Header.Get("X-Hookline-Execution-Id"), "request.body", "[4,5]")
	})
}

func TestBatchRetryRepeatsItsMembersAndAReplayGoesAlone(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		flow := s.flow(batchOfData, `"retryOnFailure":true,"retryDelaysSeconds":[60]`)
		members := s.PublishMany(3, numbered).Get("data.#.executionIds.0").Array()
		first := s.receiver.Next()
		s.Patch(flow, `{"batch":{"windowMs":600000,"maxEvents":2}}`)
		s.skipRetry(members[0].Str, 1, time.Minute)
		wantHeaders(t, s.receiver.Next().Has("@this", first.Body), "X-Hookline-Execution-Id", first.Header.Get("X-Hookline-Execution-Id"))
		s.AwaitCount("/dead-letters", 3)

		s.receiver.AnswerStatus(http.StatusOK)
		s.Post("/executions/"+members[1].Str+"/rearm", "").Want(http.StatusAccepted)
		s.receiver.Next().Has("@this", `[{"n":1}]`)
		s.Post("/executions/"+members[2].Str+"/replay", "").Want(http.StatusAccepted)
		s.receiver.Next().Has("@this", `[{"n":2}]`)
	})
}

func TestBatchStaysWithinOneMebibyte(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(`"body":"\"{{trigger.data}}\"","batch":{"windowMs":1,"maxEvents":100}`)
		s.PublishMany(7, func(int) string { return `"` + strings.Repeat("x", 300<<10) + `"` })
		s.AwaitCount("/executions?status=success", 7)
		s.wantRequests(3)
		for _, d := range s.receiver.All() {
			if len(d.Body) > 1<<20 {
				t.Errorf("a batch has %d bytes", len(d.Body))
			}
		}
	})
}

func TestBatchBacklogLeavesInFullBatches(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"batch":{"windowMs":600000,"maxEvents":300},"enabled":false`)
		s.PublishMany(1000, numbered)
		last := s.PublishMany(200, numbered).Text("data.199.executionIds.0")
		s.Patch(flow, `{"enabled":true}`)
		s.Await(last, models.StatusSuccess)
		for _, d := range s.receiver.Await(4) {
			d.Has("#", "300")
		}
	})
}
