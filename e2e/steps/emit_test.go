package steps

import (
	"net/http"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/steps"
	"hookline/models"
)

func emit(eventType string, fields ...string) string {
	return "{" + list(append([]string{`"id":"emit","type":"emit","eventType":"` + eventType + `","data":"{{trigger.data}}"`}, fields...)...) + "}"
}

func TestEmitPublishesOnceThoughALaterStepIsRetriedAndRearmed(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(list(emit("sale.booked", `"storeCode":"S{{trigger.data.n}}","entityId":"e-1"`), post("z", `"body":{"id":"{{steps.emit.id}}"}`)),
			`"retryOnFailure":true,"retryDelaysSeconds":[0]`)
		s.flow(note("n", "{{trigger.data.total}}"), `"eventTypes":["sale.booked"]`)
		s.answer("/z", http.StatusBadGateway, "")
		execution := s.Send(`{"n":1,"total":10.50}`)
		s.ended(execution, models.StatusDeadLetter)
		s.answer("/z", http.StatusOK, "")
		id := s.ended(s.rearm(execution), models.StatusSuccess).Text("steps.0.output.id")

		s.wantPaths("/z /z /z")[2].Has("id", id)
		s.Get("/events?type=sale.booked").Has("data.#.id", `["`+id+`"]`, "data.0.data", `{"n":1,"total":10.50}`, "data.0.storeCode", "S1", "data.0.entityId", "e-1")
		s.AwaitCount("/executions?status=success", 2).Has("data.0.sourceEventId", id)
	})
}

func TestEmitFollowsAPublishersRules(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.create(emit("webhook.disabled")).Want(http.StatusBadRequest).Has("error.field", "steps[0].eventType")
		s.flow(emit("{{trigger.data.type}}", `"idempotencyKey":"{{trigger.data.key}}"`))
		for _, refused := range []string{"webhook.disabled", "no dots", ""} {
			s.ended(s.Send(`{"type":"`+refused+`"}`), models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR")
		}
		first := s.succeeds(`{"type":"sale.booked","key":"k"}`).Text("steps.0.output.id")
		s.succeeds(`{"type":"sale.booked","key":"k"}`).Has("steps.0.output.id", first)
		says(t, s.ended(s.Send(`{"type":"sale.booked","key":"k","other":1}`), models.StatusFailed).Text("error"), "already used")
		s.Get("/events?type=sale.booked").Has("data.#", "1")
	})
}

func TestChainOfEmitsEndsAfterEight(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(emit("order.again"))
		s.Send(`{}`)
		s.AwaitCount("/dead-letters", 1).Has("data.0.errorCode", "LOOP", "data.0.stepId", "emit")
		s.Get("/events?type=order.again").Has("data.#", "8")
	})
}

func TestChainThatGoesRoundThroughAlertsEndsToo(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.flow(`{"type":"stop","outcome":"fail"}`)
		s.flow(emit("order.again"), `"eventTypes":["webhook.delivery.failed"]`)
		s.Send(`{}`)
		s.Until("/dead-letters", func(a rig.Answer) bool { return a.Get(`data.#(errorCode=="LOOP")`).Exists() }).Has("data.#", "6")
		s.Get("/events?type=order.again").Has("data.#", "4")
	})
}

func TestOneFirstEventLeadsToTenThousandAtMost(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow(each("lines", "trigger.data.lines", emit("sale.booked")), `"enabled":false`)
		published := s.Publish("order.placed", items(5))
		rig.Must(t, s.node.Dispatcher.DB.Write(t.Context(), func(conn *models.Conn) error {
			_, err := conn.CountEmits(map[string]int{published.Text("id"): steps.MaxEmits - 3})
			return err
		}))
		s.Patch(flow, `{"enabled":true}`)
		s.ended(published.Text("executionIds.0"), models.StatusFailed).Has("errorCode", "LOOP")
		s.Get("/events?type=sale.booked").Has("data.#", "3")
		s.succeeds(items(5))
	})
}
