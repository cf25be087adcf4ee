package people

import (
	"context"
	"net/http"

	"hookline/dispatcher"
	"hookline/internal/problem"
	"hookline/models"
)

var (
	errSetUp     = problem.New(http.StatusNotFound, "link_used", "Hookline has been set up already. Sign in instead.")
	errSetupLink = problem.New(http.StatusNotFound, "link_used", "This set-up link has expired or was not copied whole. Restart hookline serve to print a new one.")
)

// Setup is what the first person types: their own sign-in, and the first account's name.
type Setup struct {
	Email, Password, AccountName string
}

// SetupToken returns the token of a new set-up link, or "" once there is a user.
func (p *People) SetupToken(ctx context.Context) (token string, err error) {
	if has, err := p.d.DB.Read(ctx).HasUsers(); has || err != nil {
		return "", err
	}
	err = p.d.DB.Write(ctx, func(conn *models.Conn) (err error) {
		token, err = conn.CreateLink("", "", p.d.Now().Add(invitationLifetime))
		return err
	})
	return token, err
}

// CheckSetupToken refuses a token with which SetUp would not work.
func (p *People) CheckSetupToken(ctx context.Context, token string) error {
	return checkSetupToken(p.d.DB.Read(ctx), token, p.d.Now())
}

func checkSetupToken(conn *models.Conn, token string, now models.Time) error {
	has, err := conn.HasUsers()
	if err != nil {
		return err
	}
	if has {
		return errSetUp
	}
	link, err := conn.Link(token, now)
	if problem.IsNotFound(err) || err == nil && link.UserID != "" {
		return errSetupLink
	}
	return err
}

// SetUp makes the first admin and, unless the command line has made one, the first
// account. It returns the token of the admin's session.
func (p *People) SetUp(ctx context.Context, token string, s Setup, from Client) (session string, err error) {
	if err := p.CheckSetupToken(ctx, token); err != nil {
		return "", err
	}
	hash, err := newPasswordHash(ctx, s.Password)
	if err != nil {
		return "", err
	}
	err = p.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		if err := checkSetupToken(tx.Conn, token, tx.Now); err != nil {
			return err
		}
		if err := takeLink(tx, "", token); err != nil {
			return err
		}
		admin, err := addUser(tx, models.System("set-up link", ""), NewUser{Email: s.Email, Role: models.RoleAdmin}, hash)
		if err != nil {
			return err
		}
		if err := addFirstAccount(tx, admin.Actor(), s.AccountName); err != nil {
			return err
		}
		session, err = startSession(tx, admin, from)
		return err
	})
	return session, err
}

func addFirstAccount(tx *dispatcher.Tx, actor models.Actor, name string) error {
	accounts, err := tx.Accounts(models.AllAccounts(), "", models.Page{Limit: 1})
	if err != nil || len(accounts.Rows) > 0 {
		return err
	}
	if name, err = models.CheckName("accountName", name); err != nil {
		return err
	}
	_, err = addAccount(tx, actor, name)
	return err
}
