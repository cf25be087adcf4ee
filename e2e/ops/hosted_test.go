package ops

import (
	"crypto/rand"
	"log/slog"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/internal/pgtest"
	"hookline/models"
)

// eachWay runs a test on a new PostgreSQL database, both directly and through PgBouncer.
func eachWay(t *testing.T, test func(*testing.T, cli.Storage, database)) {
	t.Parallel()
	t.Run("direct", func(t *testing.T) {
		t.Parallel()
		storage := rig.Postgres(t)
		test(t, storage, inspect(t, storage))
	})
	t.Run("pooled", func(t *testing.T) {
		t.Parallel()
		storage := rig.SQLite(t)
		pooled, direct := pgtest.PooledURL(t)
		storage.DatabaseURL = pooled
		test(t, storage, inspect(t, cli.Storage{DatabaseURL: direct}))
	})
}

func (d database) want(query string, want ...string) {
	d.t.Helper()
	if got := d.column(query); !slices.Equal(got, want) {
		d.t.Errorf("%s gives %q, want %q", query, got, want)
	}
}

// hold runs a statement in a transaction that stays open.
func (d database) hold(statement string) (release func()) {
	tx, err := d.db.BeginTx(d.t.Context(), nil)
	rig.Must(d.t, err)
	_, err = tx.ExecContext(d.t.Context(), statement)
	rig.Must(d.t, err)
	return func() { rig.Must(d.t, tx.Rollback()) }
}

// openUntil starts opening a database, and returns once that has logged a phrase.
func openUntil(t *testing.T, storage cli.Storage, phrase string) (finish func()) {
	log, done := &rig.Buffer{}, make(chan error, 1)
	go func() {
		db, err := models.OpenNode(t.Context(), "", storage.DatabaseURL, slog.New(slog.NewTextHandler(log, nil)))
		if err == nil {
			err = db.Close()
		}
		done <- err
	}()
	rig.Until(t, phrase, func() bool { return strings.Contains(log.String(), phrase) || len(done) > 0 })
	says(t, log.String(), phrase)
	return func() { rig.Must(t, <-done) }
}

func firstRelease(t *testing.T, admin database) sample {
	kept := dialects[1]
	kept.load = func(_ *testing.T, _ cli.Storage, dump []byte) { admin.exec(string(dump)) }
	return kept.read(t, filepath.Join(keptDir, "0.1", "postgres"), cli.Storage{})
}

func delivers(t *testing.T, n *rig.Node) {
	t.Helper()
	shop := n.Account("Shop " + rand.Text())
	shop.Flow(rig.NewReceiver(t).URL)
	shop.Await(shop.Send(`{}`), models.StatusSuccess)
}

func TestWaitForTheMigrationLockIsLoggedAndNoLockStays(t *testing.T) {
	eachWay(t, func(t *testing.T, storage cli.Storage, admin database) {
		release := admin.hold("SELECT pg_advisory_xact_lock(x'686f6f6b6c696e65'::bigint)")
		const waiting = `waiting for the migration lock, which another process holds" backend_pid=`
		holder := admin.column("SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'")[0]
		first, second := openUntil(t, storage, waiting+holder), openUntil(t, storage, waiting+holder)
		release()
		first()
		second()
		admin.want("SELECT pid FROM pg_locks JOIN pg_database d ON d.oid = database WHERE locktype = 'advisory' AND datname = current_database()")
	})
}

func TestFirstReleaseMustStopAndAMigrationHoldsUpNoQuery(t *testing.T) {
	eachWay(t, func(t *testing.T, storage cli.Storage, admin database) {
		s := firstRelease(t, admin)
		admin.exec("INSERT INTO nodes VALUES ('older', 99999999999999)")
		refused(t, storage, serve(), "Stop every 0.1 node")
		admin.want("SELECT max(version_id) FROM goose_db_version", "3")
		admin.want("SELECT nspname FROM pg_namespace WHERE nspname LIKE 'hookline%'")

		admin.exec("UPDATE nodes SET seen_at = 1")
		release := admin.hold("SELECT FROM events")
		finish := openUntil(t, storage, "waiting for a table's lock")
		admin.exec("SET LOCAL lock_timeout = '30s'; SELECT FROM events, executions")
		release()
		finish()
		s.wantWorking(t, storage)
	})
}

func TestColumnsAddedUnderARunningNodeGiveNoError(t *testing.T) {
	eachWay(t, func(t *testing.T, storage cli.Storage, admin database) {
		n := rig.Start(t, storage)
		shop := n.Account("Busy")
		flow := shop.Flow(rig.NewReceiver(t).URL)
		for _, column := range []string{"a", "b", "c"} {
			for _, table := range admin.tables() {
				admin.exec("ALTER TABLE " + table + " ADD added_" + column + " text NOT NULL DEFAULT ''")
			}
			shop.Patch(flow, `{"name":"`+column+`"}`).Want(http.StatusOK)
			shop.Await(shop.Send(`{}`), models.StatusSuccess)
			for _, list := range []string{"/flows", "/events", "/executions", "/dead-letters", "/secrets"} {
				shop.Get(list).Want(http.StatusOK)
			}
		}
		if log := n.Log.String(); strings.Contains(log, "0A000") || strings.Contains(log, "08P01") {
			t.Error("a statement was outdated")
		}
	})
}

// anotherApplication uses River and goose in the schema public, and has a job that is due.
func anotherApplication(t *testing.T, admin database) (wantUntouched func()) {
	migrator, err := rivermigrate.New(riverdatabasesql.New(admin.db), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	rig.Must(t, err)
	_, err = migrator.Migrate(t.Context(), rivermigrate.DirectionUp, nil)
	rig.Must(t, err)
	admin.exec(`INSERT INTO river_job (kind, args, max_attempts) VALUES ('email', '{}', 1);
		CREATE TABLE goose_db_version AS SELECT 1 AS id, 20260101 AS version_id, true AS is_applied;
		CREATE TABLE invoices AS SELECT 1 AS id`)
	return func() {
		admin.want("SELECT kind || ' ' || state || ' ' || attempt FROM public.river_job", "email available 0")
		admin.want("SELECT name FROM public.river_queue UNION ALL SELECT name FROM public.river_leader")
		admin.want("SELECT version_id FROM public.goose_db_version", "20260101")
	}
}

// runsJobs starts a node, and waits until it has finished a job in a schema.
func runsJobs(t *testing.T, storage cli.Storage, admin database, schema string) {
	t.Helper()
	delivers(t, rig.Start(t, storage))
	rig.Until(t, "a job in "+schema, func() bool {
		return len(admin.column("SELECT id FROM "+schema+".river_job WHERE state = 'completed'")) > 0
	})
}

func TestOtherApplicationsInTheDatabaseAreLeftAlone(t *testing.T) {
	eachWay(t, func(t *testing.T, storage cli.Storage, admin database) {
		wantUntouched := anotherApplication(t, admin)
		runsJobs(t, storage, admin, "hookline_jobs")
		migrate(t, storage)

		admin.exec("CREATE SCHEMA second")
		storage.DatabaseURL += "&search_path=second,public"
		runsJobs(t, storage, admin, "hookline_jobs_second")
		admin.want("SELECT count(*) FROM public.accounts UNION ALL SELECT count(*) FROM second.accounts", "1", "1")
		wantUntouched()
	})
}

func TestRoleThatMayCreateNoSchema(t *testing.T) {
	t.Parallel()
	storage, role := rig.Postgres(t), "role_"+strings.ToLower(rand.Text())
	admin := inspect(t, storage)
	wantUntouched := anotherApplication(t, admin)
	admin.exec("CREATE ROLE " + role + " LOGIN PASSWORD 'password'; CREATE SCHEMA own; GRANT ALL ON SCHEMA public, own TO " + role)
	t.Cleanup(func() {
		if _, err := admin.db.Exec("DROP OWNED BY " + role + " CASCADE; DROP ROLE " + role); err != nil {
			t.Error(err)
		}
	})
	address, err := url.Parse(storage.DatabaseURL)
	rig.Must(t, err)
	address.User = url.UserPassword(role, "password")

	storage.DatabaseURL = address.String()
	refused(t, storage, serve(), "another application's job tables", "CREATE SCHEMA hookline_jobs")
	storage.DatabaseURL = address.String() + "&search_path=absent"
	refused(t, storage, serve(), "search_path names no schema")
	storage.DatabaseURL = address.String() + "&search_path=own,public"
	runsJobs(t, storage, admin, "own")
	migrate(t, storage)
	wantUntouched()
}

func TestAnotherApplicationsTableOfTheSameNameIsNamed(t *testing.T) {
	t.Parallel()
	storage := rig.Postgres(t)
	inspect(t, storage).exec("CREATE TABLE events (id int)")
	refused(t, storage, serve(), `"events" already exists`, "search_path=NAME")
}

func TestCopyAndServeUnderARolesOwnSettings(t *testing.T) {
	eachWay(t, func(t *testing.T, to cli.Storage, admin database) {
		wantUntouched := anotherApplication(t, admin)
		n := rig.Start(t, rig.SQLite(t))
		s := writeSample(t, n)
		rig.Must(t, n.Stop())
		migrate(t, cli.Storage{DatabaseURL: to.DatabaseURL})
		alter := "ALTER ROLE CURRENT_USER IN DATABASE " + admin.column("SELECT current_database()")[0] + " SET "
		admin.exec(alter + "statement_timeout = '1s';" + alter + "default_transaction_isolation = serializable;" + alter + "lock_timeout = 1;" + `
			CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(1.1); RETURN NULL; END';
			CREATE TRIGGER slow AFTER INSERT ON accounts EXECUTE FUNCTION slow();
			SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`)
		rig.Run(t, n.Storage, "copy", "--to", to.DatabaseURL)
		admin.exec("DROP TRIGGER slow ON accounts")
		s.wantWorking(t, to)
		wantUntouched()
	})
}
