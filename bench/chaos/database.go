//go:build linux

package main

import (
	"time"

	"golang.org/x/sys/unix"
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
	d.rest()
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
