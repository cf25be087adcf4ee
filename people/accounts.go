package people

import (
	"context"

	"hookline/dispatcher"
	"hookline/models"
)

// CreateAccount adds a merchant's account.
func (p *People) CreateAccount(ctx context.Context, actor models.Actor, name string) (account *models.Account, err error) {
	if err := mayAdminister(actor, "add an account"); err != nil {
		return nil, err
	}
	if name, err = models.CheckName("name", name); err != nil {
		return nil, err
	}
	err = p.d.Transact(ctx, func(tx *dispatcher.Tx) (err error) {
		account, err = addAccount(tx, actor, name)
		return err
	})
	return account, err
}

func addAccount(tx *dispatcher.Tx, actor models.Actor, name string) (*models.Account, error) {
	account, err := tx.CreateAccount(name, tx.Now)
	if err != nil {
		return nil, err
	}
	return account, tx.Audit(actor, account.ID, "account.created", account.ID, name)
}

// RenameAccount changes the name of the actor's account.
func (p *People) RenameAccount(ctx context.Context, actor models.Actor, name string) (err error) {
	if err := actor.MayCreate(); err != nil {
		return err
	}
	if name, err = models.CheckName("name", name); err != nil {
		return err
	}
	return p.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		if err := tx.RenameAccount(actor.AccountID, name); err != nil {
			return err
		}
		return tx.Audit(actor, actor.AccountID, "account.renamed", actor.AccountID, name)
	})
}
