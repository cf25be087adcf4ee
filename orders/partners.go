package orders

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"hookline/dispatcher"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

// How long a partner's old key may go on working after a rotation.
const (
	DefaultKeyOverlapSeconds = 86400
	MaxKeyOverlapSeconds     = 30 * 86400
)

// PartnerEdit is a change to a partner. What is nil stays as it is.
type PartnerEdit struct {
	Name    *string              `json:"name"`
	Reports *[]models.ReportKind `json:"reports"`
	// JWT is zero to take tokens no longer.
	JWT     *models.PartnerJWT `json:"jwt"`
	Enabled *bool              `json:"enabled"`
}

func (e PartnerEdit) apply(p *models.Partner) (err error) {
	if e.Name != nil {
		p.Name = *e.Name
	}
	if p.Name, err = models.CheckName("name", p.Name); err != nil {
		return err
	}
	if e.Enabled != nil {
		p.Enabled = *e.Enabled
	}
	if e.Reports != nil {
		kinds := column(*e.Reports, func(k models.ReportKind) models.ReportKind {
			return models.ReportKind(strings.ToLower(input.Trim(string(k))))
		})
		if at := slices.IndexFunc(kinds, func(k models.ReportKind) bool { return k != models.KindFiscal && k != models.KindKitchen }); at >= 0 {
			return problem.Invalid("reports", "reports may hold fiscal and kds, not %.40q.", string(kinds[at]))
		}
		p.Fiscal, p.Kitchen = slices.Contains(kinds, models.KindFiscal), slices.Contains(kinds, models.KindKitchen)
	}
	if e.JWT != nil {
		p.JWT, err = tidyJWT(*e.JWT)
	}
	return err
}

// CreatePartner adds a partner to the actor's account, and returns its key this once.
func (o *Orders) CreatePartner(ctx context.Context, actor models.Actor, edit PartnerEdit) (_ *models.Partner, key string, err error) {
	if err := actor.MayCreate(); err != nil {
		return nil, "", err
	}
	p := &models.Partner{AccountID: actor.AccountID, Enabled: true}
	if err := edit.apply(p); err != nil {
		return nil, "", err
	}
	if edit.Reports == nil {
		return nil, "", problem.Invalid("reports", `reports is required: ["fiscal"], ["kds"], both, or [] for a partner that only receives.`)
	}
	key = p.NewKey(0)
	return p, key, o.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		p.ID, p.CreatedAt, p.UpdatedAt = tx.Now.NewID(), tx.Now, tx.Now
		if err := tx.CreatePartner(p); err != nil {
			return err
		}
		if err := tx.TouchAccount(p.AccountID); err != nil {
			return err
		}
		return tx.Audit(actor, p.AccountID, "partner.created", p.ID, p.Name)
	})
}

// UpdatePartner changes a partner. Enabling it sends the deliveries that waited.
func (o *Orders) UpdatePartner(ctx context.Context, actor models.Actor, id string, edit PartnerEdit) (*models.Partner, error) {
	return o.changePartner(ctx, actor, id, func(tx *dispatcher.Tx, p *models.Partner) error {
		before := *p
		if err := edit.apply(p); err != nil || *p == before {
			return err
		}
		if p.Enabled == before.Enabled {
			return tx.Audit(actor, p.AccountID, "partner.updated", p.ID, p.Name)
		}
		if err := tx.TouchAccount(p.AccountID); err != nil {
			return err
		}
		if !p.Enabled {
			return tx.Audit(actor, p.AccountID, "partner.disabled", p.ID, p.Name)
		}
		flowIDs, err := tx.PartnerFlowIDs(p)
		if err != nil {
			return err
		}
		tx.AdmitLater(flowIDs...)
		return tx.Audit(actor, p.AccountID, "partner.enabled", p.ID, p.Name)
	})
}

// RotatePartnerKey gives a partner a new key, and returns it this once. The old
// key works for overlapSeconds more.
func (o *Orders) RotatePartnerKey(ctx context.Context, actor models.Actor, id string, overlapSeconds int) (p *models.Partner, key string, err error) {
	p, err = o.changePartner(ctx, actor, id, func(tx *dispatcher.Tx, p *models.Partner) error {
		if overlapSeconds < 0 || overlapSeconds > MaxKeyOverlapSeconds {
			return problem.Invalid("overlapSeconds", "overlapSeconds must be from 0 to %d (30 days).", MaxKeyOverlapSeconds)
		}
		var overlapEndsAt models.Time
		if overlapSeconds > 0 {
			overlapEndsAt = tx.Now.Add(time.Duration(overlapSeconds) * time.Second)
		}
		key = p.NewKey(overlapEndsAt)
		return tx.Audit(actor, p.AccountID, "partner.key_rotated", p.ID, fmt.Sprintf("%s; the old key works for %d s more", p.Name, overlapSeconds))
	})
	return p, key, err
}

// changePartner runs fn on a locked partner, and writes it if fn changed it.
func (o *Orders) changePartner(ctx context.Context, actor models.Actor, id string, fn func(*dispatcher.Tx, *models.Partner) error) (p *models.Partner, err error) {
	if err := actor.MayChange(); err != nil {
		return nil, err
	}
	err = o.d.Transact(ctx, func(tx *dispatcher.Tx) (err error) {
		if p, err = tx.LockPartner(actor.Scope(), id); err != nil {
			return err
		}
		before := *p
		if err := fn(tx, p); err != nil || *p == before {
			return err
		}
		p.UpdatedAt = tx.Now
		return tx.UpdatePartner(p)
	})
	return p, err
}
