//go:build linux

package main

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"hookline/bench/harness"
	"hookline/internal/pgtest"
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
	short bool
	site  *harness.Site
	nodes []*harness.Process
	// via has, by a node's number, the address through which it reaches PostgreSQL, if not the server's own.
	via     map[int]string
	account harness.Account
	flowID  string
	ledger  *ledger
	// trail is set by the scenario whose flows have steps.
	trail *trail
	// balancer holds the account on each node that publishers are sent to.
	balancer atomic.Pointer[[]harness.Account]
	// requests is held for reading during each request that follows the balancer.
	requests sync.RWMutex
	stopLoad func()
	// book is set by the long run, which goes on until that many events are accepted.
	book   *book
	events int
	// seen is what the scenario found, for its row.
	seen []string
}

func newDrill(r *harness.Run, site *harness.Site, short bool) *drill {
	return &drill{Run: r, short: short, site: site, via: map[int]string{}, ledger: &ledger{orders: map[string]*entry{}}, stopLoad: func() {}}
}

// open starts the first nodes, all at once, and adds the account.
func (d *drill) open(nodes int) {
	d.nodes = d.siteOf(0).ServeTogether(nodes)
	d.account = d.siteOf(0).NewAccount(d.nodes[0])
	d.balance(d.nodes...)
}

// siteOf returns the site as a node reaches it.
func (d *drill) siteOf(node int) *harness.Site {
	site := d.site.In(d.Run)
	if address := d.via[node]; address != "" {
		site.DatabaseURL = pgtest.At(site.DatabaseURL, address)
	}
	return site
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
		d.nodes = append(d.nodes, d.siteOf(len(d.nodes)).Serve())
	}
	d.balance(d.nodes...)
}

// load publishes orders of each type in turn, until the audit.
func (d *drill) load(perSecond int, eventTypes ...string) {
	d.stopLoad = d.meanwhile(32, perSecond, func(n int) {
		d.route(n, func(account harness.Account) {
			d.ledger.publish(account, harness.Event(eventTypes[n%len(eventTypes)], n))
		})
	})
	d.awaitProgress()
}

// meanwhile makes numbered calls in the background. stop waits for those under way.
func (d *drill) meanwhile(workers, perSecond int, call func(n int)) (stop func()) {
	ctx, cancel := context.WithCancel(d.Ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		load := harness.Load{Workers: workers, Count: math.MaxInt, Limit: 24 * time.Hour, PerSecond: perSecond}
		_, _ = load.Run(ctx, func(n int) error { call(n); return nil })
	}()
	d.Cleanup(cancel)
	return func() { cancel(); <-done }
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

func (d *drill) balanceWithout(i int) { d.balance(append(d.nodes[:i:i], d.nodes[i+1:]...)...) }

// route calls request with the account on the node that the balancer picks for n, if there is one.
func (d *drill) route(n int, request func(harness.Account)) {
	d.requests.RLock()
	defer d.requests.RUnlock()
	if accounts := *d.balancer.Load(); len(accounts) > 0 {
		request(accounts[n%len(accounts)])
	}
}

// drain takes a node from behind the balancer, and waits for the requests that it has.
func (d *drill) drain(i int) {
	d.requests.Lock()
	defer d.requests.Unlock()
	d.balanceWithout(i)
}

// replace starts a new process in the place of a node that has ended.
func (d *drill) replace(i int) {
	d.balanceWithout(i)
	d.nodes[i] = d.siteOf(i).Serve()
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
	d.Until("every execution to finish and free its place", patience, func() bool {
		return d.number("SELECT count(*) FROM flow_gates WHERE running <> 0 OR waiting <> 0 OR retrying <> 0") == 0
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
	state := fmt.Sprintf("  %+v\n  seen: %s\n", d.ledger.counts(), strings.Join(d.seen, "; "))
	for i, node := range d.nodes {
		lines := slices.DeleteFunc(complaint.FindAllString(node.Log(), -1), func(line string) bool {
			return strings.Contains(line, `"error_code":"HTTP_STATUS"`) // the receiver refuses some orders on purpose
		})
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
