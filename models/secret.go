package models

import (
	"errors"
	"fmt"

	"gorm.io/gorm/clause"

	"hookline/internal/problem"
	"hookline/internal/vault"
)

// Secret is a named credential, encrypted.
type Secret struct {
	AccountID string `gorm:"primaryKey"`
	Name      string `gorm:"primaryKey"`
	ID        string
	Sealed    []byte
	CreatedAt Time
	UpdatedAt Time `gorm:"autoUpdateTime:false"`
}

// NewSecret encrypts a value.
func NewSecret(v *vault.Vault, accountID, name, value string, now Time) *Secret {
	s := &Secret{AccountID: accountID, Name: name, ID: now.NewID(), CreatedAt: now, UpdatedAt: now}
	s.Sealed = v.Seal(value, s.context())
	return s
}

// Open decrypts the value.
func (s *Secret) Open(v *vault.Vault) (string, error) { return v.Open(s.Sealed, s.context()) }

// context ties the ciphertext to its row, so that it cannot be moved to another.
func (s *Secret) context() string { return "secret/" + s.AccountID + "/" + s.Name }

// PutSecret stores a secret, or replaces its value.
func (c *Conn) PutSecret(s *Secret) error {
	return c.gorm.Clauses(clause.OnConflict{
		Columns:   []clause.Column{{Name: "account_id"}, {Name: "name"}},
		DoUpdates: clause.AssignmentColumns([]string{"sealed", "updated_at"}),
	}).Create(s).Error
}

// Secret reads one secret.
func (c *Conn) Secret(accountID, name string) (*Secret, error) {
	return one[Secret](c.gorm.Where("account_id = ? AND name = ?", accountID, name), "secret")
}

// Secrets lists an account's secrets.
func (c *Conn) Secrets(accountID string, page Page) (List[Secret], error) {
	return paged(c.scoped(OfAccount(accountID)), page, func(s *Secret) string { return s.ID })
}

// SecretValues decrypts all of an account's secrets, by name.
func (c *Conn) SecretValues(v *vault.Vault, accountID string) (map[string]string, error) {
	secrets, err := all[Secret](c.scoped(OfAccount(accountID)))
	if err != nil {
		return nil, err
	}
	values := make(map[string]string, len(secrets))
	for _, s := range secrets {
		if values[s.Name], err = s.Open(v); err != nil {
			return nil, fmt.Errorf("decrypting the secret %s: %w", s.Name, err)
		}
	}
	return values, nil
}

// DeleteSecret removes a secret.
func (c *Conn) DeleteSecret(accountID, name string) error {
	return c.gorm.Exec("DELETE FROM secrets WHERE account_id = ? AND name = ?", accountID, name).Error
}

// keyCheck names the setting that holds a known text under the secret key.
const keyCheck = "key-check"

// ErrWrongKey says that the database's secrets were encrypted with another key.
var ErrWrongKey = errors.New("the secret key does not open this database")

type setting struct {
	Name  string `gorm:"primaryKey"`
	Value []byte
}

// HasKey reports whether the database is already tied to a secret key.
func (c *Conn) HasKey() (bool, error) {
	_, err := c.keyCheck()
	if problem.IsNotFound(err) {
		return false, nil
	}
	return err == nil, err
}

// CheckKey ties a new database to the vault's key, and otherwise returns
// ErrWrongKey unless that is the key it is tied to.
func (c *Conn) CheckKey(v *vault.Vault) error {
	first := setting{Name: keyCheck, Value: v.Seal(keyCheck, keyCheck)}
	if err := c.gorm.Clauses(clause.OnConflict{DoNothing: true}).Create(&first).Error; err != nil {
		return err
	}
	opens, err := c.OpensWith(v)
	if err == nil && !opens {
		return ErrWrongKey
	}
	return err
}

// OpensWith reports whether the database, which must have a key, is tied to the vault's.
func (c *Conn) OpensWith(v *vault.Vault) (bool, error) {
	stored, err := c.keyCheck()
	if err != nil {
		return false, err
	}
	_, err = v.Open(stored.Value, keyCheck)
	return err == nil, nil
}

func (c *Conn) keyCheck() (*setting, error) {
	return one[setting](c.gorm.Where("name = ?", keyCheck), "setting")
}
