package models

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/gorm"

	"hookline/internal/fair"
	"hookline/internal/pipeline"
)

const (
	// maxTries bounds how often a transaction that lost a race is run again.
	maxTries = 8
	// The pause before a transaction runs again is random, up to a bound that grows by
	// one of these with each try. A lock that stays is so left alone most of the time.
	racePause, lockPause = 5 * time.Millisecond, fair.LockPatience / 2
)

// lockTimeout lasts for one transaction, so a pooler cannot pass it on to another client.
var lockTimeout = pipeline.Step{
	What: "limiting the wait for locks",
	SQL:  fmt.Sprintf("SET LOCAL lock_timeout = %d", fair.LockPatience.Milliseconds()),
}

// Locked reports that a transaction gave up waiting for a lock, and was rolled back.
func Locked(err error) bool {
	pg, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pg.Code == "55P03"
}

type impatientKey struct{}

// Impatient makes Write return a Locked error instead of trying again, for work
// that has something else to get on with.
func Impatient(ctx context.Context) context.Context {
	return context.WithValue(ctx, impatientKey{}, true)
}

// Write runs fn in a transaction, in a turn of the context's account. After a deadlock,
// a lost race for a unique key or too long a wait for a lock, it runs fn again, so fn
// must start from scratch each time. Calls must not nest: SQLite has one writer.
func (db *DB) Write(ctx context.Context, fn func(*Conn) error) error {
	return retry(ctx, ctx.Value(impatientKey{}) == nil, func() error {
		if account := fair.Account(ctx); account != fair.Node {
			turn, err := db.writeTurns.Take(ctx, fair.Ask{Account: account})
			if err != nil {
				return fmt.Errorf("waiting for a turn to write: %w", err)
			}
			defer turn.Done()
		}
		return db.writeOnce(ctx, db.writer, fn)
	})
}

// WriteShared is Write for the transaction that all accounts share, one at a time. It
// takes no turn, and returns a Locked error instead of trying again.
//
// On PostgreSQL it has a connection of its own. On SQLite only the Write that has the
// turn asks for the writer, and lets go of it before the next gets the turn, so shared
// transactions and the others alternate.
func (db *DB) WriteShared(ctx context.Context, fn func(*Conn) error) error {
	return retry(ctx, false, func() error { return db.writeOnce(ctx, db.committer, fn) })
}

func retry(ctx context.Context, patient bool, transact func() error) error {
	for races, locks := 0, 0; ; {
		var longest time.Duration
		err := transact()
		switch {
		case patient && Locked(err):
			locks = min(locks+1, maxTries)
			longest = time.Duration(locks) * lockPause
		case lostRace(err) && races+1 < maxTries:
			races++
			longest = time.Duration(races) * racePause
		default:
			return err
		}
		select {
		case <-time.After(rand.N(longest)):
		case <-ctx.Done():
			return err
		}
	}
}

// limitLockWaits goes out with the transaction's BEGIN.
func (c *Conn) limitLockWaits() error {
	if !c.postgres {
		return nil
	}
	return pipeline.Queue(c.ctx, c.tx, lockTimeout)
}

// readPool is the pool of a Conn that is outside any transaction. A turn lasts for one
// query and no caller's code runs in it, so reads may nest in each other and in a Write.
type readPool struct {
	*sql.DB
	accounts, strangers *fair.Turns
}

// lane parts an account's reads, so that its slow search does not hold up its own deliveries.
type lane string

const (
	searching lane = ""
	byKey     lane = "/key"
)

// shareConnections sets the turns up, for a DB whose pools are open.
func (db *DB) shareConnections() {
	writes, reads := fair.SQLiteWrites, fair.SQLiteReads
	if db.postgres {
		writes, reads = fair.PostgresWrites, fair.PostgresReads
	}
	db.writeTurns, db.readTurns = fair.NewTurns(writes), fair.NewTurns(reads)
	db.read.Statement.ConnPool = &readPool{DB: db.reader, accounts: db.readTurns, strangers: fair.NewTurns(fair.StrangerReads)}
}

// readers is how many connections the turns to read need, with one more for the node itself.
func readers(accounts fair.Rota) int {
	return accounts.Seats + accounts.Spare + fair.StrangerReads.Seats + 1
}

// inTurn runs a query, in a turn unless it is part of a transaction. One that outstays
// a spare seat is stopped, and runs again from the start when it has a real one.
func inTurn(query *gorm.DB, l lane, run func(*gorm.DB) error) error {
	ctx := query.Statement.Context
	pool, outside := query.Statement.ConnPool.(*readPool)
	account := fair.Account(ctx)
	if !outside || account == fair.Node {
		return run(query)
	}
	turns, ask := pool.accounts, fair.Ask{Account: account + string(l)}
	if account == "" {
		turns = pool.strangers
	}
	try := func() (outstayed bool, _ error) {
		turn, err := turns.Take(ctx, ask)
		if err != nil {
			return false, fmt.Errorf("waiting for a turn to read: %w", err)
		}
		defer turn.Done()
		if !turn.Spare {
			return false, run(query)
		}
		brief, cancel := context.WithTimeout(ctx, fair.SpareRead)
		defer cancel()
		err = run(query.WithContext(brief))
		return err != nil && brief.Err() != nil && ctx.Err() == nil, err
	}
	outstayed, err := try()
	if outstayed {
		ask.Long = true
		_, err = try()
	}
	return err
}
