//go:build linux

package main

import (
	"time"

	"hookline/bench/harness"
	"hookline/internal/pgtest"
	"hookline/models"
)

const (
	// addressLag is how long the address leads to the old primary once that is a standby.
	addressLag = 4 * time.Second
	// falseReadyLimit is how long /readyz may say 200 while every event is refused. It is
	// below addressLag, so a node that takes a standby for a working database fails.
	falseReadyLimit = 3 * time.Second
)

// failover crashes the primary and promotes its synchronous standby. The old primary
// comes back as a standby, the nodes connect to it, and only then does the address move.
func (d *drill) failover() {
	primary, err := pgtest.Start(pgtest.Options{Durable: true})
	d.Must(err)
	d.Cleanup(primary.Stop)
	standby, err := primary.StartStandby()
	d.Must(err)
	d.Cleanup(standby.Stop)
	d.site = d.NewSite(harness.Database{Name: d.site.Name, Postgres: primary})
	link := d.newLink(primary.Address())
	d.via[0], d.via[1] = link.address, link.address
	d.open(2)
	d.begin(2)
	checkTimer := d.addTimer()

	for range d.times(1, 3) {
		falseReady, stopWatching := d.watchReadiness()
		caught := d.holdDuring(func() { d.Must(primary.Crash()) })
		primary, standby = standby, primary
		d.Must(primary.Promote())
		d.site.Postgres, d.site.DatabaseURL = primary, pgtest.At(d.site.DatabaseURL, primary.Address())
		d.Must(standby.Follow(primary))
		d.Sleep(addressLag)
		link.moveTo(primary.Address())

		moved := time.Now()
		recovered := d.awaitRecovery(moved, caught, d.nodes...)
		checkTimer(moved)
		stopWatching()
		lied := falseReady.take()
		d.note("recovered %.1f s after the address moved, falsely ready for %.1f s", recovered.Seconds(), lied.Seconds())
		if lied > falseReadyLimit {
			d.Failf("/readyz said 200 for %s while no event was accepted, want at most %s", lied, falseReadyLimit)
		}
	}
	d.rest()
}

// watchReadiness times the stretches in which a node says that it is ready and accepts no event.
func (d *drill) watchReadiness() (_ *longest, stop func()) {
	var (
		falseReady longest
		stops      []func()
	)
	for _, node := range d.nodes {
		var since time.Time
		stops = append(stops, d.meanwhile(1, 10, func(n int) {
			switch {
			case d.ledger.publish(d.account.Via(node), harness.Event(models.OrderCompleted, n)) || !ready(node):
				since = time.Time{}
			case since.IsZero():
				since = time.Now()
			default:
				falseReady.add(time.Since(since))
			}
		}))
	}
	return &falseReady, func() {
		for _, stop := range stops {
			stop()
		}
	}
}
