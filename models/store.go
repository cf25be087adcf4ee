package models

// Store is a shop or restaurant of an account.
type Store struct {
	ID        string
	AccountID string
	Code      string
	Name      string
	Timezone  string
	// ClosesAt is the local time at which a business day ends, such as "04:00".
	ClosesAt string
	Vendor   string
	// FiscalConfig is a JSON object with the merchant's own tokens, or empty.
	FiscalConfig []byte
	// NextDate is the business day that the schedule closes next, at NextCloseAt.
	NextDate    string
	NextCloseAt Time
	CreatedAt   Time
	UpdatedAt   Time `gorm:"autoUpdateTime:false"`
}

// CreateStore stores a new store.
func (c *Conn) CreateStore(s *Store) error { return c.gorm.Create(s).Error }

// UpdateStore writes every column of a store that the caller has locked.
func (c *Conn) UpdateStore(s *Store) error { return c.gorm.Select("*").Updates(s).Error }

// DeleteStore removes a store. Its closed days stay.
func (c *Conn) DeleteStore(s *Store) error {
	return c.gorm.Exec("DELETE FROM stores WHERE id = ?", s.ID).Error
}

// Store reads one store.
func (c *Conn) Store(accountID, code string) (*Store, error) {
	return one[Store](c.scoped(OfAccount(accountID)).Where("code = ?", code), "store")
}

// StoreByID reads one store, of whichever account in the scope.
func (c *Conn) StoreByID(s Scope, id string) (*Store, error) {
	return one[Store](c.scopedBy(s).Where("id = ?", id), "store")
}

// LockStore is Store for a change.
func (c *Conn) LockStore(accountID, code string) (*Store, error) {
	return one[Store](c.forUpdate(c.scoped(OfAccount(accountID)).Where("code = ?", code)), "store")
}

// Stores lists stores.
func (c *Conn) Stores(s Scope, page Page) (List[Store], error) {
	return paged(c.scoped(s), page, func(s *Store) string { return s.ID })
}

// DueStores reads the stores whose next close is no later than a time, the most overdue first.
func (c *Conn) DueStores(at Time, limit int) ([]*Store, error) {
	return c.DueStoresIn(AllAccounts(), at, limit)
}

// DueStoresIn is DueStores within a scope.
func (c *Conn) DueStoresIn(s Scope, at Time, limit int) ([]*Store, error) {
	return all[*Store](c.scoped(s).Where("next_close_at <= ?", at).Order("next_close_at").Limit(limit))
}

// AccountsWithDueStores lists the accounts that DueStores has a store of.
func (c *Conn) AccountsWithDueStores(at Time) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT DISTINCT "+unindexed("account_id")+" FROM stores WHERE next_close_at <= ?", at))
}

// StoreVendors gives the vendor of each of the account's stores that has one, by code.
func (c *Conn) StoreVendors(accountID string) (map[string]string, error) {
	stores, err := all[Store](c.scoped(OfAccount(accountID)).Select("code, vendor").Where("vendor <> ''"))
	vendors := make(map[string]string, len(stores))
	for _, store := range stores {
		vendors[store.Code] = store.Vendor
	}
	return vendors, err
}
