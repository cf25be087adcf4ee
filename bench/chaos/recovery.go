//go:build linux

package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
	"hookline/models"
)

// recovery is how soon all must be well again after a fault.
const recovery = 30 * time.Second

// within waits for a condition that must hold no later than limit after a moment,
// and returns how long after that moment it did.
func (d *drill) within(limit time.Duration, since time.Time, what string, holds func() bool) time.Duration {
	for {
		held, took := holds(), time.Since(since)
		if took > limit {
			d.Failf("waited more than %s for %s", limit, what)
		}
		if held {
			return took
		}
		d.Sleep(50 * time.Millisecond)
	}
}

// finished is the condition that the executions have all ended. It is one query, since on a
// busy machine a request for each would take much of the time that is being measured.
func (d *drill) finished(executionIDs []string) func() bool {
	query := fmt.Sprintf("SELECT count(*) FROM executions WHERE status NOT IN ('%s','%s','%s') AND id IN ('%s')",
		models.StatusWaiting, models.StatusRunning, models.StatusRetrying, strings.Join(executionIDs, "','"))
	return func() bool { return len(executionIDs) == 0 || d.number(query) == len(executionIDs) }
}

// serving is the condition that each node is ready, and accepts a run of events.
// One event could be luck, from a pool in which other connections are still bad.
func (d *drill) serving(nodes ...*harness.Process) func() bool {
	const run = 25
	return func() bool {
		return !slices.ContainsFunc(nodes, func(node *harness.Process) bool {
			for n := range run {
				if !d.ledger.publish(d.account.Via(node), harness.Event(models.OrderCompleted, n)) {
					return true
				}
			}
			return !ready(node)
		})
	}
}

func ready(node *harness.Process) bool {
	status, _, err := fasthttp.GetTimeout(nil, node.URL+"/readyz", recovery)
	return err == nil && status == http.StatusOK
}

// awaitRecovery waits until the nodes serve and the executions that a fault caught have ended.
func (d *drill) awaitRecovery(since time.Time, caught []string, nodes ...*harness.Process) time.Duration {
	d.within(recovery, since, "each node to be ready and accept events", d.serving(nodes...))
	return d.within(recovery, since, "the executions that were in flight to end", d.finished(caught))
}

// addTimer adds a flow with a delay, which only a background job can end. Its check
// shows that those run, as the other flows do not.
func (d *drill) addTimer() (check func(since time.Time)) {
	var arrived atomic.Int64
	d.api().Call(http.MethodPost, "/flows", fmt.Sprintf(`{"name":"Timer","eventTypes":["timer.set"],"steps":[
		{"id":"pause","type":"delay","seconds":1},{"id":"ring","type":"http","url":%q}]}`, d.Receive(func(*fasthttp.RequestCtx) { arrived.Add(1) })))
	return func(since time.Time) {
		before := arrived.Load()
		d.within(recovery, since, "a timer to be set", func() bool { return d.api().Publish([]byte(`{"type":"timer.set","data":{}}`)) == nil })
		d.within(recovery, since, "a delay of 1 s to end", func() bool { return arrived.Load() > before })
	}
}

// rest lets the driver test its kept connections, which it does only once one has rested
// for a second. Until then a cut one gives a 503, which the audit would take for a failure.
func (d *drill) rest() { d.Sleep(2 * time.Second) }

// wantNoErrors fails if any publisher so far got no 202.
func (d *drill) wantNoErrors() {
	if t := d.ledger.counts(); t.refused > 0 || t.unanswered > 0 {
		d.Failf("%d publishers got 503 and %d no answer, want none", t.refused, t.unanswered)
	}
}

// longest keeps the greatest of the times that goroutines give it.
type longest struct {
	mu   sync.Mutex
	time time.Duration
}

func (l *longest) add(t time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.time = max(l.time, t)
}

// take returns it, and starts again.
func (l *longest) take() (t time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	t, l.time = l.time, 0
	return t
}
