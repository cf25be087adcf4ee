package orders

import (
	"context"
	"fmt"

	"hookline/internal/fair"
	"hookline/models"
)

// Prune deletes the refused reports that are older than the retention, and the
// state and reports of the orders whose events are all gone.
func (o *Orders) Prune(ctx context.Context) error {
	for {
		if more, err := o.pruneSome(ctx); !more || err != nil {
			return err
		}
	}
}

func (o *Orders) pruneSome(ctx context.Context) (more bool, err error) {
	o.keySets.dropIdle()
	before := o.d.Now().Add(-o.d.Retention)
	if more, err = o.pruneRefused(ctx, before); !more && err == nil {
		more, err = o.pruneOrders(ctx, before)
	}
	if err != nil {
		return false, fmt.Errorf("pruning orders: %w", err)
	}
	return more, nil
}

func (o *Orders) pruneRefused(ctx context.Context, before models.Time) (more bool, _ error) {
	reportIDs, err := o.d.DB.Read(ctx).OldRefusedReports(before, fair.ShareRows)
	if err != nil || len(reportIDs) == 0 {
		return false, err
	}
	return len(reportIDs) == fair.ShareRows, o.d.DB.Write(ctx, func(conn *models.Conn) error { return conn.DeleteReports(reportIDs) })
}

func (o *Orders) pruneOrders(ctx context.Context, before models.Time) (more bool, _ error) {
	// The rest of a transaction's share is for their reports.
	const step = fair.ShareRows / 4
	rowIDs, err := o.d.DB.Read(ctx).OldOrders(before, step)
	if err != nil || len(rowIDs) == 0 {
		return false, err
	}
	err = o.d.DB.Write(ctx, func(conn *models.Conn) (err error) {
		// An order that still has events is looked at again after a small part of the retention.
		more, err = conn.PurgeSomeOrders(rowIDs, before.Add(o.d.Retention/30))
		return err
	})
	return more || len(rowIDs) == step, err
}
