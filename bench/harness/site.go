package harness

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"hookline/internal/pgtest"
	"hookline/models"
)

// Database is a kind of database on which sites can be made.
type Database struct {
	// Name is sqlite or postgres.
	Name string
	// Postgres is nil for SQLite.
	Postgres *pgtest.Server
}

// EachDatabase runs fn on SQLite and on a scratch PostgreSQL with full durability,
// or on the one that only names.
func (r *Run) EachDatabase(only string, fn func(*Run, Database)) {
	if !slices.Contains([]string{"", "sqlite", "postgres"}, only) {
		r.Failf("-db must be sqlite or postgres, not %q", only)
	}
	if only != "postgres" {
		r.Must(r.Part(func(r *Run) { fn(r, Database{Name: "sqlite"}) }))
	}
	if only == "sqlite" {
		return
	}
	server, err := pgtest.Start(pgtest.Options{Durable: true})
	if errors.Is(err, pgtest.ErrNotInstalled) && only == "" && os.Getenv(pgtest.NoSkipVariable) != "1" {
		rule := strings.Repeat("!", 78)
		fmt.Fprintf(os.Stderr, "%s\nSKIPPED everything on PostgreSQL: it is not installed\n%[1]s\n", rule)
		return
	}
	r.Must(err)
	defer server.Stop()
	r.Must(r.Part(func(r *Run) { fn(r, Database{Name: "postgres", Postgres: server}) }))
}

// Site is one installation of Hookline: a database, and the servers on it.
type Site struct {
	Database
	DataDir, DatabaseURL string
	// Binary is the hookline that its commands run.
	Binary string

	r *Run
}

// NewSite makes an empty database that is deleted when the part ends.
func (r *Run) NewSite(db Database) *Site {
	s := &Site{Database: db, DataDir: r.TempDir(), Binary: r.binary, r: r}
	if db.Postgres != nil {
		var err error
		s.DatabaseURL, err = db.Postgres.NewDatabase()
		r.Must(err)
		r.Cleanup(s.drop)
	}
	return s
}

// drop keeps a finished scenario's vacuums and checkpoints out of the next one.
func (s *Site) drop() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	if conn, err := pgx.Connect(ctx, s.Postgres.URL()); err == nil {
		_, _ = conn.Exec(ctx, "DROP DATABASE "+s.DatabaseName()+" WITH (FORCE)") // it goes with the server anyway
		_ = conn.Close(ctx)
	}
}

// DatabaseName returns the name of the site's PostgreSQL database.
func (s *Site) DatabaseName() string {
	address, _, _ := strings.Cut(s.DatabaseURL, "?")
	return address[strings.LastIndex(address, "/")+1:]
}

// In returns the site for use in a part of the Run that made it.
func (s *Site) In(part *Run) *Site {
	borrowed := *s
	borrowed.r = part
	return &borrowed
}

// Command returns a hookline command on the site. No setting of the caller's reaches it.
func (s *Site) Command(args ...string) *exec.Cmd {
	command := exec.CommandContext(s.r.Ctx, s.Binary, args...)
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "HOOKLINE_") })
	command.Env = append(command.Env, "HOOKLINE_DATA_DIR="+s.DataDir, "HOOKLINE_DATABASE_URL="+s.DatabaseURL)
	return command
}

// Output runs a hookline command, which must succeed, and returns what it printed.
func (s *Site) Output(stdin string, args ...string) []byte {
	out, err := s.output(stdin, args...)
	s.r.Must(err)
	return out
}

func (s *Site) output(stdin string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	command := s.Command(args...)
	command.Stdin, command.Stderr = strings.NewReader(stdin), &stderr
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("hookline %s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	return out, nil
}

// Open opens the site's database in this process, until the part ends.
func (s *Site) Open() *models.DB {
	db, err := models.Open(s.r.Ctx, s.DataDir, s.DatabaseURL)
	s.r.Must(err)
	s.r.Cleanup(func() { _ = db.Close() })
	return db
}

// SQL runs a statement on the site's PostgreSQL, and reads its one row if into is given.
func (s *Site) SQL(statement string, into ...any) {
	conn, err := pgx.Connect(s.r.Ctx, s.DatabaseURL+"&default_transaction_read_only=off")
	s.r.Must(err)
	defer conn.Close(s.r.Ctx)
	if len(into) > 0 {
		err = conn.QueryRow(s.r.Ctx, statement).Scan(into...)
	} else {
		_, err = conn.Exec(s.r.Ctx, statement)
	}
	s.r.Must(err)
}

// Size returns the database's size in bytes, without its write-ahead log.
func (s *Site) Size() (size int64) {
	if s.Postgres != nil {
		s.SQL("SELECT pg_database_size(current_database())", &size)
		return size
	}
	file, err := os.Stat(filepath.Join(s.DataDir, models.SQLiteFile))
	s.r.Must(err)
	return file.Size()
}
