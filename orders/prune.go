package orders

import (
	"context"
	"fmt"
	"time"

	"hookline/models"
)

const (
	// pruneStep is how many rows of each table one transaction deals with.
	pruneStep = 250
	// taskStint is how long a periodic task goes on before it leaves the rest to its next turn.
	taskStint = 5 * time.Second
)

// Prune deletes the refused reports that are older than the retention, and the
// state and reports of the orders whose events are all gone.
func (o *Orders) Prune(ctx context.Context) error {
	o.keySets.dropIdle()
	before := o.d.Now().Add(-o.d.Retention)
	for end := time.Now().Add(taskStint); time.Now().Before(end); {
		if more, err := o.pruneOnce(ctx, before); err != nil {
			return fmt.Errorf("pruning orders: %w", err)
		} else if !more {
			break
		}
	}
	return nil
}

func (o *Orders) pruneOnce(ctx context.Context, before models.Time) (more bool, _ error) {
	conn := o.d.DB.Read(ctx)
	rowIDs, err := conn.OldOrders(before, pruneStep)
	if err != nil {
		return false, err
	}
	reportIDs, err := conn.OldRefusedReports(before, pruneStep)
	if err != nil || len(rowIDs)+len(reportIDs) == 0 {
		return false, err
	}
	return max(len(rowIDs), len(reportIDs)) == pruneStep, o.d.DB.Write(ctx, func(conn *models.Conn) error {
		if err := conn.DeleteReports(reportIDs); err != nil {
			return err
		}
		// An order that still has events is looked at again after a small part of the retention.
		return conn.PurgeOrders(rowIDs, before.Add(o.d.Retention/30))
	})
}
