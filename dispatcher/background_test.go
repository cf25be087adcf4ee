package dispatcher_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/internal/fair"
	"hookline/models"
)

func always(data string) func(int) string { return func(int) string { return data } }

func replayAll(shop *rig.Client, flow string) string {
	return shop.Post("/flows/"+flow+"/replay", `{"startTime":"2001-01-01T00:00:00Z","endTime":"2101-01-01T00:00:00Z"}`).Text("id")
}

func TestReplayTakesFewerEventsWhereTheyAreLarge(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		flow := shop.Flow(rig.NewReceiver(t).URL, `"condition":"data.missing"`)
		shop.PublishMany(4, always(`{"a":"`+strings.Repeat("x", fair.ShareRows*fair.RowBytes/3)+`"}`))
		for action, table := range map[models.ReplayAction]string{models.ActionWindow: "events WHERE type = 'order.completed' AND", models.ActionRearm: "flow_dead_letter WHERE"} {
			selection := models.ReplaySelection{Events: models.WindowFilter{FlowID: flow}, BeforeID: "z"}
			lastID, err := n.Dispatcher.FirstStep(t.Context(), &models.Replay{AccountID: shop.AccountID, Action: action, Selection: selection})
			if taken := n.Rows(table + " id <= '" + lastID + "'"); taken != 2 || err != nil {
				t.Errorf("%s: the first step takes %d (%v), want 2", action, taken, err)
			}
		}
		shop.AwaitReplay(replayAll(shop, flow)).Has("done", "4")
	})
}

func TestWindowRunsConditionsInTurnsOfTheCPU(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, other, receiver := n.Account("Shop"), n.Account("Other"), rig.NewReceiver(t)
		shop.PublishMany(3, always(`{"a":1}`))
		flow := shop.Flow(receiver.URL, `"condition":"data.a == 1"`)
		var turns []*fair.Turn
		for range fair.CPU.Seats {
			turn, err := n.Dispatcher.CPU.Take(t.Context(), fair.Ask{Account: shop.AccountID})
			rig.Must(t, err)
			turns = append(turns, turn)
		}
		started := make(chan string)
		go func() { started <- replayAll(shop, flow) }()
		n.Until("the window to wait for the CPU", func() bool { return n.Dispatcher.CPU.Waiting() == 1 })
		other.Flow(receiver.URL)
		other.Await(other.Send(`{}`), models.StatusSuccess)
		for _, turn := range turns {
			turn.Done()
		}
		shop.AwaitReplay(<-started).Has("done", "3")
	})
}

func TestRepairTakesUpWhatAChangeLeftInAQueue(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		const backlog = fair.ShareRows + 10
		shop, url := n.Account("Shop"), rig.NewReceiver(t).URL
		discarded, unordered := shop.Flow(url, `"enabled":false`), shop.Flow(url, `"enabled":false`)
		ordered := shop.Flow(url, `"enabled":false`, `"ordered":true`)
		shop.PublishMany(backlog, always(`{}`))
		n.Exec("UPDATE flow_gates SET discard_through = last_place - 1 WHERE flow_id = '" + discarded + "'")
		n.Exec("UPDATE executions SET due_at = -1, lane = 'a' WHERE flow_id <> '" + discarded + "'")
		heldIn := func(flow string) int { return n.Rows("executions WHERE due_at = -1 AND flow_id = '" + flow + "'") }

		rig.Must(t, n.Dispatcher.Repair(t.Context()))
		n.Until("the queues to be tidy", func() bool { return gate(t, n, discarded).Waiting == 1 && heldIn(unordered) == 0 })
		if held := heldIn(ordered); held != backlog {
			t.Errorf("the ordered flow holds %d, want all %d", held, backlog)
		}
		shop.Patch(ordered, `{"ordered":false}`)
		n.Until("the lanes to be released", func() bool { return heldIn(ordered) == 0 })
	})
}

func TestWhatIsPastTheRetentionIsNotSentAgain(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
		flow := shop.Flow(receiver.URL)
		execution := shop.Send(`{}`)
		shop.Await(execution, models.StatusSuccess)
		n.Clock.Advance(n.Dispatcher.Retention + time.Hour)
		shop.Post("/executions/"+execution+"/replay", "").Want(http.StatusNotFound)
		shop.AwaitReplay(replayAll(shop, flow)).Has("done", "0")
	})
}

func TestRetentionEndsAnEventLargerThanOneShare(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		shop.Flow(rig.NewReceiver(t).URL)
		shop.PublishMany(3, always(`{}`))
		shop.AwaitCount("/executions?status=success", 3)
		n.Exec(fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
			INSERT INTO step_runs SELECT id, i, '', '', 1, 1, '', '', 0, 0, '', '', FALSE, NULL, NULL FROM executions, n`, fair.ShareRows))
		n.Age(n.Dispatcher.Retention + time.Hour)
		if left := n.Rows("events") + n.Rows("executions") + n.Rows("attempts") + n.Rows("step_runs"); left != 0 {
			t.Errorf("%d rows are left", left)
		}
	})
}

func TestFlowThatBecomesOrderedWaitsForAllItsRetriesLanes(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		const retries = fair.ShareRows + 10
		shop := n.Account("Shop")
		flow := shop.Flow(rig.NewReceiver(t).URL, `"enabled":false`)
		shop.PublishMany(retries, func(i int) string { return fmt.Sprintf(`{"orderId":"o%d"}`, i) })
		later := n.Dispatcher.Now().Add(time.Hour)
		n.Exec(fmt.Sprintf("UPDATE executions SET status = 'retrying', due_at = %d", int64(later)))
		n.Exec(fmt.Sprintf("UPDATE flow_gates SET waiting = 0, retrying = %d, retry_at = %d", retries, int64(later)))
		behind, free := shop.Send(fmt.Sprintf(`{"orderId":"o%d"}`, retries-1)), shop.Send(`{"orderId":"new"}`)

		shop.Patch(flow, `{"enabled":true,"ordered":true}`)
		shop.Await(free, models.StatusSuccess)
		shop.Get("/executions/"+behind).Has("status", "waiting")
	})
}
