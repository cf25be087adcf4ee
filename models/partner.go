package models

import "hookline/internal/ids"

// PartnerKeyPrefix starts every partner's API key.
const PartnerKeyPrefix = "ptk_live_"

// Partner is an outside system that receives events and reports back.
type Partner struct {
	ID        string
	AccountID string
	Name      string
	Enabled   bool
	// Fiscal and Kitchen are the kinds of report that the partner may send.
	Fiscal, Kitchen bool
	// JWT is zero for a partner that uses its key alone.
	JWT PartnerJWT `gorm:"embedded;embeddedPrefix:jwt_"`
	// KeyHint is the key's last characters. Of the key only the hash is kept.
	KeyHint, KeyHash string
	// The key before the last rotation works until OverlapEndsAt.
	PreviousKeyHash string
	OverlapEndsAt   Time
	CreatedAt       Time
	UpdatedAt       Time `gorm:"autoUpdateTime:false"`
}

// PartnerJWT says which bearer tokens are a partner's. It has PublicKey or KeysURL.
type PartnerJWT struct {
	Issuer    string `json:"issuer"`
	Audience  string `json:"audience,omitempty"`
	PublicKey string `json:"publicKeyPem,omitempty"`
	KeysURL   string `json:"jwksUrl,omitempty"`
}

// Reports lists the kinds of report that the partner may send.
func (p *Partner) Reports() []ReportKind {
	kinds := []ReportKind{}
	if p.Fiscal {
		kinds = append(kinds, KindFiscal)
	}
	if p.Kitchen {
		kinds = append(kinds, KindKitchen)
	}
	return kinds
}

// NewKey gives the partner a new key and returns its text, which cannot be had
// again. The key before it works until overlapEndsAt.
func (p *Partner) NewKey(overlapEndsAt Time) string {
	text := ids.Token(PartnerKeyPrefix)
	p.PreviousKeyHash, p.OverlapEndsAt = p.KeyHash, overlapEndsAt
	p.KeyHash, p.KeyHint = ids.Hash(text), text[len(text)-4:]
	return text
}

// CreatePartner stores a new partner.
func (c *Conn) CreatePartner(p *Partner) error { return c.gorm.Create(p).Error }

// UpdatePartner writes every column of a partner that the caller has locked.
func (c *Conn) UpdatePartner(p *Partner) error { return c.gorm.Select("*").Updates(p).Error }

// Partner reads one partner.
func (c *Conn) Partner(s Scope, id string) (*Partner, error) {
	return one[Partner](c.scopedBy(s).Where("id = ?", id), "partner")
}

// LockPartner is Partner for a change.
func (c *Conn) LockPartner(s Scope, id string) (*Partner, error) {
	return one[Partner](c.forUpdate(c.scopedBy(s).Where("id = ?", id)), "partner")
}

// PartnerByKey finds the partner whose key a caller presented.
func (c *Conn) PartnerByKey(text string, now Time) (*Partner, error) {
	hash := ids.Hash(text)
	return one[Partner](c.gorm.Where("key_hash = ? OR (previous_key_hash = ? AND overlap_ends_at > ?)", hash, hash, now), "partner")
}

// PartnerOfExecution finds the partner that an execution's flow is tied to.
func (c *Conn) PartnerOfExecution(executionID string) (*Partner, error) {
	e, err := c.ExecutionOfRequest(AllAccounts(), executionID)
	if err != nil {
		return nil, err
	}
	return one[Partner](c.gorm.Where("id = (SELECT partner_id FROM flows WHERE id = ?)", e.FlowID), "partner")
}

// Partners lists partners.
func (c *Conn) Partners(s Scope, page Page) (List[Partner], error) {
	return paged(c.scoped(s), page, func(p *Partner) string { return p.ID })
}

// PartnersByID reads the partners with the given ids.
func (c *Conn) PartnersByID(s Scope, partnerIDs []string) ([]Partner, error) {
	return all[Partner](c.scopedBy(s).Where(c.in("id", partnerIDs)))
}

// PartnerFlowIDs lists the flows that are tied to a partner.
func (c *Conn) PartnerFlowIDs(p *Partner) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM flows WHERE account_id = ? AND partner_id = ? AND removed_at = 0", p.AccountID, p.ID))
}

// DisabledPartnerIDs lists the account's partners whose deliveries wait.
func (c *Conn) DisabledPartnerIDs(accountID string) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM partners WHERE account_id = ? AND NOT enabled", accountID))
}
