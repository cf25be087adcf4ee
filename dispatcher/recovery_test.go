package dispatcher_test

import (
	"net/http"
	"testing"

	"hookline/dispatcher"
	"hookline/e2e/rig"
	"hookline/models"
)

func gate(t *testing.T, n *rig.Node, flowID string) models.Gate {
	t.Helper()
	gates, err := n.Read().Gates(models.AllAccounts(), []string{flowID})
	rig.Must(t, err)
	return gates[flowID]
}

// twoRequests leaves one execution with two requests open: the first from a node
// that was taken for dead, and the second from the node that took its work over.
func twoRequests(t *testing.T, n *rig.Node) (shop *rig.Client, flow, execution string, first, second chan<- int) {
	shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
	first = receiver.Hang()
	flow = shop.Flow(receiver.URL)
	execution = shop.Send(`{"a":1}`)
	sent := receiver.Next()
	second = receiver.Hang()
	rig.Must(t, n.Dispatcher.HandBackAll(t.Context(), flow))
	if again := receiver.Next(); again.Body != sent.Body || again.Header.Get("X-Hookline-Attempt") != "1" {
		t.Errorf("the attempt was made again as %s with %v, want the same as %s", again.Body, again.Header, sent.Body)
	}
	return shop, flow, execution, first, second
}

func TestLateSuccessStaysASuccessAndFreesOnePlace(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, flow, execution, first, second := twoRequests(t, n)
		first <- http.StatusOK
		shop.Await(execution, models.StatusSuccess)
		if running := gate(t, n, flow).Running; running != 1 {
			t.Errorf("%d places are taken while the second request is open, want 1", running)
		}
		second <- http.StatusInternalServerError
		n.Until("the place to be freed", func() bool { return gate(t, n, flow).Running == 0 })
		shop.Get("/executions/"+execution).Has("status", "success", "errorCode", "null", "attempts.#", "2")
		shop.Get("/dead-letters").Has("data.#", "0")
	})
}

func TestLateSuccessClosesTheDeadLetter(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, _, execution, first, second := twoRequests(t, n)
		second <- http.StatusInternalServerError
		shop.AwaitCount("/dead-letters", 1)
		first <- http.StatusOK
		shop.Await(execution, models.StatusSuccess).Has("failedAt", "null")
		shop.Get("/dead-letters").Has("data.#", "0")
	})
}

func TestLateFailureChangesNothing(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, _, execution, first, second := twoRequests(t, n)
		first <- http.StatusInternalServerError
		second <- http.StatusOK
		shop.Await(execution, models.StatusSuccess)
		n.Restart() // records whatever was still on its way
		shop.Get("/executions/"+execution).Has("status", "success", "attempts.#.responseStatus", "[200]")
		shop.Get("/events?type=webhook.delivery.failed").Has("data.#", "0")
	})
}

func TestBadPublicationFailsNoNeighbour(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		shop.Flow(receiver.URL)
		good := dispatcher.Draft{Type: "order.completed", Data: []byte(`{}`)}
		unstorable := dispatcher.Draft{Type: "order.completed"}
		for i, err := range n.Dispatcher.CommitTogether(t.Context(), shop.AccountID, good, good, unstorable, good) {
			if (err != nil) != (i == 2) {
				t.Errorf("publication %d got %v", i, err)
			}
		}
		shop.AwaitCount("/executions?status=success", 3)
		if got := len(receiver.All()); got != 3 {
			t.Errorf("the receiver got %d requests, want 3", got)
		}
	})
}

func TestRepairMendsADriftedCounter(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		flow := shop.Flow(receiver.URL, `"maxConcurrency":1`)
		rig.Must(t, n.Dispatcher.DB.Write(t.Context(), func(conn *models.Conn) error {
			return conn.UpdateGates([]*models.Gate{{FlowID: flow, Running: 1, Retrying: 7}})
		}))
		execution := shop.Send(`{}`)
		rig.Must(t, n.Dispatcher.Repair(t.Context()))
		shop.Await(execution, models.StatusSuccess)
		if g := gate(t, n, flow); g.Running+g.Backlog() != 0 {
			t.Errorf("the gate is %+v, want nothing counted", g)
		}
	})
}

func TestTwoJobsOnOneReplayDoubleNothing(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		shop.PublishMany(450, func(int) string { return `{}` })
		flow := shop.Flow("http://127.0.0.1:1", `"enabled":false`)
		replay := shop.Post("/flows/"+flow+"/replay", `{"startTime":"2020-01-01","endTime":"2999-01-01"}`).Want(http.StatusAccepted).Text("id")
		rig.Together(3, func(int) {
			for more := true; more; {
				var err error
				if more, err = n.Dispatcher.AdvanceReplay(t.Context(), replay); err != nil {
					t.Error(err)
				}
			}
		})
		shop.AwaitReplay(replay).Has("total", "450", "done", "450")
		if waiting := gate(t, n, flow).Waiting; waiting != 450 {
			t.Errorf("%d executions wait, want 450", waiting)
		}
	})
}
