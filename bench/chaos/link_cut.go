//go:build linux

package main

import (
	"bytes"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
	"hookline/models"
)

const (
	// lockLimit is how long a gate may stay locked by a connection that is cut off.
	lockLimit = 20 * time.Second
	// neighbourLimit is the longest that another account may wait meanwhile.
	neighbourLimit = 500 * time.Millisecond
)

// cutLinks silences the first node's link in the middle of a write: only that
// connection, and then all of them. Another account publishes to the other nodes.
func (d *drill) cutLinks() {
	link := d.newLink(d.site.Postgres.Address())
	d.via[0] = link.address
	d.open(1)
	d.begin(3)
	neighbour, waits := d.addNeighbour(d.nodes[1:])

	var wrongs []string
	for range d.times(1, 3) {
		for _, whole := range []bool{false, true} {
			kind, reachable := "one connection", d.nodes
			if whole {
				kind, reachable = "the whole node", d.nodes[1:]
			}
			var (
				transaction string
				cutAt       time.Time
			)
			caught := d.holdDuring(func() {
				transaction, cutAt = d.cutMidWrite(link, whole, d.flowID), time.Now()
				d.balance(reachable...)
				waits.take()
			})
			locked := d.within(lockLimit, cutAt, "the gate to be unlocked with "+kind+" cut off", func() (gone bool) {
				d.site.SQL(fmt.Sprintf("SELECT NOT EXISTS (SELECT FROM pg_locks WHERE granted AND transactionid = '%s'::xid)", transaction), &gone)
				return gone
			})
			recovered := d.awaitRecovery(cutAt, caught, reachable...)
			worst := waits.take()
			d.note("%s: unlocked in %.1f s, recovered in %.1f s, a neighbour waited at most %d ms", kind, locked.Seconds(), recovered.Seconds(), worst.Milliseconds())
			if worst > neighbourLimit {
				wrongs = append(wrongs, fmt.Sprintf("with %s cut off another account waited %s, want at most %s", kind, worst, neighbourLimit))
			}
			link.mend()
			d.awaitRecovery(time.Now(), nil, d.nodes[0])
			d.balance(d.nodes...)
		}
	}
	d.stopLoad()
	d.rest()
	t := neighbour.audit()
	neighbour.wantNoErrors()
	d.note("its %d events are accounted for too", t.accepted)
	d.failAt(wrongs)
}

// addNeighbour has another account publish to the nodes, and times each of its 202s and deliveries.
func (d *drill) addNeighbour(nodes []*harness.Process) (*drill, *longest) {
	neighbour, waits := newDrill(d.Run, d.site, d.short), &longest{}
	neighbour.nodes, neighbour.account = nodes, d.site.NewAccount(nodes[0])
	neighbour.balance(nodes...)
	neighbour.flowID = neighbour.api().Flow(models.OrderCompleted, d.Receive(func(c *fasthttp.RequestCtx) {
		waits.add(harness.Age(c.PostBody()))
		neighbour.ledger.receive(c)
	}), `"retryOnFailure":false`)
	neighbour.stopLoad = d.meanwhile(32, 20, func(n int) {
		neighbour.route(n, func(account harness.Account) {
			began := time.Now()
			neighbour.ledger.publish(account, harness.Event(models.OrderCompleted, n))
			waits.add(time.Since(began))
		})
	})
	return neighbour, waits
}

// halfWritten finds the backend at a client's port once it waits for the rest of a batch.
// It names its transaction if that has written executions, and is the one that locks a
// flow's gate. It must lock no other account's, whose wait would then prove nothing.
const halfWritten = `
SELECT coalesce(min(l.transactionid::text), '') FROM pg_stat_activity a
LEFT JOIN pg_locks l ON l.pid = a.pid AND l.granted AND l.transactionid = a.backend_xid
	AND EXISTS (SELECT FROM pg_locks WHERE pid = a.pid AND granted AND relation = 'executions'::regclass AND mode = 'RowExclusiveLock')
	AND EXISTS (SELECT FROM flow_gates WHERE xmax = a.backend_xid AND flow_id = $2)
	AND ($3 OR (SELECT count(DISTINCT account_id) FROM flow_gates WHERE xmax = a.backend_xid) = 1)
WHERE a.client_port = $1 AND a.state = 'active' AND a.wait_event = 'ClientRead' GROUP BY a.pid`

// cutMidWrite cuts the link once PostgreSQL shows that a half-sent batch holds the
// flow's gate, and returns that transaction's id.
func (d *drill) cutMidWrite(link *link, whole bool, flowID string) (transaction string) {
	watcher, err := pgx.Connect(d.Ctx, d.site.DatabaseURL)
	d.Must(err)
	t := &trap{
		whole: whole, sprung: make(chan struct{}),
		wants: func(batch []byte) bool { return bytes.Contains(batch, []byte(flowID)) },
		springs: func(port int) bool {
			for began := time.Now(); time.Since(began) < time.Second; time.Sleep(2 * time.Millisecond) {
				if watcher.QueryRow(d.Ctx, halfWritten, port, flowID, d.book != nil).Scan(&transaction) == nil {
					return transaction != ""
				}
			}
			return false
		},
	}
	link.set(t)
	select {
	case <-t.sprung:
		d.Must(watcher.Close(d.Ctx))
	case <-time.After(recovery):
		d.Failf("no backend was seen active in ClientRead with the gate locked, so the link was not cut")
	case <-d.Ctx.Done():
		d.Must(d.Ctx.Err())
	}
	return transaction
}
