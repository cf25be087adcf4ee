package dispatcher

import (
	"slices"
	"strings"
	"time"

	"hookline/models"
)

const (
	// maxBatchBytes bounds a batch's array. One event that is larger goes alone.
	maxBatchBytes = 1 << 20
	// One turn of a batching flow reads at most this many executions and event
	// bytes, because it renders them while it holds the gate.
	batchTurnEvents = 1000
	batchTurnBytes  = 8 << 20
)

// admitBatches sends full batches at once, and one that is not full only when
// the window since the last such batch has passed.
func (a admission) admitBatches() error {
	g, settings := a.gate, a.flow.Config.Batch
	inWindow := a.tx.Now < g.WindowEndsAt
	limit := min(a.room()*settings.MaxEvents, batchTurnEvents)
	ready, err := a.ready(limit)
	if err != nil {
		return err
	}
	ready, cut := withinBytes(ready, batchTurnBytes)
	more := cut || len(ready) == limit
	if inWindow && !more && !mayFillBatch(ready, settings.MaxEvents) {
		g.wakeBy(g.WindowEndsAt)
		return nil
	}
	if err := a.tx.loadEvents(pluck(ready, func(e *models.Execution) string { return e.EventID })); err != nil {
		return err
	}
	for first := true; len(ready) > 0; first = false {
		n, full := a.nextBatch(ready)
		if !full && more && !first {
			break // the next turn reads enough to fill it
		}
		if !full && !more && inWindow {
			g.wakeBy(g.WindowEndsAt)
			return nil
		}
		// Ids fix the order within a batch, because they stay when places are given up.
		slices.SortFunc(ready[:n], func(a, b *models.Execution) int { return strings.Compare(a.ID, b.ID) })
		if started, err := a.startPinned(ready[:n]...); !started {
			return err
		}
		if !inWindow {
			g.WindowEndsAt = a.tx.Now.Add(time.Duration(settings.WindowMs) * time.Millisecond)
		}
		ready = ready[n:]
	}
	if more {
		a.tx.AdmitLater(g.FlowID)
	}
	return nil
}

// goesAlone reports a replayed or re-armed execution, which shares no request.
func goesAlone(e *models.Execution) bool { return e.Rearms > 0 || e.ReplayOf != "" }

// mayFillBatch tells without rendering whether a look at the bodies is worthwhile.
func mayFillBatch(ready []*models.Execution, maxEvents int) bool {
	size := 0
	for _, e := range ready {
		if size += e.Size; goesAlone(e) || size > maxBatchBytes/2 {
			return true
		}
	}
	return len(ready) >= maxEvents
}

// nextBatch returns how many of the first executions share a request, and
// whether that request could take no more.
func (a admission) nextBatch(ready []*models.Execution) (n int, full bool) {
	var scratch []byte
	size := len("[")
	for _, e := range ready {
		if goesAlone(e) {
			return max(n, 1), true
		}
		var err error
		scratch, err = a.flow.currentRevision().render(scratch[:0], &member{Execution: *e, event: a.tx.events[e.EventID]})
		// A body that cannot be rendered goes alone, so that it fails alone.
		if size += len(scratch) + len(","); err != nil || size > maxBatchBytes {
			return max(n, 1), true
		}
		if n++; n == a.flow.Config.Batch.MaxEvents {
			return n, true
		}
	}
	return n, false
}

// withinBytes keeps the first executions whose events fit into budget, and at least one.
func withinBytes(executions []*models.Execution, budget int) (_ []*models.Execution, cut bool) {
	for i, e := range executions {
		if budget -= e.Size; budget < 0 && i > 0 {
			return executions[:i], true
		}
	}
	return executions, false
}
