package people

import (
	"context"

	"hookline/dispatcher"
	"hookline/internal/problem"
	"hookline/models"
)

// CreateAccount adds a merchant's account.
func (p *People) CreateAccount(ctx context.Context, actor models.Actor, name string) (account *models.Account, err error) {
	if actor.Role != models.RoleAdmin {
		return nil, problem.Forbidden("Only an admin can add an account.")
	}
	if name, err = models.CheckName("name", name); err != nil {
		return nil, err
	}
	err = p.d.Transact(ctx, func(tx *dispatcher.Tx) (err error) {
		if account, err = tx.CreateAccount(name, tx.Now); err != nil {
			return err
		}
		return tx.Audit(actor, account.ID, "account.created", account.ID, name)
	})
	return account, err
}
