package pipeline

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// Use is what a pool's connections are for. A limit of zero is none.
type Use struct {
	// Writes marks transactions that hold locks and send only short messages, so
	// that EndStalled may take a long wait for one as a dead link.
	Writes bool
	// Transaction limits a whole transaction, on PostgreSQL 17 and later. Idle limits
	// a pause between its statements, and Lock the wait for one lock.
	Transaction, Idle, Lock time.Duration
	// Before and After, if set, run around each group of steps, After only if the
	// transaction goes on. They give the steps settings that other statements must not have.
	Before, After string
}

// setting has an SQL expression as its value.
type setting struct{ name, value string }

var needed = []setting{
	// Callers bound their statements themselves.
	{"statement_timeout", "'0'"},
	// 202 means on disk. A level that waits for a standby stays.
	{"synchronous_commit", "replace(current_setting('synchronous_commit'), 'off', 'on')"},
	// The tables grow from empty to millions of rows between two runs of ANALYZE, and a
	// plan cached for the empty table would scan the full one.
	{"plan_cache_mode", "'force_custom_plan'"},
	{"jit", "'off'"},
	// Text is stored as it is sent, and values have the forms that the driver reads and writes.
	{"client_encoding", "current_setting('server_encoding')"},
	{"DateStyle", "'ISO, MDY'"},
	{"IntervalStyle", "'postgres'"},
	{"bytea_output", "'hex'"},
	{"extra_float_digits", "'1'"},
	{"standard_conforming_strings", "'on'"},
	{"array_nulls", "'on'"},
}

// backend is what a new connection learns of its server.
type backend struct {
	pid     uint32
	version int
	standby bool
	// A role's read-only default guards against mistakes, and is overridden. That of the
	// database or the server is how providers stop writes before a disk fills, and is obeyed.
	readOnly, byRole bool
}

func readBackend(ctx context.Context, c *pgx.Conn) (b backend, _ error) {
	// One simple query, which leaves nothing behind on a pooler's backend.
	results, err := c.PgConn().Exec(ctx, `SET LOCAL statement_timeout = 0;
		SELECT concat_ws(' ', pg_backend_pid(), current_setting('server_version_num'), pg_is_in_recovery(),
			setting = 'on', source IN ('user', 'database user'))
		FROM pg_settings WHERE name = 'default_transaction_read_only'`).ReadAll()
	if err != nil {
		return b, err
	}
	if len(results) != 2 || len(results[1].Rows) != 1 {
		return b, fmt.Errorf("the server does not answer as PostgreSQL does, with %d results", len(results))
	}
	_, err = fmt.Sscan(string(results[1].Rows[0][0]), &b.pid, &b.version, &b.standby, &b.readOnly, &b.byRole)
	return b, err
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("'%d'", d.Milliseconds()) }

func (u Use) settings(name string, version int) []setting {
	var settings []setting
	if version >= 170000 {
		// A timer that the role's own limit has started runs on unless it is stopped first.
		settings = []setting{{"transaction_timeout", "'0'"}, {"transaction_timeout", milliseconds(u.Transaction)}}
	}
	return append(append(settings, needed...),
		setting{"idle_in_transaction_session_timeout", milliseconds(u.Idle)},
		setting{"lock_timeout", milliseconds(u.Lock)},
		setting{"application_name", "'" + name + "'"})
}

func apply(settings []setting, local bool) string {
	calls := make([]string, len(settings))
	for i, s := range settings {
		calls[i] = fmt.Sprintf("set_config('%s', %s, %t)", s.name, s.value, local)
	}
	return "SELECT " + strings.Join(calls, ", ")
}

// settle gives a new connection its settings: once if it has a backend to itself, and
// otherwise in each transaction, so that none is missing and none reaches a pooler's other clients.
func (c *conn) settle(ctx context.Context, name, searchPath string) error {
	inner := c.Conn.Conn()
	b, err := readBackend(ctx, inner)
	if err != nil {
		return err
	}
	if b.standby || b.readOnly && !b.byRole {
		c.retireAt = time.Now().Add(readOnlyLifetime)
	}
	settings, overrideReadOnly := c.use.settings(name, b.version), b.readOnly && b.byRole && !b.standby
	if searchPath != "" {
		settings = append(settings, setting{"search_path", "E'" + strings.NewReplacer(`\`, `\\`, "'", "''").Replace(searchPath) + "'"})
	}
	// A pooler greets its client with a process id of its own making.
	if c.pooled = b.pid != inner.PgConn().PID(); c.pooled {
		c.opening = []string{"BEGIN ISOLATION LEVEL READ COMMITTED", apply(settings, true)}
		c.opensAlone = searchPath != ""
		if overrideReadOnly {
			c.opening[0] += " READ WRITE"
		}
		return nil
	}
	c.opening = []string{"BEGIN"}
	// Locking a gate and then reading what is behind it needs a new snapshot for each statement.
	settings = append(settings, setting{"default_transaction_isolation", "'read committed'"})
	if b.version >= 140000 {
		// Only a backend whose link was cut is left alone for so long.
		settings = append(settings, setting{"idle_session_timeout", milliseconds(2 * lifetime)})
	}
	if overrideReadOnly {
		settings = append(settings, setting{"default_transaction_read_only", "'off'"})
	}
	_, err = inner.Exec(ctx, "SET statement_timeout = 0; "+apply(settings, false))
	return err
}
