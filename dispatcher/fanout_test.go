package dispatcher_test

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"hookline/dispatcher"
	"hookline/e2e/rig"
	"hookline/models"
)

const nowhere = "http://127.0.0.1:1"

func pausedFlows(shop *rig.Client, n int, fields ...string) (flowIDs []string) {
	for range n {
		flowIDs = append(flowIDs, shop.Flow(nowhere, append(fields, `"enabled":false`)...))
	}
	return flowIDs
}

func numbered(i int) string { return fmt.Sprintf(`{"n":%d}`, i) }

func batchOf(n int) string {
	events := make([]string, n)
	for i := range events {
		events[i] = `{"type":"order.completed","entityId":"one","data":` + numbered(i) + `}`
	}
	return `{"events":[` + strings.Join(events, ",") + `]}`
}

func numberedDrafts(n int) (drafts []dispatcher.Draft) {
	for i := range n {
		drafts = append(drafts, dispatcher.Draft{Type: models.OrderCompleted, EntityID: "one", Data: []byte(numbered(i))})
	}
	return drafts
}

func wantInOrder(t *testing.T, deliveries []rig.Delivery) {
	t.Helper()
	for i, d := range deliveries {
		if got := d.Text("data.n"); got != strconv.Itoa(i) {
			t.Fatalf("delivery %d is event %s", i, got)
		}
	}
}

func TestWideBatchIsAnsweredWhenAllIsWritten(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		flows := pausedFlows(shop, 20)
		shop.Flow(receiver.URL, `"ordered":true`)
		even := pausedFlows(shop, 1, `"condition":"data.n % 2 == 0"`)[0]
		broken := pausedFlows(shop, 1, `"condition":"data.n < 38 || data.missing > 1"`)[0]

		answers := make([]rig.Answer, 3)
		rig.Together(len(answers), func(i int) {
			answers[i] = shop.Post("/events/batch", batchOf(40), "Idempotency-Key", "once")
			answers[i].Want(http.StatusAccepted).Has("data.#", "40", "data.0.executionIds.#", "23", "data.39.executionIds.#", "22")
		})
		if first := answers[0].Text("data.#.executionIds"); answers[1].Text("data.#.executionIds") != first || answers[2].Text("data.#.executionIds") != first {
			t.Error("repeats of the request name other executions")
		}
		shop.Get("/executions/"+answers[0].Text("data.7.executionIds.3")).Has("flowId", flows[3])
		for flow, want := range map[string]int{flows[0]: 40, flows[19]: 40, even: 20, broken: 38} {
			if got := gate(t, n, flow).Waiting; got != want {
				t.Errorf("%d executions wait in a flow, want %d", got, want)
			}
		}
		if executions, left := n.Rows("executions"), n.Rows("fanouts"); executions != 40*22+20 || left != 0 {
			t.Errorf("there are %d executions and %d fan-outs", executions, left)
		}
		shop.Get("/dead-letters").Has("data.#", "2")
		wantInOrder(t, receiver.Await(40))
	})
}

func TestFanoutGoesOnWhereAnEndedNodeLeftIt(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		flows := pausedFlows(shop, 20)
		shop.Flow(receiver.URL, `"ordered":true`)
		rig.Must(t, n.Dispatcher.PublishUnfinished(t.Context(), shop.AccountID, flows[1], numberedDrafts(40)...))
		if n.Restart(); n.Storage.DatabaseURL != "" {
			rig.Must(t, n.Peer().Dispatcher.Sweep(t.Context()))
		}
		wantInOrder(t, receiver.Await(40))
		if got := n.Rows("executions"); got != 40*19 || gate(t, n, flows[1]).Waiting != 0 || gate(t, n, flows[2]).Waiting != 40 {
			t.Errorf("there are %d executions, want 40 for each flow after the second", got)
		}
	})
}

func TestRetentionKeepsAnEventThatLacksItsExecutions(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		n.Dispatcher.StopFanouts()
		rig.Must(t, n.Dispatcher.PublishUnfinished(t.Context(), shop.AccountID, "", numberedDrafts(1)...))
		shop.Publish(models.OrderCompleted, `{}`)
		n.Age(400 * 24 * time.Hour)
		if events, pending := n.Rows("events"), n.Rows("events WHERE id IN (SELECT event_id FROM fanouts)"); events != 1 || pending != 1 {
			t.Errorf("%d events are left, %d of them with a fan-out, want that one alone", events, pending)
		}
	})
}

func TestRequestOfOverHalfAMillionExecutionsIsRefused(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t))
	shop := n.Account("Shop")
	pausedFlows(shop, 501)
	answer := shop.Post("/events/batch", batchOf(1000)).Want(http.StatusRequestEntityTooLarge)
	if !strings.Contains(answer.Body, "500,000 executions") || n.Rows("events") != 0 {
		t.Errorf("the answer is %s, and %d events are stored", answer.Body, n.Rows("events"))
	}
	shop.Publish(models.OrderCompleted, `{}`).Has("executionIds.#", "501")
}

func TestAlertsReachFlowsWithConditionsAndManyFlows(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, chat := n.Account("Shop"), rig.NewReceiver(t)
		const alerts = `"eventTypes":["webhook.delivery.failed"]`
		failing := shop.Flow(nowhere)
		flows := pausedFlows(shop, 20, alerts)
		shop.Flow(chat.URL, alerts, `"condition":"data.errorCode == 'NETWORK'"`)
		never := pausedFlows(shop, 1, alerts, `"condition":"data.errorCode == 'TIMEOUT'"`)[0]
		shop.Send(`{}`)
		chat.Next().Has("data.endpointId", failing)
		if slices.ContainsFunc(flows, func(id string) bool { return gate(t, n, id).Waiting != 1 }) || gate(t, n, never).Waiting != 0 {
			t.Error("the alert did not go to exactly the flows that it matches")
		}
	})
}
