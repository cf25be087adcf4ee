package e2e

import (
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

// awkward holds every token that other senders are known to have altered.
const awkward = `{"z":1,"a":2,"orderId":"A-1","id":50755254975729665,"price":10.50,"big":1E+400,` +
	`"text":"a&b<c> 😀 a\u0000 \ud83d\ude00 \/ {{secret.x}} ` + "\u2028" + `","store":{"code":"centro"},"channel":{"code":"kiosk"}}`

func TestEventIsDeliveredFailedAndReplayed(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		flow := shop.Flow(receiver.URL + "/hook?sp=%2Frun")

		published := shop.Publish("order.completed", strings.ReplaceAll(awkward, `,"`, ",\r\n  \""))
		first := published.Text("executionIds.0")
		got := receiver.Next().Has("event.id", first, "event.type", "order.completed", "data", awkward,
			"_meta.executionId", first, "_meta.flowId", flow, "_meta.flowName", "Test flow", "_meta.attempt", "1", "_meta.triggerEntityId", "A-1")
		if got.URI != "/hook?sp=%2Frun" || got.Header.Get("X-Hookline-Execution-Id") != first || got.Header.Get("X-Hookline-Attempt") != "1" ||
			got.Header.Get("Content-Type") != "application/json" || !strings.HasPrefix(got.Header.Get("User-Agent"), "Hookline/") {
			t.Errorf("the request was %s with %v", got.URI, got.Header)
		}
		shop.Await(first, models.StatusSuccess).Has("attemptCount", "1", "storeCode", "centro", "failedAt", "null", "attempts.0.responseStatus", "200",
			"nodes.#.name", `["trigger","condition","body","auth","request"]`, "request.body", got.Body)
		shop.Get("/events/"+published.Text("id")).Has("data", awkward, "channel", "kiosk", "flows.0.matches", "true")

		receiver.AnswerStatus(http.StatusInternalServerError)
		failed := shop.Send(`{}`)
		receiver.Next()
		shop.Await(failed, models.StatusDeadLetter).Has("errorCode", "HTTP_STATUS", "attemptCount", "1", "nodes.4.status", "failed")
		shop.Get("/dead-letters").Has("data.#.executionId", `["`+failed+`"]`, "data.0.responseStatus", "500")

		receiver.AnswerStatus(http.StatusOK)
		replay := shop.Post("/executions/"+failed+"/replay", "").Want(http.StatusAccepted).Text("id")
		receiver.Next().Has("event.id", replay, "_meta.attempt", "2")
		shop.Await(replay, models.StatusSuccess).Has("replayOf", failed)
		shop.Get("/dead-letters").Has("data.#", "0")
	})
}
