package ops

import (
	"database/sql"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

// refused runs a command that must fail, and say each of the phrases.
func refused(t *testing.T, storage cli.Storage, args []string, phrases ...string) string {
	t.Helper()
	command, out := rig.Command(t, storage, args...), &rig.Buffer{}
	command.Stdout, command.Stderr = out, out
	rig.Must(t, command.Start())
	defer time.AfterFunc(rig.Patience, func() { _ = command.Process.Kill() }).Stop()
	if err := command.Wait(); command.ProcessState.ExitCode() <= 0 {
		t.Fatalf("hookline %v was not refused (%v): %s", args, err, out)
	}
	says(t, out.String(), phrases...)
	return out.String()
}

func serve(flags ...string) []string {
	return append([]string{"serve", "--listen=127.0.0.1:0"}, flags...)
}

func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in: %.3000s", phrase, text)
		}
	}
}

// fetch reads an address with no credentials.
func fetch(t *testing.T, url string) (status int, body string) {
	t.Helper()
	response, err := http.Get(url)
	rig.Must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	rig.Must(t, err)
	return response.StatusCode, string(text)
}

// migrate gives a database today's schema, and serves nothing on it.
func migrate(t *testing.T, storage cli.Storage) {
	t.Helper()
	db, err := models.Open(t.Context(), storage.DataDir, storage.DatabaseURL)
	rig.Must(t, err)
	rig.Must(t, db.Close())
}

func sqliteFile(storage cli.Storage) string { return filepath.Join(storage.DataDir, models.SQLiteFile) }

// database looks into a storage without Hookline's code.
type database struct {
	t        *testing.T
	db       *sql.DB
	postgres bool
}

func inspect(t *testing.T, storage cli.Storage) database {
	t.Helper()
	driver, source := "pgx", storage.DatabaseURL
	if source == "" {
		driver, source = "sqlite", sqliteFile(storage)+"?_pragma=busy_timeout(10000)"
	}
	db, err := sql.Open(driver, source)
	rig.Must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return database{t: t, db: db, postgres: driver == "pgx"}
}

func (d database) exec(statement string) {
	d.t.Helper()
	_, err := d.db.ExecContext(d.t.Context(), statement)
	rig.Must(d.t, err)
}

// column returns the one column that a query selects.
func (d database) column(query string, args ...any) (values []string) {
	d.t.Helper()
	rows, err := d.db.QueryContext(d.t.Context(), query, args...)
	rig.Must(d.t, err)
	defer rows.Close()
	for rows.Next() {
		var value string
		rig.Must(d.t, rows.Scan(&value))
		values = append(values, value)
	}
	rig.Must(d.t, rows.Err())
	return values
}

// tables lists Hookline's own tables.
func (d database) tables() []string {
	d.t.Helper()
	all := "SELECT name FROM sqlite_master WHERE type = 'table'"
	if d.postgres {
		all = "SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()"
	}
	return d.column("SELECT name FROM (" + all + ") AS t WHERE name NOT LIKE 'river%' AND name NOT LIKE 'goose%' AND name NOT LIKE 'sqlite%' ORDER BY name")
}
