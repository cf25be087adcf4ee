package dispatcher

import (
	"errors"
	"fmt"
	"sync"

	"hookline/internal/steps"
	"hookline/internal/template"
	"hookline/models"
)

// revision is the part of a flow's revision that decides its steps and bodies. An
// execution is pinned to one when it starts. Rendering reads nothing else that can
// change but secrets, so every retry sends the same bytes without the body being stored.
type revision struct {
	number      int
	flowName    string
	plan        *steps.Plan
	batched     bool
	secretNames []string
}

func newRevision(number int, config *models.FlowConfig, compiled *models.Compiled) *revision {
	return &revision{number: number, flowName: config.Name, plan: compiled.Plan, batched: config.Batch != nil, secretNames: compiled.SecretNames()}
}

// keptRevisions is how many of a flow's earlier revisions stay compiled.
const keptRevisions = 8

type revisions struct {
	mu       sync.Mutex
	byNumber map[int]*revision
}

// revision returns the numbered revision, or today's for 0.
func (f *flow) revision(conn *models.Conn, number int) (*revision, error) {
	if number == 0 || number == f.Revision {
		return f.current, nil
	}
	f.older.mu.Lock()
	r := f.older.byNumber[number]
	f.older.mu.Unlock()
	if r != nil {
		return r, nil
	}
	stored, err := conn.Revision(f.ID, number)
	if err != nil {
		return nil, fmt.Errorf("reading revision %d of flow %s: %w", number, f.ID, err)
	}
	compiled, err := stored.Config.Compile()
	if err != nil {
		// Not wrapped: it is no fault of whoever asks now.
		return nil, fmt.Errorf("parsing revision %d of flow %s: %s", number, f.ID, err.Error())
	}
	r = newRevision(number, &stored.Config, compiled)
	f.older.mu.Lock()
	defer f.older.mu.Unlock()
	if len(f.older.byNumber)%keptRevisions == 0 {
		f.older.byNumber = map[int]*revision{}
	}
	f.older.byNumber[number] = r
	return r, nil
}

// member is an execution that a request carries, as it stood when it was admitted.
type member struct {
	models.Execution
	event *models.Event
}

var errEventGone = errors.New("the event is no longer stored")

func (m *member) scope(flowName string, secrets map[string]string) (template.Scope, error) {
	if m.event == nil {
		return template.Scope{ExecutionID: m.ID}, errEventGone
	}
	return template.Scope{
		ExecutionID: m.ID, EventType: m.EventType, EventCreatedAt: m.event.CreatedAt.String(), SourceID: m.EventID,
		EntityID: m.EntityID, FlowID: m.FlowID, FlowName: flowName, AccountID: m.AccountID,
		StoreCode: m.StoreCode, Vendor: m.Vendor, Attempt: m.Ordinal, Data: m.event.Data, Secrets: secrets,
	}, nil
}
