package dispatcher

import (
	"errors"
	"slices"

	"hookline/internal/problem"
	"hookline/models"
)

// errCold ends a transaction that needs an account which is not in memory as it now
// stands. Transact reads the account, which may be slow, and runs the transaction again.
var errCold = errors.New("the account must be read first")

// TouchAccount makes every node, and this transaction, read the account anew.
// Call it with any change to its flows, secrets, stores or partners.
func (tx *Tx) TouchAccount(accountID string) error {
	delete(tx.accounts, accountID)
	return tx.Conn.TouchAccount(accountID)
}

// findAccounts puts into tx.accounts those of the accounts that are in memory as they now stand.
func (tx *Tx) findAccounts(accountIDs []string) error {
	accountIDs = distinct(slices.DeleteFunc(accountIDs, func(id string) bool { return tx.accounts[id] != nil }))
	if len(accountIDs) == 0 {
		return nil
	}
	versions, err := tx.AccountVersions(accountIDs)
	tx.useVersions(versions)
	return err
}

func (tx *Tx) useVersions(versions []models.Version) {
	for _, version := range versions {
		if a := tx.d.accounts.at(version); a != nil {
			tx.accounts[a.id] = a
		}
	}
}

// account returns the current version of an account.
func (tx *Tx) account(id string) (*account, error) {
	if a := tx.accounts[id]; a != nil {
		return a, nil
	}
	versions, err := tx.AccountVersions([]string{id})
	if err != nil {
		return nil, err
	}
	if len(versions) == 0 {
		return nil, problem.NotFound("account")
	}
	a := tx.d.accounts.at(versions[0])
	if a == nil && !tx.mayLoad {
		tx.cold = id
		return nil, errCold
	}
	if a == nil {
		if a, err = tx.d.loadAccount(tx.Conn, versions[0], func() error { return nil }); err != nil {
			return nil, err
		}
	}
	tx.accounts[id] = a
	return a, nil
}

// left is how many more rows the transaction may read or write to start an account's work.
func (tx *Tx) left(accountID string) int { return tx.share - tx.spent[accountID] }
