//go:build linux

package main

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"hookline/bench/harness"
	"hookline/models"
)

// busyTables are those that publishing, delivering and reading use all the time.
// The next release adds a column to each, in one transaction as a migration usually does.
var busyTables = []string{"executions", "attempts", "flow_dead_letter", "flow_gates", "events", "flows", "accounts", "api_keys", "users", "sessions"}

const nextColumn = "added_by_next_release"

var (
	upgradeLists = []string{
		"/events", "/events/{event}", "/executions", "/executions?flowId={flow}", "/executions/{execution}",
		"/dead-letters", "/flows", "/flows/{flow}", "/api-keys",
	}
	upgradePages = []string{
		"/", "/flows", "/flows/{flow}", "/events", "/events/{event}", "/executions", "/executions/{execution}", "/dead-letters", "/search?q={execution}",
	}
)

// upgrade replaces three nodes, one at a time, with a release that adds columns. No request may fail.
func (d *drill) upgrade() {
	var migration []string
	for _, table := range busyTables {
		migration = append(migration, fmt.Sprintf("ALTER TABLE %s ADD COLUMN %s TEXT NOT NULL DEFAULT ''", table, nextColumn))
	}
	next, err := harness.BuildNext(d.Ctx, migration, d.TempDir())
	d.Must(err)
	d.begin(3)
	reads, awaitReads, stopReading := d.read()
	awaitReads()

	d.site.Binary = next
	var slowest time.Duration
	for i := range d.nodes {
		began := time.Now()
		d.drain(i)
		d.nodes[i].Stop()
		d.replace(i)
		slowest = max(slowest, d.awaitRecovery(began, nil, d.nodes...))
		awaitReads()
	}
	stopReading()
	d.stopLoad()
	d.failAt(d.ledger.wrongsSoFar())
	d.wantNoErrors()
	var added int
	d.site.SQL("SELECT count(*) FROM information_schema.columns WHERE column_name = '"+nextColumn+"'", &added)
	if added != len(busyTables) {
		d.Failf("the next release added %d columns, want %d", added, len(busyTables))
	}
	d.settle()
	d.wantNoRepeats()
	d.note("%d columns added, each node replaced within %.1f s, %d reads and no error", added, slowest.Seconds(), reads.Load())
}

// read asks each node for lists and pages in the background. await returns once each
// has been asked for all of them several times, so on connections that have kept their plans.
func (d *drill) read() (reads *atomic.Int64, await, stop func()) {
	const times = 4
	visitor, sample := d.site.SignIn(d.api(), models.RoleMerchant), d.api().Get("/executions?limit=1").Get("data.0")
	ids := strings.NewReplacer("{flow}", d.flowID, "{execution}", sample.Get("id").Str, "{event}", d.api().Get("/events?limit=1").Get("data.0.id").Str)
	paths := len(upgradeLists) + len(upgradePages)
	reads = new(atomic.Int64)
	stop = d.meanwhile(4, 100, func(n int) {
		d.route(n/paths, func(account harness.Account) {
			var err error
			if i := n % paths; i < len(upgradeLists) {
				_, err = account.Try(http.MethodGet, ids.Replace(upgradeLists[i]), nil)
			} else {
				err = visitor.Try(account.URL + ids.Replace(upgradePages[i-len(upgradeLists)]))
			}
			if reads.Add(1); err != nil {
				d.ledger.mu.Lock()
				defer d.ledger.mu.Unlock()
				d.ledger.wrong("%v", err)
			}
		})
	})
	return reads, func() {
		goal := reads.Load() + int64(times*paths*len(d.nodes))
		d.Until("lists and pages to be read", patience, func() bool { return reads.Load() >= goal })
	}, stop
}

// upgradeFirstRelease starts a node beside one of 0.1, which a migration would break.
// It must refuse, and start once the old one has stopped.
func (d *drill) upgradeFirstRelease() {
	first, err := harness.BuildCommit(d.Ctx, harness.FirstRelease, d.TempDir())
	if errors.Is(err, harness.ErrNoCommit) {
		err = skipped{fmt.Errorf("release 0.1 is built from %.7s, and %w", harness.FirstRelease, err)}
	}
	d.Must(err)
	current := d.site.Binary
	d.site.Binary = first
	d.open(1)
	d.begin(1)
	columns := func() (n int) {
		d.site.SQL("SELECT count(*) FROM information_schema.columns WHERE table_schema = current_schema()", &n)
		return n
	}
	before := columns()
	d.site.Binary = current
	d.wantRefusedStart("0.1")
	if after := columns(); after != before {
		d.Failf("the node that refused to start changed the schema from %d columns to %d", before, after)
	}
	d.awaitProgress()

	began := time.Now()
	d.drain(0)
	d.nodes[0].Stop()
	d.replace(0)
	took := d.awaitRecovery(began, nil, d.nodes...)
	d.settle()
	d.wantNoErrors()
	d.wantNoRepeats()
	d.note("refused beside 0.1, and served %.1f s after that was stopped", took.Seconds())
}
