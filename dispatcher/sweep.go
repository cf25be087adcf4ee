package dispatcher

import (
	"context"
	"fmt"
	"slices"
	"time"

	"hookline/internal/fair"
	"hookline/models"
)

const (
	sweepInterval  = 5 * time.Second
	repairInterval = 5 * time.Minute
	// replayStall is how long a bulk replay may stand still before any node takes it up.
	replayStall = 10 * time.Second
)

// Sweep backs the timers up. It runs admission on every flow that could send,
// checks the health of those with new attempts, and revives fan-outs and stalled bulk replays.
func (d *Dispatcher) Sweep(ctx context.Context) error {
	gates, err := d.DB.Read(ctx).GatesNeedingUpkeep()
	if err != nil {
		return fmt.Errorf("reading the flows' gates: %w", err)
	}
	if err := d.fanouts.resume(ctx); err != nil {
		return err
	}
	var healthDue []string
	now := d.Now()
	for _, g := range gates {
		timerLost := g.Retrying > 0 && (g.RetryAt <= now || g.WakeAt <= now)
		if g.Waiting > 0 || timerLost {
			d.committer.poke(g.FlowID)
		}
		if g.Laning() {
			d.tidyQueue(g.AccountID, g.FlowID)
		}
		if g.HealthDue {
			healthDue = append(healthDue, g.FlowID)
		}
	}
	for flowIDs := range slices.Chunk(healthDue, fair.ShareRows/pokeRows) {
		if err := d.checkHealth(ctx, flowIDs); err != nil {
			return fmt.Errorf("checking health: %w", err)
		}
	}
	return d.reviveReplays(ctx, now.Add(-replayStall))
}

func (d *Dispatcher) reviveReplays(ctx context.Context, stillSince models.Time) error {
	replays, err := d.DB.Read(ctx).StalledReplays(stillSince)
	for i := range replays {
		d.runReplay(replays[i].AccountID, replays[i].ID)
	}
	return err
}

// resume takes up what a process that ended left behind, without waiting for a
// leader to be elected.
func (d *Dispatcher) resume(ctx context.Context) error {
	if !d.DB.Shared() {
		if err := d.handBackOrphans(ctx, true); err != nil {
			return fmt.Errorf("taking up interrupted attempts: %w", err)
		}
		if err := d.reviveReplays(ctx, d.Now()+1); err != nil {
			return fmt.Errorf("taking up bulk replays: %w", err)
		}
	}
	return d.Transact(ctx, func(tx *Tx) error {
		for name := range d.tasks {
			tx.addJob("", taskArgs{Name: name})
		}
		return nil
	})
}

// Repair corrects any gate whose counts differ from its executions, and takes up any
// change to a large backlog that was cut short.
func (d *Dispatcher) Repair(ctx context.Context) error {
	if err := d.tidyQueues(ctx); err != nil {
		return err
	}
	drifts, err := d.DB.Read(ctx).Drifts()
	if err != nil {
		return fmt.Errorf("comparing the gates with the executions: %w", err)
	}
	for _, drift := range drifts {
		d.Logger.Warn("repairing a flow's counts", "flow_id", drift.FlowID, "running", drift.Running, "waiting", drift.Waiting, "retrying", drift.Retrying)
		if err := d.Transact(ctx, func(tx *Tx) error { return tx.correct(drift) }); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) correct(drift models.Drift) (err error) {
	if err := tx.lock(drift.FlowID); err != nil {
		return err
	}
	// Another node may be correcting the same drift, so count again under the lock.
	g := tx.gates[drift.FlowID]
	truth, err := tx.TrueCounts(g.FlowID)
	if err != nil {
		return err
	}
	g.Running, g.Waiting, g.Retrying = truth.Running, truth.Waiting, truth.Retrying
	if g.Delayed, err = tx.CountDelayed(g.FlowID); err != nil {
		return err
	}
	g.RetryAt, err = tx.NextRetryAt(g.FlowID)
	return err
}
