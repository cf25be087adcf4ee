package e2e

import (
	"net/http"
	"testing"
	"time"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

const day = 24 * time.Hour

func TestRetentionPassesOverAnOpenDeadLetter(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.PublishMany(600, numbered)
		s.flow()
		delivered := s.Send(`{}`)
		s.Await(delivered, models.StatusSuccess)
		s.receiver.AnswerStatus(http.StatusInternalServerError)
		dead := s.Send(`{"kept":10.50}`)
		s.Await(dead, models.StatusDeadLetter)

		s.node.Age(29 * day)
		s.Get("/executions").Has("data.#", "2")
		s.node.Age(2 * day)
		s.Get("/executions").Has("data.#.id", `["`+dead+`"]`)
		s.Get("/events").Has("data.#.data", `[{"kept":10.50}]`)
		if attempts, err := s.node.Read().Attempts(delivered); err != nil || len(attempts) > 0 {
			t.Errorf("%d attempts are left (%v)", len(attempts), err)
		}

		s.receiver.AnswerStatus(http.StatusOK)
		s.Await(s.Post("/executions/"+dead+"/replay", "").Want(http.StatusAccepted).Text("id"), models.StatusSuccess)
		s.node.Age(day)
		s.Get("/executions").Has("data.#", "2")
		s.node.Age(30 * day)
		s.Get("/events").Has("data.#", "0")
	})
}

func TestWaitingTooLongBecomesADeadLetter(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"enabled":false`)
		old := s.Send(`{}`)
		s.node.Age(20 * day)
		young := s.Send(`{}`)
		s.node.Age(11 * day)
		s.Get("/executions/"+old).Has("status", "failed", "errorCode", "EXPIRED")
		s.Get("/executions/"+young).Has("status", "waiting")

		// A re-arm starts the wait anew.
		s.Post("/executions/"+old+"/rearm", "").Want(http.StatusAccepted)
		s.node.Age(day)
		s.Patch(flow, `{"enabled":true}`)
		s.AwaitCount("/executions?status=success", 2)
	})
}

func TestDeadLetterRetentionAuditsEachPurge(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		withShop(t, n, func(t *testing.T, s *shop) {
			s.flow(`"condition":"data.missing"`)
			dead := s.Send(`{}`)
			s.node.Age(59 * day)
			s.Get("/dead-letters").Has("data.#", "1")
			s.node.Age(2 * day)
			s.Get("/dead-letters").Has("data.#", "0")
			s.Get("/events").Has("data.#", "0")
			log, err := n.Read().AuditLog(models.OfAccount(s.AccountID), models.AuditFilter{Action: "dead_letter.purged"}, models.Page{})
			if err != nil || len(log.Rows) != 1 || log.Rows[0].Target != dead {
				t.Errorf("the audit log has %+v (%v)", log.Rows, err)
			}
		})
	}, func(settings *cli.Settings) { settings.DeadLetterRetention = 60 * day })
}
