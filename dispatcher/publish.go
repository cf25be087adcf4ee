package dispatcher

import (
	"context"
	"slices"

	"hookline/internal/problem"
	"hookline/models"
)

// Receipt is the answer for one published event.
type Receipt struct {
	ID           string   `json:"id"`
	Duplicate    bool     `json:"duplicate"`
	ExecutionIDs []string `json:"executionIds"`
}

// ErrRevokedKey refuses an API key that is unknown or revoked.
var ErrRevokedKey = problem.Unauthorized("This API key is not valid. It may be mistyped or revoked.")

// publication is events that are stored all together or not at all.
type publication struct {
	accountID string
	// keyID is the API key to check, if one was used.
	keyID string
	// person is set when the events are published by hand, which the audit log records.
	person *models.Actor
	items  []item
	// causeID is the event that an alert follows from, if any.
	causeID string
	// matchedWith is the account's version that the items' matches come from.
	matchedWith string

	receipts []Receipt
	// refusal is this publication's own fault. It leaves the transaction sound.
	refusal error
}

type item struct {
	event *models.Event
	// vendor is the publisher's own; without one the event takes its store's.
	vendor  string
	matches []match
}

type match struct {
	flowID       string
	conditionErr error
}

func newPublication(accountID string, origin models.Origin, now models.Time, drafts ...Draft) *publication {
	p := &publication{accountID: accountID, items: make([]item, len(drafts))}
	for i := range drafts {
		p.items[i] = item{event: drafts[i].event(accountID, origin, now), vendor: drafts[i].Vendor}
	}
	return p
}

// Publish stores drafts that have passed Check, all or none, each with an execution
// for every flow that it matches. It returns once they are on disk.
func (d *Dispatcher) Publish(ctx context.Context, actor models.Actor, drafts ...Draft) ([]Receipt, error) {
	if err := actor.MayCreate(); err != nil {
		return nil, err
	}
	p := newPublication(actor.AccountID, models.OriginPublish, d.Now(), drafts...)
	if p.keyID = actor.KeyID; actor.UserID != "" {
		p.person = new(actor)
	}
	// Conditions run here, in the publisher's own time, and not in the shared
	// transaction, which matches again only if the account has changed since.
	account, err := d.knownAccount(ctx, p.accountID)
	if err != nil {
		return nil, err
	}
	p.match(account)
	if err := d.committer.publish(ctx, p); err != nil {
		return nil, err
	}
	return p.receipts, p.refusal
}

// knownAccount returns the last version seen of an account. When there is none, all
// who ask at once share one read.
func (d *Dispatcher) knownAccount(ctx context.Context, id string) (*account, error) {
	if a := d.accounts.last(id); a != nil {
		return a, nil
	}
	read, err, _ := d.accounts.firstReads.Do(id, func() (any, error) { return d.readAccount(d.DB.Read(ctx), id) })
	a, _ := read.(*account)
	return a, err
}

// Emit publishes an event of Hookline's own as part of the transaction, and
// returns it. Queries of the transaction see it from then on.
func (tx *Tx) Emit(accountID string, draft Draft) (*models.Event, error) {
	draft.IdempotencyKey = ""
	p := newPublication(accountID, models.OriginHookline, tx.Now, draft)
	if err := tx.publish([]*publication{p}); err != nil {
		return nil, err
	}
	events := tx.unwritten.events
	tx.unwritten.events = nil
	return p.items[0].event, tx.InsertEvents(events)
}

func (p *publication) match(a *account) {
	p.matchedWith = a.version
	for i := range p.items {
		it := &p.items[i]
		if it.event.Vendor = it.vendor; it.vendor == "" {
			it.event.Vendor = a.vendors[it.event.StoreCode]
		}
		it.matches = nil
		m := matcher{event: it.event}
		for _, f := range a.flows {
			if miss, err := m.test(f); miss == "" {
				it.matches = append(it.matches, match{flowID: f.ID, conditionErr: err})
			}
		}
	}
}

func flowsOf(publications []*publication) (flowIDs []string) {
	for _, p := range publications {
		for _, it := range p.items {
			for _, m := range it.matches {
				flowIDs = append(flowIDs, m.flowID)
			}
		}
	}
	return flowIDs
}

func (tx *Tx) publish(publications []*publication) error {
	if err := tx.lockMatches(publications); err != nil {
		return err
	}
	seen, err := tx.findKeys(publications)
	if err != nil {
		return err
	}
	for _, p := range publications {
		p.receipts, p.refusal = nil, seen.conflict(p)
		if p.keyID != "" && !slices.Contains(tx.accounts[p.accountID].keyIDs, p.keyID) {
			p.refusal = ErrRevokedKey
		}
		if p.refusal != nil {
			continue
		}
		for _, it := range p.items {
			receipt, repeated := seen.receipt(it.event)
			if !repeated {
				receipt = tx.store(it)
				seen.add(it.event, receipt)
			}
			if !repeated && p.person != nil {
				if err := tx.Audit(*p.person, p.accountID, "event.published", receipt.ID, it.event.Type); err != nil {
					return err
				}
			}
			p.receipts = append(p.receipts, receipt)
		}
	}
	return nil
}

// lockMatches locks the gate of every flow that the publications match, by the
// accounts' versions as they stand under those locks.
func (tx *Tx) lockMatches(publications []*publication) error {
	accountIDs := pluck(publications, func(p *publication) string { return p.accountID })
	for stale := true; stale; {
		if err := tx.lock(flowsOf(publications)...); err != nil {
			return err
		}
		if err := tx.loadAccounts(accountIDs...); err != nil {
			return err
		}
		stale = false
		for _, p := range publications {
			if account := tx.accounts[p.accountID]; p.matchedWith != account.version {
				p.match(account)
				stale = true
			}
		}
	}
	return nil
}

func (tx *Tx) store(it item) Receipt {
	tx.events[it.event.ID] = it.event
	tx.unwritten.events = append(tx.unwritten.events, it.event)
	tx.report.accepted++
	receipt := Receipt{ID: it.event.ID, ExecutionIDs: make([]string, len(it.matches))}
	for i, m := range it.matches {
		e := executionOf(it.event, m.flowID)
		tx.create(e, m.conditionErr)
		receipt.ExecutionIDs[i] = e.ID
	}
	return receipt
}
