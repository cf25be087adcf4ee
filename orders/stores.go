package orders

import (
	"context"
	"encoding/json"
	"fmt"

	"hookline/dispatcher"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

const maxFiscalConfig = 64 << 10

// StoreDraft is a store as someone wants it saved.
type StoreDraft struct {
	Name     string `json:"name"`
	Timezone string `json:"timezone"`
	ClosesAt string `json:"closesAt"`
	Vendor   string `json:"vendor"`
	// FiscalConfig has passed input.JSON.
	FiscalConfig json.RawMessage `json:"fiscalConfig"`
	// OnlyNew refuses a code that is taken, where the usual save replaces its store.
	OnlyNew bool `json:"-"`
}

// check returns the store that the draft describes, and its schedule.
func (d StoreDraft) check(code string) (store models.Store, s schedule, err error) {
	if store.Code, err = input.Line("code", code, models.MaxLabelLength); err != nil {
		return store, s, err
	}
	if store.Code == "" {
		return store, s, problem.Invalid("code", "code is required. It is the store.code that your orders carry.")
	}
	if store.Name, err = models.CheckName("name", d.Name); err != nil {
		return store, s, err
	}
	if s, err = parseSchedule(input.Trim(d.Timezone), input.Trim(d.ClosesAt)); err != nil {
		return store, s, err
	}
	store.Timezone, store.ClosesAt = s.zone.String(), s.clockTime()
	if store.Vendor, err = input.Line("vendor", d.Vendor, models.MaxLabelLength); err != nil || isAbsent(d.FiscalConfig) {
		return store, s, err
	}
	switch store.FiscalConfig = d.FiscalConfig; {
	case !isObject(d.FiscalConfig):
		err = problem.Invalid("fiscalConfig", "fiscalConfig must be a JSON object.")
	case len(d.FiscalConfig) > maxFiscalConfig:
		err = problem.Invalid("fiscalConfig", "fiscalConfig is too large: the limit is 64 KiB.")
	}
	return store, s, err
}

// PutStore creates or replaces the store with a code in the actor's account.
func (o *Orders) PutStore(ctx context.Context, actor models.Actor, code string, draft StoreDraft) (_ *models.Store, created bool, err error) {
	if err := actor.MayCreate(); err != nil {
		return nil, false, err
	}
	wanted, s, err := draft.check(code)
	if err != nil {
		return nil, false, err
	}
	var store models.Store
	err = o.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		store = wanted
		store.AccountID, store.UpdatedAt = actor.AccountID, tx.Now
		old, err := tx.LockStore(store.AccountID, store.Code)
		action := "store.updated"
		switch created = problem.IsNotFound(err); {
		case created:
			action, err = "store.created", createStore(tx, &store, s)
		case err == nil && draft.OnlyNew:
			err = problem.Conflict("store_exists", "The store %s already has this code.", old.Name).At("code")
		case err == nil:
			err = replaceStore(tx, old, &store, s)
		}
		if err != nil {
			return err
		}
		if err := tx.TouchAccount(store.AccountID); err != nil {
			return err
		}
		return tx.Audit(actor, store.AccountID, action, store.Code, fmt.Sprintf("%s, closes at %s %s", store.Name, store.ClosesAt, store.Timezone))
	})
	return &store, created, err
}

func createStore(tx *dispatcher.Tx, store *models.Store, s schedule) error {
	store.ID, store.CreatedAt = tx.Now.NewID(), tx.Now
	if err := aim(tx.Conn, store, s, s.dateAt(tx.Now), 0); err != nil {
		return err
	}
	return tx.CreateStore(store)
}

func replaceStore(tx *dispatcher.Tx, old, store *models.Store, s schedule) error {
	store.ID, store.CreatedAt, store.NextDate, store.NextCloseAt = old.ID, old.CreatedAt, old.NextDate, old.NextCloseAt
	if store.Timezone != old.Timezone || store.ClosesAt != old.ClosesAt {
		// A new schedule skips no day: one that is open and now overdue closes at
		// once. A day that would have ended before the store was made never was one.
		next, err := parseDate(max(min(old.NextDate, s.dateAt(tx.Now).String()), s.dateAt(old.CreatedAt).String()))
		if err != nil {
			return err
		}
		if err := aim(tx.Conn, store, s, next, min(tx.Now, old.NextCloseAt)); err != nil {
			return err
		}
	}
	return tx.UpdateStore(store)
}

// aim sets a store's next close to the first date that is still open, from the
// given one on, and to no earlier than notBefore.
func aim(conn *models.Conn, store *models.Store, s schedule, from date, notBefore models.Time) error {
	for next := from; ; next = next.plus(1) {
		closed, err := conn.ClosedDay(store, next.String())
		if closed == nil {
			store.NextDate, store.NextCloseAt = next.String(), max(s.end(next), notBefore)
			return err
		}
	}
}

// Store reads the store with a code in the actor's account.
func (o *Orders) Store(ctx context.Context, actor models.Actor, code string) (*models.Store, error) {
	code, err := input.Line("code", code, models.MaxLabelLength)
	if err != nil {
		return nil, problem.NotFound("store")
	}
	return o.d.DB.Read(ctx).Store(actor.AccountID, code)
}

// DeleteStore ends a store's closes. Its events are still taken, and its closed days stay closed.
func (o *Orders) DeleteStore(ctx context.Context, actor models.Actor, code string) error {
	if err := actor.MayCreate(); err != nil {
		return err
	}
	store, err := o.Store(ctx, actor, code)
	if err != nil {
		return err
	}
	return o.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		if err := tx.DeleteStore(store); err != nil {
			return err
		}
		if err := tx.TouchAccount(store.AccountID); err != nil {
			return err
		}
		return tx.Audit(actor, store.AccountID, "store.deleted", store.Code, store.Name)
	})
}
