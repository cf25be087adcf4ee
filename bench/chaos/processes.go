//go:build linux

package main

import (
	"math/rand/v2"
	"path"
	"strings"
	"syscall"
	"time"

	"hookline/bench/harness"
	"hookline/models"
)

// resume is how soon a killed SQLite server must be sending again, its start
// included. It is far above the usual time, so that a busy machine passes.
const resume = 10 * time.Second

// kill ends a node with SIGKILL again and again: with requests held open, and at random instants.
func (d *drill) kill() {
	d.begin(2)
	kills := d.times(3, 20)
	for i := range kills {
		if i%2 == 0 {
			d.holdDuring(d.nodes[0].Kill)
		} else {
			d.Sleep(rand.N(time.Second))
			d.nodes[0].Kill()
		}
		d.replace(0)
		d.awaitProgress()
	}
	d.settle()
	limit, cuts, slowest := resume, d.ledger.counts().cuts, d.ledger.slowestRepeat()
	if d.site.Postgres != nil {
		limit = takeover
	}
	if cuts == 0 || slowest > limit {
		d.Failf("%d attempts were cut off, and the last was made again after %s; want some, within %s", cuts, slowest, limit)
	}
	d.note("%d kills cut off %d attempts, each made again within %.1f s", kills, cuts, slowest.Seconds())
}

// cutReplay kills the only node in the middle of a bulk replay. The audit finds any double.
func (d *drill) cutReplay() {
	events, kills := d.times(4000, 30_000), d.times(1, 3)
	d.Repeat(32, events, func(n int) error {
		d.ledger.publish(d.account, harness.Event(models.OrderCompleted, n))
		return nil
	})
	d.addFlow()
	progress := d.api().ReplayAll(d.flowID)
	// Read from the database, which also answers between a kill and the restart.
	db := d.site.Open()
	done := func() int {
		replay, err := db.Read(d.Ctx).Replay(models.AllAccounts(), path.Base(progress))
		d.Must(err)
		return replay.Done
	}
	pass := func(from int) time.Duration {
		return d.Until("the replay to move", patience, func() bool { return done() > from })
	}
	pass(0)
	var slowest time.Duration
	for range kills {
		d.nodes[0].Kill()
		cutAt := done()
		if cutAt == events {
			d.Failf("the replay ended before it could be cut")
		}
		d.replace(0)
		slowest = max(slowest, pass(cutAt))
	}
	d.Until("the replay to end", 2*patience, func() bool { return d.api().Get(progress).Get("status").Str == string(models.ReplayCompleted) })
	if done() != events {
		d.Failf("the replay of %d events reports %d done", events, done())
	}
	d.note("%d kills; it went on within %.1f s, and doubled nothing", kills, slowest.Seconds())
}

// freeze stops a node until its work has been taken over, and then wakes it.
func (d *drill) freeze() {
	d.begin(2)
	for range d.times(1, 3) {
		repeats := d.ledger.counts().repeats
		held := d.holdDuring(func() {
			d.nodes[0].Signal(syscall.SIGSTOP)
			d.balance(d.nodes[1])
		})
		took := d.within(takeover, time.Now(), "the frozen node's work to be taken over", d.finished(held))
		if d.ledger.counts().repeats == repeats {
			d.Failf("the frozen node had no work to take over")
		}
		d.nodes[0].Signal(syscall.SIGCONT)
		// Alone behind the balancer, it shows that it serves again.
		d.balance(d.nodes[0])
		d.awaitProgress()
		d.balance(d.nodes...)
		d.note("taken over in %.1f s", took.Seconds())
	}
}

// rollingRestart stops each node in turn with SIGTERM, which must cut nothing off.
func (d *drill) rollingRestart() {
	d.begin(3)
	stops := d.times(3, 12)
	for i := range stops {
		d.nodes[i%len(d.nodes)].Stop()
		d.replace(i % len(d.nodes))
		d.awaitProgress()
	}
	d.settle()
	d.wantNoRepeats()
	d.note("%d clean stops", stops)
}

// secondServer starts another server on the SQLite file, which must not disturb the first.
func (d *drill) secondServer() {
	d.begin(1)
	d.wantRefusedStart("already running")
	d.awaitProgress()
	d.settle()
	d.wantNoRepeats()
	d.note("refused")
}

// wantRefusedStart starts another server, which must end by itself and give the reason.
func (d *drill) wantRefusedStart(reason string) {
	server := d.site.Command("serve", "--listen=127.0.0.1:0")
	var out strings.Builder
	server.Stdout, server.Stderr = &out, &out
	d.Must(server.Start())
	defer time.AfterFunc(recovery, func() { _ = server.Process.Kill() }).Stop()
	if err := server.Wait(); server.ProcessState.ExitCode() <= 0 || !strings.Contains(out.String(), reason) {
		d.Failf("a server that should refuse to start and say %q ended with %v: %.1000s", reason, err, &out)
	}
}
