package main

import (
	"errors"

	"hookline/bench/harness"
)

// releaseCommit is release 0.1.
const releaseCommit = harness.FirstRelease

// release holds a flow of one request against the same flow on release 0.1.
func (b *bench) release() {
	const what = "Throughput of one request, against release 0.1"
	binary, err := b.released()
	if errors.Is(err, harness.ErrNoCommit) {
		b.report.note(what, text("**SKIPPED**: it is built from %.7s, and %v", releaseCommit, err))
		return
	}
	b.Must(err)
	site := b.NewSite(b.db)
	site.Binary = binary
	today, old := b.startFresh(), b.serve(site).withFlow()
	b.warm(today, old)
	// The goal is within the noise of a few rounds. An even number lets each side go first as often.
	b.judgeRates(what, inTurn(4*b.rounds, b.costedRate, today, old), releaseGoal)
	b.report.note("CPU for one event, and on release 0.1", today.cost()+"; "+old.cost())
	b.profile(today, b.rate)
}
