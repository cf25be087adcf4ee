//go:build linux

package main

import (
	"time"

	"golang.org/x/sys/unix"

	"hookline/bench/harness"
	"hookline/models"
)

// restartDatabase takes PostgreSQL away from two nodes, in each way in turn.
func (d *drill) restartDatabase() {
	d.begin(2)
	faults := []func(){
		func() { d.Must(d.site.Postgres.Restart(false)) },
		func() { d.Must(d.site.Postgres.Restart(true)) },
		func() {
			d.site.SQL("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()")
		},
	}
	rounds := d.times(1, 5)
	var slowest time.Duration
	for range rounds {
		for _, fault := range faults {
			fault()
			slowest = max(slowest, d.awaitProgress())
		}
	}
	d.note("%d each of a restart, a crash and cut connections; 100 more events accepted within %.1f s", rounds, slowest.Seconds())
}

// unwritable lets the database read but not write, with results waiting to be recorded.
func (d *drill) unwritable() {
	d.begin(1)
	for range d.times(1, 3) {
		var mend func()
		d.holdDuring(func() { mend = d.forbidWrites() })
		refuse := func(n int) {
			goal := d.ledger.counts().refused + n
			d.Until("publishers to get 503", patience, func() bool { return d.ledger.counts().refused >= goal })
		}
		refuse(50)
		before := d.ledger.counts()
		refuse(d.times(100, 2000))
		if after := d.ledger.counts(); after.accepted > before.accepted || after.unanswered > 0 {
			d.Failf("while nothing could be written, %d events got 202 and %d no answer", after.accepted-before.accepted, after.unanswered)
		}
		mend()
		d.note("100 more accepted %.1f s after the mend", d.awaitProgress().Seconds())
	}
}

// forbidWrites makes PostgreSQL read-only, or gives the SQLite server a disk that is full.
func (d *drill) forbidWrites() (mend func()) {
	if d.site.Postgres != nil {
		set := func(readOnly string) {
			d.site.SQL("ALTER SYSTEM SET default_transaction_read_only = " + readOnly)
			d.site.SQL("SELECT pg_reload_conf()")
		}
		set("on")
		return func() { set("off") }
	}
	pid := d.nodes[0].PID
	var usual unix.Rlimit
	d.Must(unix.Prlimit(pid, unix.RLIMIT_FSIZE, nil, &usual))
	d.Must(unix.Prlimit(pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 0, Max: usual.Max}, nil))
	return func() { d.Must(unix.Prlimit(pid, unix.RLIMIT_FSIZE, &usual, nil)) }
}

// overload stalls the database and offers several times what the server may hold.
// Those past its bound must be turned away at once, and cost no memory.
func (d *drill) overload() {
	const (
		publishers, eventSize = 2500, 15_000
		// stall is within the time that a transaction may idle or wait.
		stall = 6 * time.Second
		// ceiling is in MB. It has room for the connections and for the collector's slack.
		ceiling = 400
	)
	d.addFlow()
	stalled, ended := make(chan struct{}), make(chan error, 1)
	db := d.site.Open()
	go func() {
		ended <- db.Write(d.Ctx, func(conn *models.Conn) error {
			_, err := conn.LockGates([]string{d.flowID})
			close(stalled)
			time.Sleep(stall)
			return err
		})
	}()
	select {
	case <-stalled:
	case err := <-ended:
		d.Must(err)
	}
	offered, err := harness.Load{Workers: publishers, Count: 40_000, Limit: stall}.Run(d.Ctx, func(n int) error {
		d.ledger.publish(d.account, harness.LargeEvent(models.OrderCompleted, n, eventSize))
		return nil
	})
	d.Must(err)
	d.Must(<-ended)
	d.settle()
	t, peak := d.ledger.counts(), d.nodes[0].PeakMemory()
	if t.refused == 0 || peak > ceiling {
		d.Failf("%d publishers got 503 and the peak memory was %.0f MB; want some, and at most %d MB", t.refused, peak, ceiling)
	}
	d.note("%d publishers offered %d MB; peak memory %.0f MB", publishers, offered*eventSize/1e6, peak)
}
