package dispatcher

import (
	"context"

	"hookline/models"
)

// discardStep is how many executions one transaction cancels.
const discardStep = 1000

// LockFlow reads a flow that is not deleted, and holds its gate until the
// transaction ends, so that no other change or admission comes between.
func (tx *Tx) LockFlow(scope models.Scope, id string) (*models.Flow, error) {
	if _, err := tx.Flow(scope, id); err != nil {
		return nil, err
	}
	if err := tx.lock(id); err != nil {
		return nil, err
	}
	return tx.Flow(scope, id)
}

// ChangeFlow writes a flow that LockFlow read as before, and brings its queue in
// line with it. The change applies to the next event on every node.
func (tx *Tx) ChangeFlow(before, after *models.Flow) error {
	g := tx.gates[after.ID]
	after.UpdatedAt = tx.Now
	if !before.Enabled() && after.Enabled() {
		g.FailureRun, g.FailingSince = 0, 0
	}
	was, is := &before.Config, &after.Config
	if !samePointee(was.RatePerSecond, is.RatePerSecond) {
		g.NextSlotMicro = min(g.NextSlotMicro, micro(tx.Now.Add(slotHorizon)))
	}
	if !samePointee(was.Batch, is.Batch) {
		g.WindowEndsAt = 0
	}
	if was.Ordered != is.Ordered {
		change := tx.ReleaseLanes
		if is.Ordered {
			change = tx.OpenLanes
		}
		if err := change(after.ID); err != nil {
			return err
		}
	}
	if err := tx.UpdateFlow(after); err != nil {
		return err
	}
	return tx.TouchAccount(after.AccountID)
}

func samePointee[T comparable](a, b *T) bool { return a == b || a != nil && b != nil && *a == *b }

// DiscardBacklog cancels what waits in a flow that LockFlow has locked, and returns
// how many executions that is. None of them is sent from here on; past the first
// thousand, a job marks them as cancelled.
func (tx *Tx) DiscardBacklog(flowID string) (int, error) {
	g := tx.gates[flowID]
	g.DiscardThrough = g.LastPlace
	backlog := g.Backlog()
	more, err := tx.discardSome(g)
	if more {
		tx.addJob(discardArgs{FlowID: flowID}, 0)
	}
	return backlog, err
}

func (tx *Tx) discardSome(g *gate) (more bool, err error) {
	executions, err := tx.QueuedThrough(g.FlowID, g.DiscardThrough, discardStep)
	if err != nil {
		return false, err
	}
	tx.cancel(executions)
	return len(executions) == discardStep, tx.flush()
}

func (tx *Tx) cancel(executions []*models.Execution) {
	for _, e := range executions {
		tx.end(e, models.StatusCancelled)
	}
}

func (d *Dispatcher) discard(ctx context.Context, flowID string) (more bool, err error) {
	err = d.Transact(ctx, func(tx *Tx) (err error) {
		if err = tx.lock(flowID); err == nil {
			more, err = tx.discardSome(tx.gates[flowID])
		}
		return err
	})
	return more, err
}
