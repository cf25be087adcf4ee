package flows

import (
	"context"
	"fmt"
	"reflect"

	"hookline/dispatcher"
	"hookline/internal/signing"
	"hookline/models"
)

// Flows changes flows and secrets.
type Flows struct {
	d *dispatcher.Dispatcher
}

// New returns the operations on d's database.
func New(d *dispatcher.Dispatcher) *Flows { return &Flows{d: d} }

// Edit is a change to a flow. A Draft is a whole one, and a Patch a partial one.
type Edit interface {
	// Apply returns what the flow should become. Current is nil for a new flow.
	Apply(current *models.FlowConfig) (Draft, error)
}

// Draft is a flow as someone wants it saved.
type Draft struct {
	Config models.FlowConfig
	// Key supplies a new flow's signing secret or key id; what is empty is generated.
	Key signing.Key
	// Enabled is nil to leave that as it is.
	Enabled *bool
	// DiscardBacklog cancels what waits in the flow.
	DiscardBacklog bool
	// ExpectedRevision, unless zero, refuses the change with the code
	// "stale_revision" when someone else has saved since.
	ExpectedRevision int
	// SecretURLs are those of its URLs that are credentials as a whole, as a chat channel's is.
	SecretURLs []string
}

// Apply implements Edit.
func (d Draft) Apply(*models.FlowConfig) (Draft, error) { return d, nil }

// editFunc is an Edit that starts from the flow as it is.
type editFunc func(*Draft)

func (change editFunc) Apply(current *models.FlowConfig) (Draft, error) {
	draft := Draft{Config: *current}
	change(&draft)
	return draft, nil
}

// SetEnabled enables or disables a flow, and may discard its backlog.
func (f *Flows) SetEnabled(ctx context.Context, actor models.Actor, id string, enabled, discardBacklog bool) (*models.Flow, error) {
	return f.Update(ctx, actor, id, editFunc(func(d *Draft) { d.Enabled, d.DiscardBacklog = &enabled, discardBacklog }))
}

// Restore saves an earlier revision's settings as a new revision.
func (f *Flows) Restore(ctx context.Context, actor models.Actor, id string, revision int) (*models.Flow, error) {
	if err := actor.MayChange(); err != nil {
		return nil, err
	}
	conn := f.d.DB.Read(ctx)
	if _, err := conn.Flow(actor.Scope(), id); err != nil {
		return nil, err
	}
	earlier, err := conn.Revision(id, revision)
	if err != nil {
		return nil, err
	}
	return f.Update(ctx, actor, id, Draft{Config: earlier.Config})
}

// Delete cancels what waits in a flow and removes it. Its history stays.
func (f *Flows) Delete(ctx context.Context, actor models.Actor, id string) error {
	_, err := f.change(ctx, actor, id, func(tx *dispatcher.Tx, flow *models.Flow) error {
		flow.RemovedAt = tx.Now
		cancelled, err := tx.DiscardBacklog(flow.ID)
		if err != nil {
			return err
		}
		return tx.Audit(actor, flow.AccountID, "flow.deleted", flow.ID, fmt.Sprintf("%s; %d waiting cancelled", flow.Name, cancelled))
	})
	return err
}

// change runs fn on a flow under its gate's lock, and writes the flow if fn changed it.
func (f *Flows) change(ctx context.Context, actor models.Actor, id string, fn func(*dispatcher.Tx, *models.Flow) error) (*models.Flow, error) {
	if err := actor.MayChange(); err != nil {
		return nil, err
	}
	var after models.Flow
	err := f.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		before, err := tx.LockFlow(actor.Scope(), id)
		if err != nil {
			return err
		}
		// The account's lock keeps a secret from being deleted while it is being checked.
		if err := tx.TouchAccount(before.AccountID); err != nil {
			return err
		}
		after = *before
		if err := fn(tx, &after); err != nil || reflect.DeepEqual(before, &after) {
			return err
		}
		return tx.ChangeFlow(before, &after)
	})
	return &after, err
}
