package models

// Partner is an outside system that receives events and reports back.
type Partner struct {
	ID        string
	AccountID string
	Name      string
	Enabled   bool
}

// Partner reads one partner.
func (c *Conn) Partner(s Scope, id string) (*Partner, error) {
	return one[Partner](c.scopedBy(s).Where("id = ?", id), "partner")
}

// Partners lists partners.
func (c *Conn) Partners(s Scope, page Page) (List[Partner], error) {
	return paged(c.scoped(s), page, func(p *Partner) string { return p.ID })
}

// DisabledPartnerIDs lists the account's partners whose deliveries wait.
func (c *Conn) DisabledPartnerIDs(accountID string) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM partners WHERE account_id = ? AND NOT enabled", accountID))
}
