package dispatcher

import (
	"errors"
	"fmt"

	"hookline/internal/template"
	"hookline/models"
)

// revision is the part of a flow's revision that decides a body. An execution is
// pinned to one when it is first sent. Rendering reads nothing else that can
// change, so every retry sends the same bytes without the body being stored.
type revision struct {
	number   int
	flowName string
	body     *template.Body
	batched  bool
}

type revisionKey struct {
	flowID string
	number int
}

// member is an execution that a request carries, as it stood when it was admitted.
type member struct {
	models.Execution
	event *models.Event
}

var errEventGone = errors.New("the event is no longer stored")

func (f *flow) currentRevision() *revision {
	return &revision{number: f.Revision, flowName: f.Name, body: f.Body, batched: f.Config.Batch != nil}
}

// revision is loadRevision, once for each transaction.
func (tx *Tx) revision(f *flow, number int) (_ *revision, err error) {
	key := revisionKey{f.ID, number}
	if tx.revisions == nil {
		tx.revisions = map[revisionKey]*revision{}
	}
	if tx.revisions[key] == nil {
		tx.revisions[key], err = loadRevision(tx.Conn, f, number)
	}
	return tx.revisions[key], err
}

// loadRevision returns the numbered revision, or today's for 0.
func loadRevision(conn *models.Conn, f *flow, number int) (*revision, error) {
	if number == 0 || number == f.Revision {
		return f.currentRevision(), nil
	}
	stored, err := conn.Revision(f.ID, number)
	if err != nil {
		return nil, fmt.Errorf("reading revision %d of flow %s: %w", number, f.ID, err)
	}
	body, err := template.ParseBody(stored.Config.Body)
	if err != nil {
		return nil, fmt.Errorf("parsing revision %d of flow %s: %w", number, f.ID, err)
	}
	return &revision{number: number, flowName: stored.Config.Name, body: body, batched: stored.Config.Batch != nil}, nil
}

// render appends one member's body.
func (r *revision) render(dst []byte, m *member) ([]byte, error) {
	if m.event == nil {
		return nil, errEventGone
	}
	return r.body.Append(dst, m.scope(r.flowName, nil))
}

// renderAll returns the body of a request: one member's, or a batch's array.
func (r *revision) renderAll(members []member) (body []byte, err error) {
	if !r.batched {
		return r.render(make([]byte, 0, members[0].Size+512), &members[0])
	}
	separator := byte('[')
	for i := range members {
		if body, err = r.render(append(body, separator), &members[i]); err != nil {
			return nil, err
		}
		separator = ','
	}
	return append(body, ']'), nil
}

func (m *member) scope(flowName string, secrets map[string]string) *template.Scope {
	return &template.Scope{
		ExecutionID: m.ID, EventType: m.EventType, EventCreatedAt: m.event.CreatedAt.String(), SourceID: m.EventID,
		EntityID: m.EntityID, FlowID: m.FlowID, FlowName: flowName, AccountID: m.AccountID,
		StoreCode: m.StoreCode, Vendor: m.Vendor, Attempt: m.Ordinal, Data: m.event.Data, Secrets: secrets,
	}
}
