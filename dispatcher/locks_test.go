package dispatcher_test

import (
	"database/sql"
	"net/http"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

// hold runs a statement in a transaction that stays open, as a frozen node's does.
func hold(t *testing.T, n *rig.Node, statement string, args ...any) (release func()) {
	t.Helper()
	db, err := sql.Open("pgx", n.Storage.DatabaseURL)
	rig.Must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	tx, err := db.BeginTx(t.Context(), nil)
	rig.Must(t, err)
	_, err = tx.ExecContext(t.Context(), statement, args...)
	rig.Must(t, err)
	return func() { rig.Must(t, tx.Rollback()) }
}

func TestLockedGateDelaysNoOtherFlow(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.Postgres(t))
	shop, other, stuck, healthy := n.Account("Shop"), n.Account("Other"), rig.NewReceiver(t), rig.NewReceiver(t)
	answers := stuck.Hang()
	flow := shop.Flow(stuck.URL, `"eventTypes":["order.completed"]`)
	shop.Flow(healthy.URL, `"eventTypes":["order.cancelled"]`)
	other.Flow(healthy.URL)
	first := shop.Send(`{}`)
	stuck.Next()

	release := hold(t, n, "SELECT FROM flow_gates WHERE flow_id = $1 FOR UPDATE", flow)
	close(answers)
	second := make(chan rig.Answer, 1)
	go func() { second <- shop.Post("/events", `{"type":"order.completed","data":{}}`) }()
	for range 20 {
		other.Await(other.Send(`{}`), models.StatusSuccess)
		shop.Await(shop.Publish(models.OrderCancelled, `{}`).Text("executionIds.0"), models.StatusSuccess)
	}
	if len(second) > 0 {
		t.Fatalf("the locked flow's publisher has its answer: %s", (<-second).Body)
	}

	release()
	shop.Await((<-second).Want(http.StatusAccepted).Text("executionIds.0"), models.StatusSuccess)
	shop.Await(first, models.StatusSuccess).Has("attempts.#", "1")
}

func TestAnyOtherLockDelaysOnlyWhatNeedsIt(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.Postgres(t))
	shop, other, gone, healthy := n.Account("Shop"), n.Account("Other"), rig.NewReceiver(t), rig.NewReceiver(t)
	answers := gone.Hang()
	shop.Flow(gone.URL)
	other.Flow(healthy.URL)
	execution := shop.Send(`{}`)
	gone.Next()

	release := hold(t, n, "SELECT FROM executions WHERE id = $1 FOR UPDATE", execution)
	close(answers)
	for range 20 {
		other.Await(other.Send(`{}`), models.StatusSuccess)
	}
	shop.Get("/executions/"+execution).Has("status", "running")
	release()
	shop.Await(execution, models.StatusSuccess).Has("attempts.#", "1")
}

func TestChangeOnOneNodeHoldsForTheNextEventOnAnother(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.Postgres(t))
	shop := n.Account("Shop")
	there := shop.Via(n.Peer().URL.String())
	for i, want := range []string{"1", "2", "3"} {
		pausedFlows(shop, 1)
		if there.Publish(models.OrderCompleted, numbered(i)).Has("executionIds.#", want); i == 1 {
			there.PublishMany(2, numbered).Has("data.1.executionIds.#", want)
		}
	}
}
