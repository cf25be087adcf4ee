package people

import (
	"context"
	"time"

	"hookline/dispatcher"
	"hookline/internal/ids"
	"hookline/internal/problem"
	"hookline/models"
)

// SessionLifetime is how long a sign-in lasts.
const SessionLifetime = 14 * 24 * time.Hour

// seenInterval keeps most page views from writing to the database.
const seenInterval = 5 * time.Minute

// Client describes where a sign-in comes from, for the user's list of sessions.
type Client struct{ Browser, Address string }

// Visit is a session with its user.
type Visit struct {
	Session *models.Session
	User    *models.User
}

// Actor is who the session's requests act as.
func (v *Visit) Actor() models.Actor {
	actor := v.User.Actor()
	if actor.Role.Staff() {
		actor.AccountID = v.Session.AccountID
	}
	return actor
}

func startSession(tx *dispatcher.Tx, user *models.User, from Client) (string, error) {
	token := ids.Token("")
	session := &models.Session{
		ID: tx.Now.NewID(), UserID: user.ID, Hash: ids.Hash(token), Browser: from.Browser, Address: from.Address,
		CreatedAt: tx.Now, SeenAt: tx.Now, ExpiresAt: tx.Now.Add(SessionLifetime),
	}
	if user.Role.Staff() {
		// With one account there is nothing to choose.
		accounts, err := tx.Accounts(models.AllAccounts(), "", models.Page{Limit: 2})
		if err != nil {
			return "", err
		}
		if len(accounts.Rows) == 1 {
			session.AccountID = accounts.Rows[0].ID
		}
	}
	user.SignedInAt = tx.Now
	if err := tx.UpdateUser(user); err != nil {
		return "", err
	}
	if err := tx.CreateSession(session); err != nil {
		return "", err
	}
	return token, tx.Audit(user.Actor(), user.AccountID, "user.signed_in", user.ID, from.Browser+", "+from.Address)
}

// Visit finds the session of a token. It is NotFound once it has ended or expired.
func (p *People) Visit(ctx context.Context, token string) (_ *Visit, err error) {
	conn, now, visit := p.d.DB.Read(ctx), p.d.Now(), &Visit{}
	if visit.Session, err = conn.SessionByToken(token, now); err != nil {
		return nil, err
	}
	if visit.User, err = conn.User(models.AllAccounts(), visit.Session.UserID); err != nil {
		return nil, err
	}
	if now.Sub(visit.Session.SeenAt) > seenInterval {
		// Pages stay readable while the database cannot write.
		if err := p.d.DB.Write(ctx, func(conn *models.Conn) error { return conn.SeeSession(visit.Session.ID, now) }); err != nil {
			p.d.Logger.Warn("noting a session's use", "error", err)
		}
	}
	return visit, nil
}

// SwitchAccount makes a staff session look at one account, or at all when accountID is empty.
func (p *People) SwitchAccount(ctx context.Context, visit *Visit, accountID string) error {
	if !visit.User.Role.Staff() {
		return problem.Forbidden("Only staff can switch accounts.")
	}
	return p.d.DB.Write(ctx, func(conn *models.Conn) error {
		if accountID != "" {
			if _, err := conn.Account(models.AllAccounts(), accountID); err != nil {
				return err
			}
		}
		return conn.SwitchSession(visit.Session.ID, accountID)
	})
}

// EndSession signs one of the user's own browsers out.
func (p *People) EndSession(ctx context.Context, visit *Visit, sessionID string) error {
	return p.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		found, err := tx.DeleteSession(visit.User.ID, sessionID)
		if err != nil {
			return err
		}
		if !found {
			return problem.NotFound("session")
		}
		return tx.Audit(visit.Actor(), visit.User.AccountID, "user.signed_out", visit.User.ID, "")
	})
}

// EndOtherSessions signs the user out everywhere but here.
func (p *People) EndOtherSessions(ctx context.Context, visit *Visit) error {
	return p.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		if err := tx.DeleteSessions(visit.User.ID, visit.Session.ID); err != nil {
			return err
		}
		return tx.Audit(visit.Actor(), visit.User.AccountID, "user.signed_out", visit.User.ID, "every other session")
	})
}

// Sweep deletes sessions, links and counts whose time is over.
func (p *People) Sweep(ctx context.Context) error {
	for more := true; more; {
		err := p.d.DB.Write(ctx, func(conn *models.Conn) (err error) {
			more, err = conn.DeleteSomeExpiredAccess(p.d.Now())
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
