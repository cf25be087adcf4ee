package dispatcher

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"hookline/internal/fair"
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
	// compiling is set while one is being compiled for admission.
	compiling atomic.Bool
}

// revision returns the numbered revision, or today's for 0.
func (f *flow) revision(conn *models.Conn, number int) (*revision, error) {
	r, stored, err := f.findRevision(conn, number)
	if stored != nil {
		return f.compileRevision(stored)
	}
	return r, err
}

// findRevision returns either a revision that is compiled, or what to compile.
func (f *flow) findRevision(conn *models.Conn, number int) (*revision, *models.FlowRevision, error) {
	if r := f.keptRevision(number); r != nil {
		return r, nil, nil
	}
	stored, err := conn.Revision(f.ID, number)
	if err != nil {
		return nil, nil, fmt.Errorf("reading revision %d of flow %s: %w", number, f.ID, err)
	}
	return nil, stored, nil
}

func (f *flow) keptRevision(number int) *revision {
	if number == 0 || number == f.Revision {
		return f.current
	}
	f.older.mu.Lock()
	defer f.older.mu.Unlock()
	return f.older.byNumber[number]
}

func (f *flow) compileRevision(stored *models.FlowRevision) (*revision, error) {
	compiled, err := stored.Config.Compile()
	if err != nil {
		// Not wrapped: it is no fault of whoever asks now.
		return nil, fmt.Errorf("parsing revision %d of flow %s: %s", stored.Revision, f.ID, err.Error())
	}
	r := newRevision(stored.Revision, &stored.Config, compiled)
	f.older.mu.Lock()
	defer f.older.mu.Unlock()
	if len(f.older.byNumber)%keptRevisions == 0 {
		f.older.byNumber = map[int]*revision{}
	}
	f.older.byNumber[r.number] = r
	return r, nil
}

// hasRevision reports whether admission can use a revision now. A long one can take seconds
// to compile, so that is done outside the transaction, and the flow is then admitted again.
func (a admission) hasRevision(number int) (bool, error) {
	f, d := a.flow, a.tx.d
	if kept := f.keptRevision(number) != nil; kept || f.older.compiling.Load() {
		return kept, nil
	}
	_, stored, err := f.findRevision(a.tx.Conn, number)
	if stored == nil {
		return err == nil, err
	}
	if text, _ := models.Marshal(&stored.Config); len(text) <= fair.QuickCompile { // it was stored as JSON
		_, err := f.compileRevision(stored)
		return err == nil, err
	}
	f.older.compiling.Store(true)
	go func() {
		var err error
		d.compute(fair.For(d.sendCtx, f.AccountID), func() { _, err = f.compileRevision(stored) })
		if f.older.compiling.Store(false); err != nil {
			d.Logger.Error("an earlier revision could not be compiled", "error", err)
			return
		}
		d.committer.poke(f.ID)
	}()
	return false, nil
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
