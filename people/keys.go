package people

import (
	"context"

	"hookline/dispatcher"
	"hookline/models"
)

// CreateKey adds an API key to the actor's account, and returns its text this once.
func (p *People) CreateKey(ctx context.Context, actor models.Actor, name string) (key *models.APIKey, text string, err error) {
	if err := actor.MayCreate(); err != nil {
		return nil, "", err
	}
	if name, err = models.CheckName("name", name); err != nil {
		return nil, "", err
	}
	err = p.d.Transact(ctx, func(tx *dispatcher.Tx) (err error) {
		if key, text, err = tx.CreateAPIKey(actor.AccountID, name, tx.Now); err != nil {
			return err
		}
		return tx.Audit(actor, key.AccountID, "api_key.created", key.ID, name)
	})
	return key, text, err
}

// RevokeKey ends an API key at once, on every node.
func (p *People) RevokeKey(ctx context.Context, actor models.Actor, id string) error {
	if err := actor.MayChange(); err != nil {
		return err
	}
	return p.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		key, err := tx.APIKey(actor.Scope(), id)
		if err != nil || key.RevokedAt != 0 {
			return err
		}
		if err := tx.RevokeAPIKey(key, tx.Now); err != nil {
			return err
		}
		return tx.Audit(actor, key.AccountID, "api_key.revoked", key.ID, key.Name)
	})
}
