package dispatcher

import (
	"context"
	"fmt"
	"slices"

	"hookline/internal/problem"
	"hookline/internal/signing"
	"hookline/models"
)

// Inspection is all that is known of one execution.
type Inspection struct {
	Execution *models.Execution
	// Flow may be deleted.
	Flow     *models.Flow
	Event    *models.Event
	Attempts []models.Attempt
	Steps    []Step
	// Others are the event's other executions on this flow: the original and its replays.
	Others []*models.Execution
	// DeadLetter is nil unless one is open.
	DeadLetter *models.DeadLetter
	// Request has the exact body that was sent, with the last attempt's URL and
	// headers. If Sent is false, it is what today's flow would send.
	Request ShownRequest
	Sent    bool
	// BatchSize counts the executions that shared the request.
	BatchSize int
}

// LastAttempt returns the latest attempt, or nil before the first.
func (in *Inspection) LastAttempt() *models.Attempt {
	if len(in.Attempts) == 0 {
		return nil
	}
	return &in.Attempts[len(in.Attempts)-1]
}

// Inspect reads one execution.
func (d *Dispatcher) Inspect(ctx context.Context, scope models.Scope, executionID string) (_ *Inspection, err error) {
	conn, in := d.DB.Read(ctx), &Inspection{}
	if in.Execution, err = conn.Execution(scope, executionID); err != nil {
		return nil, err
	}
	e := in.Execution
	if in.Flow, err = conn.FlowEvenDeleted(scope, e.FlowID); err != nil {
		return nil, err
	}
	if in.Event, err = conn.Event(scope, e.EventID); err != nil {
		return nil, err
	}
	if in.Attempts, err = conn.Attempts(e.ID); err != nil {
		return nil, err
	}
	if in.Others, err = conn.FlowExecutionsOfEvents(e.FlowID, []string{e.EventID}); err != nil {
		return nil, err
	}
	in.Others = slices.DeleteFunc(in.Others, func(other *models.Execution) bool { return other.ID == e.ID })
	if in.DeadLetter, err = conn.DeadLetter(scope, e.ID); err != nil && !problem.IsNotFound(err) {
		return nil, err
	}
	b, err := d.rebuild(conn, in)
	if err != nil {
		return nil, fmt.Errorf("rebuilding the request: %w", err)
	}
	at := d.Clock.Now()
	if last := in.LastAttempt(); last != nil {
		at = last.StartedAt.Time()
	}
	in.Request, in.Sent, in.BatchSize = b.show(b.build(at)), e.Revision != 0, len(b.members)
	in.Steps = steps(in, &b.flow.Config)
	return in, nil
}

// rebuild returns a builder for the execution's last request.
func (d *Dispatcher) rebuild(conn *models.Conn, in *Inspection) (*builder, error) {
	e, stored := in.Execution, *in.Flow
	if last := in.LastAttempt(); last != nil && last.FlowRevision != stored.Revision {
		then, err := conn.Revision(stored.ID, last.FlowRevision)
		if err != nil {
			return nil, err
		}
		stored.Revision, stored.Name, stored.Config = then.Revision, then.Config.Name, then.Config
	}
	compiled, err := stored.Config.Compile()
	if err != nil {
		return nil, err
	}
	f := &flow{Flow: stored, Compiled: compiled, key: signing.Generate()}
	f.key.ID = stored.SigningKeyID
	r := &request{account: &account{}, flow: f, members: []member{{Execution: *e, event: in.Event}}}
	if r.pinned, err = loadRevision(conn, f, e.Revision); err != nil {
		return nil, err
	}
	if e.BatchID != "" {
		if r.members, err = batchOf(conn, e); err != nil {
			return nil, err
		}
	}
	r.members[0].AttemptCount = max(e.AttemptCount-1, 0)
	return &builder{request: r, masked: true}, nil
}

func batchOf(conn *models.Conn, e *models.Execution) ([]member, error) {
	executions, err := conn.BatchMembers(models.OfAccount(e.AccountID), e.BatchID)
	if err != nil {
		return nil, err
	}
	if len(executions) == 0 {
		executions = append(executions, e) // re-armed since it was read
	}
	events, err := conn.EventsByID(pluck(executions, func(e *models.Execution) string { return e.EventID }))
	if err != nil {
		return nil, err
	}
	members := make([]member, len(executions))
	for i, e := range executions {
		members[i].Execution = *e
		if at := slices.IndexFunc(events, func(event *models.Event) bool { return event.ID == e.EventID }); at >= 0 {
			members[i].event = events[at]
		}
	}
	return members, nil
}
