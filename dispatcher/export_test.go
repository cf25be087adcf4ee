package dispatcher

import "context"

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
	var r round
	for _, draft := range drafts {
		r.calls = append(r.calls, &call{publication: newPublication(accountID, "publish", d.Now(), draft), ctx: ctx, answer: make(chan error, 1)})
	}
	c := newCommitter(d)
	defer c.giveUp()
	c.commit(r)
	c.pay()
	errs := make([]error, len(drafts))
	for i, waiting := range r.calls {
		errs[i] = <-waiting.answer
	}
	return errs
}
