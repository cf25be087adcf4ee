package dispatcher

import (
	"context"
	"time"

	"hookline/internal/problem"
	"hookline/models"
)

// TestResult is a test send's request and what came of it.
type TestResult struct {
	ExecutionID string
	Request     ShownRequest
	Attempt     models.Attempt
}

// SendTest sends one sample now, past the flow's gate and whether or not the flow
// is enabled. It is kept as an execution that is marked as a test, and stays out
// of the health figures, the dead letters and the list of events.
func (d *Dispatcher) SendTest(ctx context.Context, actor models.Actor, flowID string, sample Sample) (*TestResult, error) {
	if err := actor.MayChange(); err != nil {
		return nil, err
	}
	b, err := d.testBuilder(ctx, actor, flowID, sample)
	if err != nil {
		return nil, err
	}
	if !d.capacity.reserve(b.request, 0, &d.sends) {
		return nil, problem.Unavailable("This node has no room for another request right now. Try again.")
	}
	// The flow's timeout bounds the attempt, and may be longer than the caller's own.
	res, out := d.attempt(d.sendCtx, b)
	d.committer.poke(d.capacity.release(b.request)...)
	d.capacity.forget(b.claim)
	defer d.sends.Done()

	m := &b.members[0]
	e, attempt := &m.Execution, &res.attempt
	e.Status, e.AttemptCount, e.StartedAt, e.EndedAt = models.StatusSuccess, 1, attempt.StartedAt, res.endedAt
	if e.ErrorCode, e.Error, attempt.ExecutionID = attempt.ErrorCode, attempt.Error, e.ID; e.ErrorCode != "" {
		e.Status = models.StatusFailed
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	return &TestResult{ExecutionID: e.ID, Request: b.show(out), Attempt: *attempt}, d.Transact(ctx, func(tx *Tx) error {
		tx.unwritten = rows{events: []*models.Event{m.event}, created: []*models.Execution{e}, attempts: []*models.Attempt{attempt}}
		return tx.Audit(actor, e.AccountID, "flow.tested", e.FlowID, b.flow.Name)
	})
}

func (d *Dispatcher) testBuilder(ctx context.Context, actor models.Actor, flowID string, sample Sample) (*builder, error) {
	conn := d.DB.Read(ctx)
	stored, err := conn.Flow(actor.Scope(), flowID)
	if err != nil {
		return nil, err
	}
	account, err := d.readAccount(conn, stored.AccountID)
	if err != nil {
		return nil, err
	}
	f := account.flowByID[flowID]
	if f == nil {
		return nil, problem.NotFound("flow")
	}
	event, err := d.SampleEvent(ctx, account.id, f.Config.EventTypes, sample)
	if err != nil {
		return nil, err
	}
	// A copy, so that a test on a real event is no part of that event's history.
	event.ID, event.Origin, event.IdempotencyKey = d.Now().NewID(), models.OriginTest, ""
	b := d.lone(account, f, event)
	b.members[0].Origin, b.size = models.OriginTest, len(event.Data)
	return b, nil
}
