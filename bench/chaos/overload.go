//go:build linux

package main

import (
	"fmt"
	"strings"
	"time"

	"hookline/bench/harness"
	"hookline/models"
)

const (
	crowd, crowdEventSize = 2500, 15_000
	// stall is within the time that a transaction may idle or wait.
	stall = 6 * time.Second
	// memoryCeiling is in MB. It has room for the crowd's connections and for the collector's slack.
	memoryCeiling = 500
)

// overload offers more than the server may hold, wave after wave. Those past its
// bound must be turned away at once, and cost no memory.
func (d *drill) overload() {
	d.addFlow()
	var (
		offered int
		peaks   []string
	)
	for range d.times(1, 5) {
		before := d.ledger.counts().refused
		offered += d.floodStalled()
		d.settle()
		refused, peak := d.ledger.counts().refused-before, d.nodes[0].PeakMemory()
		if refused == 0 || peak > memoryCeiling {
			d.Failf("%d publishers got 503 and the peak memory was %.0f MB; want some, and at most %d MB", refused, peak, memoryCeiling)
		}
		peaks = append(peaks, fmt.Sprintf("%.0f", peak))
	}
	d.note("%d publishers offered %d MB; peak memory after each wave: %s MB", crowd, offered*crowdEventSize/1e6, strings.Join(peaks, ", "))
}

// floodStalled publishes while a transaction holds the flow's gate, and returns how many events it offered.
func (d *drill) floodStalled() int {
	stalled, ended := make(chan struct{}), make(chan error, 1)
	db := d.site.Open()
	defer db.Close()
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
	offered, err := harness.Load{Workers: crowd, Count: 40_000, Limit: stall}.Run(d.Ctx, func(n int) error {
		d.ledger.publish(d.account, harness.LargeEvent(models.OrderCompleted, n, crowdEventSize))
		return nil
	})
	d.Must(err)
	d.Must(<-ended)
	return offered
}
