package models

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"gorm.io/gorm"

	"hookline/internal/fair"
	"hookline/internal/pgtest"
)

func openForTurns(t *testing.T, postgres bool) *DB {
	t.Helper()
	t.Parallel()
	url := ""
	if postgres {
		url = pgtest.URL(t)
	}
	db, err := Open(t.Context(), t.TempDir(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	succeeds(t, db.Write(t.Context(), func(c *Conn) error {
		return c.gorm.Exec("INSERT INTO emit_counts VALUES ('a', 0), ('b', 0)").Error
	}))
	return db
}

func onBoth(t *testing.T, test func(*testing.T, *DB)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { test(t, openForTurns(t, false)) })
	t.Run("postgres", func(t *testing.T) { test(t, openForTurns(t, true)) })
}

func succeeds(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Error(err)
	}
}

func spinUntil(holds func() bool) {
	for !holds() {
		runtime.Gosched()
	}
}

func bump(row string) func(*Conn) error {
	return func(c *Conn) error {
		return c.gorm.Exec("UPDATE emit_counts SET total = total + 1 WHERE root_id = ?", row).Error
	}
}

func totalOf(c *Conn, row string) (int, error) {
	return value[int](c.gorm.Raw("SELECT total FROM emit_counts WHERE root_id = ?", row))
}

// holdRow bumps a row in a transaction that stays open until release.
func holdRow(ctx context.Context, t *testing.T, db *DB, row string) (release func()) {
	held, letGo, done := make(chan struct{}), make(chan struct{}), make(chan error)
	go func() {
		done <- db.Write(ctx, func(c *Conn) error {
			err := bump(row)(c)
			close(held)
			<-letGo
			return err
		})
	}()
	<-held
	return func() { close(letGo); succeeds(t, <-done) }
}

func TestWriteLetsGoOfItsLocksWhileItWaitsForAnother(t *testing.T) {
	db, ctx := openForTurns(t, true), t.Context()
	release := holdRow(ctx, t, db, "b")
	hasA, done := make(chan struct{}), make(chan error)
	tell := sync.OnceFunc(func() { close(hasA) })
	go func() {
		done <- db.Write(ctx, func(c *Conn) error {
			if err := bump("a")(c); err != nil {
				return err
			}
			tell()
			return bump("b")(c)
		})
	}()
	<-hasA
	succeeds(t, db.Write(ctx, bump("a")))
	release()
	succeeds(t, <-done)
	for _, row := range []string{"a", "b"} {
		if total, err := totalOf(db.Read(ctx), row); total != 2 {
			t.Errorf("%s was bumped %d times (%v), want 2", row, total, err)
		}
	}
}

func TestWhoGivesUpOnALock(t *testing.T) {
	db := openForTurns(t, true)
	defer holdRow(t.Context(), t, db, "a")()
	for name, c := range map[string]struct {
		write func(context.Context, func(*Conn) error) error
		tries int
	}{
		"shared":    {db.WriteShared, 1},
		"impatient": {func(ctx context.Context, fn func(*Conn) error) error { return db.Write(Impatient(ctx), fn) }, 1},
		"ordinary":  {db.Write, 3},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		tries := 0
		err := c.write(ctx, func(conn *Conn) error {
			err := bump("a")(conn)
			if tries++; tries == 3 {
				cancel()
			}
			return err
		})
		if cancel(); !Locked(err) || !Unavailable(err) || tries != c.tries {
			t.Errorf("%s: %v after %d tries, want a locked error after %d", name, err, tries, c.tries)
		}
	}
}

func TestLockTimeoutEndsWithItsTransaction(t *testing.T) {
	db := openForTurns(t, true)
	succeeds(t, db.WriteShared(t.Context(), bump("a")))
	var timeout string
	if err := db.committer.QueryRowContext(t.Context(), "SHOW lock_timeout").Scan(&timeout); timeout != "0" {
		t.Errorf("the connection is left with the lock_timeout %q (%v)", timeout, err)
	}
}

func TestSQLiteWriterGoesToTheCommitterAndThenToWhoHasHadLeast(t *testing.T) {
	db := openForTurns(t, false)
	hog := fair.For(t.Context(), "hog")
	release := holdRow(hog, t, db, "a")
	var (
		order []string
		all   sync.WaitGroup
	)
	note := func(name string) func(*Conn) error {
		return func(*Conn) error { order = append(order, name); return nil }
	}
	for range 20 {
		all.Go(func() { succeeds(t, db.Write(hog, note("hog"))) })
	}
	spinUntil(func() bool { return db.writeTurns.Waiting() == 20 })
	all.Go(func() { succeeds(t, db.Write(fair.For(t.Context(), "shop"), note("shop"))) })
	all.Go(func() {
		succeeds(t, db.WriteShared(t.Context(), func(c *Conn) error {
			spinUntil(func() bool { return db.writer.Stats().WaitCount >= 2 })
			return note("shared")(c)
		}))
		succeeds(t, db.WriteShared(t.Context(), note("shared again")))
	})
	spinUntil(func() bool { return db.writeTurns.Waiting() == 21 && db.writer.Stats().WaitCount >= 1 })
	release()
	all.Wait()
	if want := []string{"shared", "shop"}; !slices.Equal(order[:2], want) {
		t.Errorf("the writer went to %q, want %q first", order, want)
	}
}

func TestOneAccountsWritesLeavePostgresConnectionsToOthers(t *testing.T) {
	db, ctx := openForTurns(t, true), t.Context()
	letGo := make(chan struct{})
	var all sync.WaitGroup
	for range 50 {
		all.Go(func() { succeeds(t, db.Write(fair.For(ctx, "hog"), func(*Conn) error { <-letGo; return nil })) })
	}
	spinUntil(func() bool { return db.writeTurns.Waiting() == 50-fair.PostgresWrites.Seats })
	for _, who := range []string{"shop", "", fair.Node} {
		succeeds(t, db.Write(fair.For(ctx, who), bump("a")))
	}
	succeeds(t, db.WriteShared(ctx, bump("a")))
	succeeds(t, db.Jobs().GetExecutor().Exec(ctx, "SELECT 1"))
	close(letGo)
	all.Wait()
}

// endless is a query that runs until its context ends.
const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n"

// takeReadSeats has an account keep every seat, with more of its reads waiting, until the test ends.
func takeReadSeats(t *testing.T, db *DB, account string) *readPool {
	pool, _ := db.read.Statement.ConnPool.(*readPool)
	ctx, cancel := context.WithCancel(fair.For(t.Context(), account))
	var (
		all    sync.WaitGroup
		seated atomic.Int64
	)
	for range 30 {
		all.Go(func() {
			_ = inTurn(db.Read(ctx).gorm, searching, func(*gorm.DB) error {
				conn, err := db.reader.Conn(ctx)
				if err != nil {
					return err
				}
				seated.Add(1)
				<-ctx.Done()
				return conn.Close()
			})
		})
	}
	t.Cleanup(func() { cancel(); all.Wait() })
	spinUntil(func() bool { return int(seated.Load())+pool.accounts.Waiting() == 30 })
	return pool
}

func TestOneAccountsSearchesHoldUpNoOtherRead(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		takeReadSeats(t, db, "hog")
		for _, who := range []string{"shop", "", fair.Node, fair.Upkeep} {
			_, err := totalOf(db.Read(fair.For(t.Context(), who)), "a")
			succeeds(t, err)
		}
		_, err := db.Read(fair.For(t.Context(), "hog")).AccountVersions([]string{"hog"})
		succeeds(t, errors.Join(err, db.Ping(t.Context())))
	})
}

func TestSlowReadLeavesItsSpareSeatAndWaitsForARealOne(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		pool := takeReadSeats(t, db, "hog")
		before := pool.accounts.Waiting()
		ctx, cancel := context.WithCancel(fair.For(t.Context(), "slow"))
		done := make(chan error)
		go func() {
			_, err := value[int](db.Read(ctx).gorm.Raw(endless))
			done <- err
		}()
		spinUntil(func() bool { return pool.accounts.Waiting() == before+1 })
		cancel()
		if err := <-done; !errors.Is(err, context.Canceled) {
			t.Errorf("the read ended with %v, want it cancelled", err)
		}
	})
}

func TestReadThatWasStoppedRunsAgainWhole(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		pool, _ := db.read.Statement.ConnPool.(*readPool)
		pool.accounts = fair.NewTurns(fair.Rota{Seats: 1, Spare: 1, Brief: fair.SpareRead})
		seat, err := pool.accounts.Take(t.Context(), fair.Ask{Account: "hog"})
		succeeds(t, err)
		var rows []string
		query := db.Read(fair.For(t.Context(), "shop")).gorm.Table("emit_counts").Select("root_id").Where("root_id > ?", "a")
		succeeds(t, inTurn(query, searching, func(q *gorm.DB) error {
			if seat != nil {
				<-q.Statement.Context.Done()
				seat.Done()
				seat = nil
			}
			return q.Scan(&rows).Error
		}))
		if !slices.Equal(rows, []string{"b"}) {
			t.Errorf("read %q, want b", rows)
		}
	})
}

func TestReadsNestInReadsAndWrites(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		ctx := fair.For(t.Context(), "shop")
		var all sync.WaitGroup
		for range 30 {
			all.Go(func() {
				outer := db.Read(ctx)
				succeeds(t, db.Write(ctx, func(c *Conn) error {
					_, inner := totalOf(db.Read(ctx), "a")
					_, err := totalOf(outer, "b")
					return errors.Join(inner, err, bump("a")(c))
				}))
			})
		}
		all.Wait()
	})
}
