package pipeline_test

import (
	"database/sql"
	"errors"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"hookline/internal/pgtest"
	"hookline/internal/pipeline"
)

// eachWay runs a test on a new database, both directly and through PgBouncer. admin
// is an ordinary pool that goes around the pooler.
func eachWay(t *testing.T, test func(t *testing.T, url string, admin *sql.DB)) {
	t.Parallel()
	t.Run("direct", func(t *testing.T) {
		t.Parallel()
		url := pgtest.URL(t)
		test(t, url, plain(t, url))
	})
	t.Run("pooled", func(t *testing.T) {
		t.Parallel()
		pooled, direct := pgtest.PooledURL(t)
		test(t, pooled, plain(t, direct))
	})
}

func plain(t *testing.T, url string) *sql.DB {
	db, err := sql.Open("pgx", url)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func run(t *testing.T, db *sql.DB, statement string) {
	t.Helper()
	_, err := db.ExecContext(t.Context(), statement)
	must(t, err)
}

func text(t *testing.T, db *sql.DB, query string) (value string) {
	t.Helper()
	must(t, db.QueryRowContext(t.Context(), query).Scan(&value))
	return value
}

func until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func hasTransactionLimit(t *testing.T, db *sql.DB) bool {
	return text(t, db, "SELECT current_setting('server_version_num')::int >= 170000") == "true"
}

func TestTheRolesSettingsDoNotApplyAndOursReachNoOneElse(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, admin *sql.DB) {
		settings := map[string][2]string{
			"default_transaction_isolation": {"repeatable read"}, "default_transaction_read_only": {"on"},
			"statement_timeout": {"20s", "0"}, "lock_timeout": {"1ms", "0"}, "idle_in_transaction_session_timeout": {"20s", "8s"},
			"synchronous_commit": {"off", "on"}, "bytea_output": {"escape", "hex"}, "DateStyle": {"German, DMY", "ISO, MDY"},
		}
		if hasTransactionLimit(t, admin) {
			settings["transaction_timeout"] = [2]string{"20s", "1min"}
		}
		alter, database := "", text(t, admin, "SELECT current_database()")
		for name, values := range settings {
			alter += "ALTER ROLE CURRENT_USER IN DATABASE " + database + " SET " + name + " = '" + values[0] + "';"
		}
		run(t, admin, alter)

		db := pool(t, url, "node", pipeline.Use{Idle: 8 * time.Second, Transaction: time.Minute})
		run(t, db, "CREATE TABLE numbers (n int)")
		must(t, inserting(t, db, 1).Commit())
		if got := text(t, db, "SHOW transaction_isolation"); got != "read committed" {
			t.Errorf("a transaction is %s", got)
		}
		other := plain(t, url+"&default_query_exec_mode=simple_protocol")
		for name, values := range settings {
			if got := text(t, db, "SHOW "+name); values[1] != "" && got != values[1] {
				t.Errorf("our %s is %q, want %q", name, got, values[1])
			}
			if got := text(t, other, "SHOW "+name); got != values[0] {
				t.Errorf("another client's %s is %q, want %q", name, got, values[0])
			}
		}
	})
}

func TestTheURLsSearchPathHolds(t *testing.T) {
	eachWay(t, func(t *testing.T, address string, admin *sql.DB) {
		run(t, admin, `CREATE SCHEMA "it's\"; CREATE TABLE "it's\".numbers (n int)`)
		db := pool(t, address+"&search_path="+url.QueryEscape(`"it's\",public`), "node", pipeline.Use{})
		must(t, inserting(t, db, 1, 2).Commit())
		wantSum(t, db.QueryRowContext(t.Context(), sum), 3)
	})
}

func TestAKeptQueryOutlivesAnAddedColumn(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, admin *sql.DB) {
		run(t, admin, "CREATE TABLE numbers (n int, m int)")
		db := pool(t, url, "node", pipeline.Use{})
		for _, column := range []string{"a", "b", "c"} {
			run(t, admin, "ALTER TABLE numbers ADD "+column+" text")
			if err := db.QueryRowContext(t.Context(), "SELECT * FROM numbers WHERE n = $1", 1).Scan(); !errors.Is(err, sql.ErrNoRows) {
				t.Fatalf("with the column %s: %v", column, err)
			}
		}
	})
}

func TestAStatementThatTakesNoTransactionRuns(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, admin *sql.DB) {
		run(t, admin, "CREATE TABLE numbers (n int PRIMARY KEY)")
		run(t, pool(t, url, "node", pipeline.Use{}), "REINDEX INDEX CONCURRENTLY numbers_pkey")
	})
}

const stalledBackends = `SELECT count(*) FROM pg_stat_activity
	WHERE datname = current_database() AND state = 'active' AND wait_event = 'ClientRead' AND backend_xid IS NOT NULL`

// halfSend cuts a link in the middle of a batch that has inserted the number 1. It
// returns the pool, and a channel for the commit's error.
func halfSend(t *testing.T, url string, use pipeline.Use, admin *sql.DB) (*sql.DB, <-chan error) {
	run(t, admin, "CREATE TABLE numbers (n int PRIMARY KEY)")
	link := pipeline.NewLink(t, url)
	db := pool(t, link.URL, "cut", use)
	commit := func(n int) error {
		tx, err := db.BeginTx(t.Context(), nil)
		if err != nil {
			return err
		}
		return errors.Join(
			pipeline.Queue(t.Context(), tx, pipeline.Step{SQL: "INSERT INTO numbers VALUES ($1)", Args: []any{n}}),
			pipeline.Queue(t.Context(), tx, pipeline.Step{SQL: "SELECT length($1::text)", Args: []any{strings.Repeat("x", 100_000)}}),
			tx.Commit())
	}
	must(t, commit(0))
	link.Cut(50_000)
	done := make(chan error, 1)
	go func() { done <- commit(1) }()
	until(t, "the backend to wait for the rest", func() bool { return text(t, admin, stalledBackends) == "1" })
	return db, done
}

func TestAHalfSentBatchIsEndedAndItsNodeRecovers(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, admin *sql.DB) {
		cut, done := halfSend(t, url, pipeline.Use{Writes: true}, admin)
		healthy := pool(t, url, "healthy", pipeline.Use{Writes: true})
		for _, c := range []struct {
			patience time.Duration
			want     int
		}{{time.Hour, 0}, {0, 1}} {
			if ended, err := pipeline.EndStalled(t.Context(), healthy, nil, c.patience); ended != c.want || err != nil {
				t.Fatalf("with a patience of %s, %d transactions were ended (%v), want %d", c.patience, ended, err, c.want)
			}
		}
		must(t, inserting(t, healthy, 1).Commit())
		if err := <-done; err == nil || !strings.Contains(err.Error(), "went silent") {
			t.Errorf("the cut commit gave %v", err)
		}
		must(t, inserting(t, cut, 2).Commit())
		wantSum(t, healthy.QueryRowContext(t.Context(), sum), 3)
	})
}

func TestTheServerEndsAHalfSentBatchByItself(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, admin *sql.DB) {
		if !hasTransactionLimit(t, admin) {
			// An older server has no such limit, and must not be asked for one.
			run(t, pool(t, url, "node", pipeline.Use{Transaction: time.Second}), "SELECT")
			return
		}
		halfSend(t, url, pipeline.Use{Transaction: 3 * time.Second}, admin)
		run(t, admin, "SET lock_timeout = '1min'; INSERT INTO numbers VALUES (1)")
	})
}

func TestOnlyADeadNodesTransactionsAreEnded(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, admin *sql.DB) {
		open := map[string]*sql.Tx{}
		for name, db := range map[string]*sql.DB{
			"dead": pool(t, url, "dead", pipeline.Use{}), "alive": pool(t, url, "alive", pipeline.Use{Writes: true}), "stranger": admin,
		} {
			tx, err := db.BeginTx(t.Context(), nil)
			must(t, err)
			_, err = tx.ExecContext(t.Context(), "SELECT")
			must(t, err)
			open[name] = tx
		}
		if ended, err := pipeline.EndStalled(t.Context(), pool(t, url, "judge", pipeline.Use{}), []string{"dead"}, 0); ended != 1 || err != nil {
			t.Fatalf("%d transactions were ended (%v), want 1", ended, err)
		}
		until(t, "the backend to go", func() bool {
			return text(t, admin, "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name LIKE 'hookline dead%'") == "0"
		})
		for name, tx := range open {
			if err := tx.Commit(); (err != nil) != (name == "dead") {
				t.Errorf("the commit of %s gave %v", name, err)
			}
		}
	})
}

func TestASlowStatementIsNotTakenForADeadLink(t *testing.T) {
	eachWay(t, func(t *testing.T, url string, _ *sql.DB) {
		run(t, pool(t, url, "node", pipeline.Use{}), "SELECT pg_sleep(5)")
	})
}

func TestConnectionsFollowAFailover(t *testing.T) {
	t.Parallel()
	first, err := pgtest.Start(pgtest.Options{})
	if errors.Is(err, pgtest.ErrNotInstalled) {
		pgtest.Missing(t, "PostgreSQL")
	}
	must(t, err)
	t.Cleanup(first.Stop)
	run(t, plain(t, first.URL()), "CREATE TABLE numbers (n int)")
	standby, err := first.StartStandby()
	must(t, err)
	t.Cleanup(standby.Stop)

	link := pipeline.NewLink(t, standby.URL())
	writer, reader := pool(t, link.URL, "node", pipeline.Use{}), pool(t, link.URL, "node", pipeline.Use{})
	const onStandby = "SELECT pg_is_in_recovery()"
	if text(t, reader, onStandby) != "true" {
		t.Fatal("the address does not lead to the standby")
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](inserting(t, writer, 1).Commit()); !ok || refusal.Code != "25006" {
		t.Fatalf("a write on the standby gave %v", refusal)
	}
	link.Move(first.Address())
	must(t, inserting(t, writer, 2).Commit())
	until(t, "reads to leave the standby", func() bool { return text(t, reader, onStandby) == "false" })

	both := strings.Replace(standby.URL(), standby.Address(), standby.Address()+","+first.Address(), 1)
	must(t, inserting(t, pool(t, both, "node", pipeline.Use{}), 3).Commit())
	wantSum(t, reader.QueryRowContext(t.Context(), sum), 5)
}

func TestABadURLGivesItsCauseAndNeverThePassword(t *testing.T) {
	const base = "postgres://user:s3cret@127.0.0.1:1/db?"
	missing := filepath.Join(t.TempDir(), "missing.pem")
	for address, want := range map[string]string{
		base + "sslmode=verify-full&sslrootcert=" + missing:                           missing,
		base + "sslcert=" + missing + "&sslkey=" + missing:                            missing,
		base + "sslcert=" + missing:                                                   "sslkey",
		base + "sslmode=sometimes":                                                    "sslmode",
		base + "connect_timeout=soon":                                                 "connect_timeout",
		base + "target_session_attrs=best":                                            "target_session_attrs",
		"host=127.0.0.1 password=s3cret sslmode=verify-ca sslrootcert=" + missing:     missing,
		"postgres://user@127.0.0.1/db?password=s3cret&sslpassword=s3cret&sslmode=odd": "sslmode",
		"postgres://user:s3cret%zz@127.0.0.1/db":                                      "percent-encode",
		"postgres://user:s3cret/x@127.0.0.1/db":                                       "percent-encode",
		"postgres://user:x@s3cret@127.0.0.1/db":                                       "percent-encode",
		"postgres://user:s3cret@127.0.0.1:port/db":                                    "percent-encode",
		"user:s3cret@127.0.0.1/db":                                                    "postgres://",
	} {
		if _, err := pipeline.NewServer(address, "node"); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s gave %v, want a word of %s", address, err, want)
		}
	}
}
