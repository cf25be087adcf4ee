package ops

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

// pauseMidFlow leaves an execution in a delay, after a sign-in and an emit. finish
// serves a database that should hold it, and sees it to its end.
func pauseMidFlow(t *testing.T, n *rig.Node) (finish func(cli.Storage)) {
	shop := n.Account("Shop")
	receiver := rig.NewReceiver(t).Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) { _, _ = fmt.Fprint(w, "a-token") })
	shop.Post("/flows", fmt.Sprintf(`{"name":"Steps","eventTypes":["order.*"],"steps":[
		{"id":"login","type":"http","url":%[1]q,"sensitive":true}, {"id":"emit","type":"emit","eventType":"sale.booked","data":{}},
		{"type":"delay","seconds":3600}, {"type":"http","url":%[1]q,"body":{"token":"{{steps.login.body}}","event":"{{steps.emit.id}}"}}]}`, receiver.URL)).Want(http.StatusCreated)
	execution := shop.Send(`{}`)
	emitted := shop.Until("/executions/"+execution, func(a rig.Answer) bool { return a.Text("steps.2.status") == "waiting" }).Text("steps.1.output.id")

	return func(storage cli.Storage) {
		n := rig.Start(t, storage)
		n.Clock.Advance(2 * time.Hour)
		shop.Via(n.URL.String()).Await(execution, models.StatusSuccess).Has("steps.#", "4", "steps.0.output", "null")
		receiver.Await(2)[1].Has("token", "a-token", "event", emitted)
		if rows := n.Rows("emit_counts"); rows != 1 {
			t.Errorf("%d first events have a count of their emits, want 1", rows)
		}
	}
}

func TestExecutionGoesOnMidFlowUnderANewKey(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		n := rig.Start(t, storage)
		finish := pauseMidFlow(t, n)
		rig.Must(t, n.Stop())
		if out, err := rekeyTo(t, storage, otherKey); err != nil {
			t.Fatalf("rekey: %v: %s", err, out)
		}
		finish(withKey(storage, otherKey))
	})
}

func TestExecutionGoesOnMidFlowFromABackup(t *testing.T) {
	t.Parallel()
	n, restored := rig.Start(t, rig.SQLite(t)), rig.SQLite(t)
	finish := pauseMidFlow(t, n)
	rig.Run(t, n.Storage, "backup", sqliteFile(restored))
	finish(restored)
}

func TestExecutionGoesOnMidFlowAfterAMoveToPostgreSQL(t *testing.T) {
	t.Parallel()
	to, n := rig.Postgres(t), rig.Start(t, rig.SQLite(t))
	finish := pauseMidFlow(t, n)
	rig.Must(t, n.Stop())
	rig.Run(t, n.Storage, "copy", "--to", to.DatabaseURL)
	finish(to)
}
