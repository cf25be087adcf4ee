package dispatcher

import (
	"context"
	"fmt"
	"time"

	"hookline/internal/steps"
	"hookline/models"
)

const (
	// retentionStep is how many rows one transaction of retention deals with.
	retentionStep = 250
	// retentionRuns bounds the steps that go with them, where runBytes of results count as one more.
	retentionRuns = 5000
	runBytes      = 8 << 10
	// statsRetention keeps the hourly figures for the longest chart, whatever the retention.
	statsRetention = 31 * 24 * time.Hour
)

// Retain takes one small step of retention, and reports whether more is to do.
// It expires what has waited too long, purges old dead letters if that is asked
// for, and deletes old events together with their finished executions.
func (d *Dispatcher) Retain(ctx context.Context) (more bool, err error) {
	d.retaining.Lock()
	defer d.retaining.Unlock()
	before := d.Now().Add(-d.Retention)
	if d.purgedThrough == "" {
		if more, err := d.expire(ctx, before); more || err != nil {
			return more, err
		}
		if more, err := d.purgeDeadLetters(ctx); more || err != nil {
			return more, err
		}
	}
	if more, err := d.purgeEvents(ctx, before); more || err != nil {
		return more, err
	}
	return false, d.DB.Write(ctx, func(conn *models.Conn) error {
		return conn.PurgeSummaries(min(before, d.Now().Add(-time.Hour)), d.Now().Add(-statsRetention))
	})
}

func (d *Dispatcher) expire(ctx context.Context, before models.Time) (more bool, _ error) {
	conn := d.DB.Read(ctx)
	gates, err := conn.GatesNeedingUpkeep()
	if err != nil {
		return false, err
	}
	for _, g := range gates {
		if g.Backlog() == 0 {
			continue
		}
		overdue, err := conn.Overdue(g.FlowID, before, 1)
		if err == nil && len(overdue) > 0 {
			more, err = true, d.Transact(ctx, func(tx *Tx) error { return tx.expire(&g, before) })
		}
		if err != nil {
			return false, fmt.Errorf("expiring executions: %w", err)
		}
	}
	return more, nil
}

func (tx *Tx) expire(g *models.Gate, before models.Time) error {
	if err := tx.lock(g.FlowID); err != nil {
		return err
	}
	if _, err := tx.account(g.AccountID); err != nil {
		return err
	}
	overdue, err := tx.Overdue(g.FlowID, before, retentionStep)
	for _, e := range overdue {
		if e.Place <= tx.gates[g.FlowID].DiscardThrough {
			tx.end(e, models.StatusCancelled)
			continue
		}
		e.ErrorCode, e.Error = models.CodeExpired, fmt.Sprintf("It was still waiting to be sent after %s.", tx.d.Retention)
		progress, _ := steps.ParseProgress(e.Progress) // with none, there is no step to name
		tx.bury(e, progress.At, 0)
	}
	return err
}

func (d *Dispatcher) purgeDeadLetters(ctx context.Context) (more bool, _ error) {
	if d.DeadLetterRetention == 0 {
		return false, nil
	}
	filter := models.DeadLetterFilter{Window: models.Window{End: d.Now().Add(-d.DeadLetterRetention)}}
	letters, err := d.DB.Read(ctx).DeadLettersAfter(models.AllAccounts(), filter, "", retentionStep)
	if err != nil || len(letters) == 0 {
		return false, err
	}
	return true, d.Transact(ctx, func(tx *Tx) error {
		if err := tx.lock(pluck(letters, func(l *models.DeadLetter) string { return l.FlowID })...); err != nil {
			return err
		}
		closed, err := tx.CloseExactly(letters)
		if err != nil {
			return err
		}
		for _, l := range closed {
			detail := fmt.Sprintf("%s %s, open since %s", l.EventType, l.ErrorCode, l.FailedAt)
			if err := tx.Audit(models.System("Hookline", l.AccountID), l.AccountID, "dead_letter.purged", l.ExecutionID, detail); err != nil {
				return err
			}
		}
		return nil
	})
}

func (d *Dispatcher) purgeEvents(ctx context.Context, before models.Time) (more bool, _ error) {
	events, err := d.DB.Read(ctx).OldEvents(d.purgedThrough, before, retentionStep)
	if err != nil {
		return false, fmt.Errorf("finding old events: %w", err)
	}
	var unneeded []string
	for _, e := range events {
		if !e.Needed {
			unneeded = append(unneeded, e.ID)
		}
	}
	progress, err := d.DB.Read(ctx).ProgressByEvent(unneeded)
	if err != nil {
		return false, fmt.Errorf("finding old steps: %w", err)
	}
	through := ""
	if n := purgedTogether(unneeded, progress); n < len(unneeded) {
		unneeded, through = unneeded[:n], unneeded[n-1]
	} else if len(events) == retentionStep {
		through = events[len(events)-1].ID
	}
	if len(unneeded) > 0 {
		if err := d.DB.Write(ctx, func(conn *models.Conn) error { return conn.PurgeEvents(unneeded, before) }); err != nil {
			return false, fmt.Errorf("purging events: %w", err)
		}
	}
	d.purgedThrough = through
	return through != "", nil
}

// purgedTogether returns how many of the first events one transaction deletes, which is at least one of any.
func purgedTogether(eventIDs []string, progress map[string][]steps.Progress) int {
	runs := 0
	for i, id := range eventIDs {
		for _, p := range progress[id] {
			runs += p.Runs + p.Stored/runBytes
		}
		if runs > retentionRuns {
			return max(i, 1)
		}
	}
	return len(eventIDs)
}
