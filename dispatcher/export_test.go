package dispatcher

import (
	"context"
	"errors"

	"hookline/internal/fair"

	"hookline/models"
)

// HandBackAll does to every claim what a node does to those of a dead one.
func (d *Dispatcher) HandBackAll(ctx context.Context, flowID string) error {
	claims, err := d.DB.Read(ctx).AllClaims()
	if err != nil {
		return err
	}
	return d.Transact(ctx, func(tx *Tx) error { return tx.handBack(flowID, claims) })
}

// AdvanceReplay takes one step of a bulk replay, as its job does.
func (d *Dispatcher) AdvanceReplay(ctx context.Context, id string) (bool, error) {
	return d.advanceReplay(ctx, id)
}

// CommitTogether stores each draft as a publication of its own, all in one round.
func (d *Dispatcher) CommitTogether(ctx context.Context, accountID string, drafts ...Draft) []error {
	r := round{share: fair.ShareRows}
	for _, draft := range drafts {
		p := newPublication(accountID, "publish", d.Now(), draft)
		a, err := d.readAccount(d.DB.Read(ctx), accountID)
		if err == nil {
			err = d.match(ctx, p, a)
		}
		if err != nil {
			return []error{err}
		}
		r.parts = append(r.parts, &part{account: accountID, publication: p, ctx: ctx, answer: make(chan error, 1)})
	}
	c := newCommitter(d)
	defer c.giveUp()
	c.commit(r)
	c.pay()
	errs := make([]error, len(drafts))
	for i, waiting := range r.parts {
		errs[i] = <-waiting.answer
	}
	return errs
}

// PublishUnfinished commits a batch's events and nothing more, as a node does that is killed just then.
func (d *Dispatcher) PublishUnfinished(ctx context.Context, accountID, afterFlowID string, drafts ...Draft) error {
	return d.DB.Write(ctx, func(conn *models.Conn) error {
		for _, it := range newPublication(accountID, models.OriginPublish, d.Now(), drafts...).items {
			fanout := &models.Fanout{AccountID: accountID, EventID: it.event.ID, AfterFlowID: afterFlowID, Size: len(it.event.Data)}
			if err := errors.Join(conn.InsertEvents([]*models.Event{it.event}), conn.InsertFanouts([]*models.Fanout{fanout})); err != nil {
				return err
			}
		}
		return nil
	})
}

// StopFanouts leaves all fan-outs unwritten from now on.
func (d *Dispatcher) StopFanouts() { d.fanouts.stop() }

// FirstStep returns the last event or dead letter that a bulk replay's first transaction would deal with.
func (d *Dispatcher) FirstStep(ctx context.Context, r *models.Replay) (string, error) {
	next, err := d.nextStep(ctx, r)
	return next.lastID, err
}
