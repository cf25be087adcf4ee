//go:build linux

package main

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"hookline/bench/harness"
	"hookline/models"
)

const (
	// patience bounds every wait that has no promise of its own.
	patience = 90 * time.Second
	// takeover is how soon another node must take up a dead one's work.
	takeover = 30 * time.Second
)

// drill is one scenario on a database of its own, with retries off.
type drill struct {
	*harness.Run
	short   bool
	site    *harness.Site
	nodes   []*harness.Process
	account harness.Account
	flowID  string
	ledger  *ledger
	// trail is set by the scenario whose flows have steps.
	trail *trail
	// balancer holds the account on each node that publishers are sent to.
	balancer atomic.Pointer[[]harness.Account]
	stopLoad func()
	// seen is what the scenario found, for its row.
	seen []string
}

func newDrill(r *harness.Run, db harness.Database, short bool) *drill {
	d := &drill{Run: r, short: short, site: r.NewSite(db), ledger: &ledger{orders: map[string]*entry{}}, stopLoad: func() {}}
	d.nodes = append(d.nodes, d.site.Serve())
	d.account = d.site.NewAccount(d.nodes[0])
	d.balance(d.nodes...)
	return d
}

// begin adds the flow, and publishers who go on until the audit. On PostgreSQL
// they have that many nodes.
func (d *drill) begin(nodes int) {
	d.grow(nodes)
	d.addFlow()
	d.load(d.times(150, 400), models.OrderCompleted)
}

// grow starts nodes until PostgreSQL has that many.
func (d *drill) grow(nodes int) {
	for d.site.Postgres != nil && len(d.nodes) < nodes {
		d.nodes = append(d.nodes, d.site.Serve())
	}
	d.balance(d.nodes...)
}

// load publishes orders of each type in turn, until the audit.
func (d *drill) load(perSecond int, eventTypes ...string) {
	ctx, cancel := context.WithCancel(d.Ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		load := harness.Load{Workers: 32, Count: 200_000, Limit: 10 * time.Minute, PerSecond: perSecond}
		_, _ = load.Run(ctx, func(n int) error { // the ledger has every outcome
			if accounts := *d.balancer.Load(); len(accounts) > 0 {
				d.ledger.publish(accounts[n%len(accounts)], harness.Event(eventTypes[n%len(eventTypes)], n))
			}
			return nil
		})
	}()
	d.stopLoad = func() { cancel(); <-done }
	d.Cleanup(cancel)
	d.awaitProgress()
}

func (d *drill) addFlow() {
	d.flowID = d.api().Flow(models.OrderCompleted, d.Receive(d.ledger.receive), `"maxConcurrency":1000,"retryOnFailure":false`)
}

// times picks a number for the short run or the full one.
func (d *drill) times(short, full int) int {
	if d.short {
		return short
	}
	return full
}

func (d *drill) note(format string, args ...any) {
	d.seen = append(d.seen, fmt.Sprintf(format, args...))
}

// api returns the account on the last node, which no scenario freezes.
func (d *drill) api() harness.Account { return d.account.Via(d.nodes[len(d.nodes)-1]) }

func (d *drill) balance(nodes ...*harness.Process) {
	accounts := make([]harness.Account, len(nodes))
	for i, node := range nodes {
		accounts[i] = d.account.Via(node)
	}
	d.balancer.Store(&accounts)
}

// replace starts a new process in the place of a node that has ended.
func (d *drill) replace(i int) {
	d.balance(append(d.nodes[:i:i], d.nodes[i+1:]...)...)
	d.nodes[i] = d.site.Serve()
	d.balance(d.nodes...)
}

// awaitProgress waits until events are being accepted, and returns how long that took.
func (d *drill) awaitProgress() time.Duration {
	goal := d.ledger.counts().accepted + 100
	return d.Until("events to be accepted", patience, func() bool { return d.ledger.counts().accepted >= goal })
}

// holdDuring causes a fault while the receiver holds requests from every node,
// and returns their executions.
func (d *drill) holdDuring(fault func()) (executionIDs []string) {
	d.ledger.holding.Store(true)
	defer d.ledger.holding.Store(false)
	d.awaitProgress()
	d.Until("requests to be in flight", patience, func() bool {
		executionIDs = d.ledger.inFlight()
		return len(executionIDs) >= 80
	})
	fault()
	return executionIDs
}

// settle ends the load, and waits until every execution has finished.
func (d *drill) settle() {
	d.stopLoad()
	db := d.site.Open()
	defer db.Close()
	d.Until("every execution to finish and free its place", patience, func() bool {
		backlog, err := db.Read(d.Ctx).Backlog(models.AllAccounts())
		d.Must(err)
		return *backlog == models.Backlog{}
	})
	for _, node := range d.nodes {
		if node.Ended() {
			log := node.Log()
			d.Failf("a node ended by itself:\n%s", log[max(len(log)-2000, 0):])
		}
	}
}

var complaint = regexp.MustCompile(`(?m)^.*"level":"(ERROR|WARN)".*$`)

// state is the evidence for a failure, since the logs are deleted with the drill.
func (d *drill) state() string {
	state := fmt.Sprintf("  %+v\n", d.ledger.counts())
	for i, node := range d.nodes {
		lines := complaint.FindAllString(node.Log(), -1)
		for _, line := range lines[max(len(lines)-5, 0):] {
			state += fmt.Sprintf("  node %d: %.500s\n", i, line)
		}
	}
	return state
}

func (d *drill) wantNoRepeats() {
	if t := d.ledger.counts(); t.repeats > 0 || t.cuts > 0 {
		d.Failf("%d requests were repeated and %d cut off, want none", t.repeats, t.cuts)
	}
}

func (d *drill) failAt(wrongs []string) {
	if len(wrongs) > 0 {
		d.Failf("%d things are wrong, among them:\n%s", len(wrongs), strings.Join(wrongs[:min(len(wrongs), 5)], "\n"))
	}
}
