package people

import (
	"context"
	"slices"

	"hookline/dispatcher"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

// NewUser is a user to add. AccountID is set for a merchant and empty for staff.
type NewUser struct {
	Email     string
	Role      models.Role
	AccountID string
}

// CreateUser adds a user who can sign in at once.
func (p *People) CreateUser(ctx context.Context, actor models.Actor, n NewUser, password string) (user *models.User, err error) {
	hash, err := newPasswordHash(ctx, password)
	if err != nil {
		return nil, err
	}
	err = p.d.Transact(ctx, func(tx *dispatcher.Tx) (err error) {
		user, err = addUser(tx, actor, n, hash)
		return err
	})
	return user, err
}

func addUser(tx *dispatcher.Tx, actor models.Actor, n NewUser, passwordHash string) (_ *models.User, err error) {
	user := &models.User{ID: tx.Now.NewID(), Role: n.Role, AccountID: input.ID(n.AccountID), PasswordHash: passwordHash, CreatedAt: tx.Now}
	if err := checkPlace(tx.Conn, actor, user); err != nil {
		return nil, err
	}
	if user.Email, err = models.CheckEmail(n.Email); err != nil {
		return nil, err
	}
	if _, err := tx.UserByEmail(user.Email); err == nil {
		return nil, problem.Conflict("email_taken", "%s already has a sign-in. Each address can have one.", user.Email).At("email")
	} else if !problem.IsNotFound(err) {
		return nil, err
	}
	if err := tx.CreateUser(user); err != nil {
		return nil, err
	}
	action := "user.created"
	if user.Invited() {
		action = "user.invited"
	}
	return user, tx.Audit(actor, user.AccountID, action, user.ID, user.Email+", "+string(user.Role))
}

// checkPlace refuses a role and an account that do not go together, or that the actor cannot give.
func checkPlace(conn *models.Conn, actor models.Actor, user *models.User) error {
	if err := actor.MayChange(); err != nil {
		return err
	}
	if err := user.Role.Check(); err != nil {
		return err
	}
	if user.Role.Staff() {
		if user.AccountID != "" && actor.Role == models.RoleAdmin {
			return problem.Invalid("account", "The role %s covers every account, so it takes no account.", user.Role)
		}
		return mayAdminister(actor, "add staff")
	}
	if user.AccountID == "" {
		return problem.Invalid("account", "A merchant belongs to one account. Name it.")
	}
	_, err := conn.Account(actor.Scope(), user.AccountID)
	return err
}

// ChangeRole moves a member of staff between support and admin.
func (p *People) ChangeRole(ctx context.Context, actor models.Actor, id string, role models.Role) error {
	if err := mayAdminister(actor, "change a role"); err != nil {
		return err
	}
	return p.demote(ctx, actor, id, func(tx *dispatcher.Tx, user *models.User) error {
		if !user.Role.Staff() || !role.Staff() {
			return problem.Invalid("role", "role can change only between support and admin.")
		}
		user.Role = role
		if err := tx.UpdateUser(user); err != nil {
			return err
		}
		return tx.Audit(actor, "", "user.role_changed", user.ID, user.Email+", "+string(role))
	})
}

// RemoveUser deletes a user, and signs them out everywhere.
func (p *People) RemoveUser(ctx context.Context, actor models.Actor, id string) error {
	if err := actor.MayChange(); err != nil {
		return err
	}
	return p.demote(ctx, actor, id, func(tx *dispatcher.Tx, user *models.User) error {
		if err := endAccess(tx, user, ""); err != nil {
			return err
		}
		if err := tx.DeleteUser(user.ID); err != nil {
			return err
		}
		return tx.Audit(actor, user.AccountID, "user.removed", user.ID, user.Email)
	})
}

// demote runs a change that may take rights from a user. The links that they made
// end, since they could use those themselves, and one admin must remain.
func (p *People) demote(ctx context.Context, actor models.Actor, id string, change func(*dispatcher.Tx, *models.User) error) error {
	return p.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		before, err := tx.LockAdmins()
		if err != nil {
			return err
		}
		user, err := tx.User(actor.Scope(), id)
		if err != nil {
			return err
		}
		if err := change(tx, user); err != nil {
			return err
		}
		after, err := tx.LockAdmins()
		if err != nil {
			return err
		}
		if slices.Contains(before, id) && len(after) == 0 {
			return problem.Conflict("last_admin", "%s is the only admin. Make someone else an admin first.", user.Email)
		}
		return tx.DeleteLinksBy(id)
	})
}

func mayAdminister(actor models.Actor, what string) error {
	if actor.Role != models.RoleAdmin {
		return problem.Forbidden("Only an admin can %s.", what)
	}
	return nil
}
