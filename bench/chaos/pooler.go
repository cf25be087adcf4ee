//go:build linux

package main

import (
	"errors"
	"os"
	"time"

	"hookline/internal/pgtest"
)

// pooled starts three nodes together on an empty database behind PgBouncer in
// transaction mode, then kills a node and restarts the pooler.
func (d *drill) pooled() {
	const nodes = 3
	pooler, err := pgtest.StartPooler(d.site.Postgres.URL())
	if errors.Is(err, pgtest.ErrNoPooler) && os.Getenv(pgtest.NoSkipVariable) != "1" {
		err = skipped{err}
	}
	d.Must(err)
	d.Cleanup(pooler.Stop)
	for i := range nodes {
		d.via[i] = pooler.Address()
	}
	began := time.Now()
	d.open(nodes)
	d.begin(nodes)
	started := d.awaitRecovery(began, nil, d.nodes...)
	checkTimer := d.addTimer()
	checkTimer(time.Now())
	d.wantNoErrors()

	var afterKill, afterRestart time.Duration
	for range d.times(1, 3) {
		caught, killed := d.holdDuring(d.nodes[0].Kill), time.Now()
		d.replace(0)
		afterKill = max(afterKill, d.awaitRecovery(killed, caught, d.nodes...))

		caught, restarted := d.holdDuring(func() { d.Must(pooler.Restart()) }), time.Now()
		afterRestart = max(afterRestart, d.awaitRecovery(restarted, caught, d.nodes...))
		checkTimer(restarted)
	}
	d.rest()
	d.note("%d nodes served %.1f s after their start, %.1f s after a kill and %.1f s after the pooler's restart",
		nodes, started.Seconds(), afterKill.Seconds(), afterRestart.Seconds())
}
