package models

// Store is a shop or restaurant of an account.
type Store struct {
	AccountID string `gorm:"primaryKey"`
	Code      string `gorm:"primaryKey"`
	Vendor    string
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
