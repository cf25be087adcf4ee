package models

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// CopyTo copies every row of this SQLite database into an empty PostgreSQL, in
// one transaction, and tells of each table as it is written. No server may be
// running on either. River's jobs stay behind: a starting node makes them anew.
func (db *DB) CopyTo(ctx context.Context, url string, copied func(table string, rows int64)) error {
	config, err := postgresConfig(url)
	if err != nil {
		return err
	}
	target, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return fmt.Errorf("opening PostgreSQL: %w", err)
	}
	defer target.Close(ctx)
	// Asked before migrating too, so that a database in use is not upgraded by mistake.
	if err := checkEmpty(ctx, target); err != nil {
		return err
	}
	migrated, err := openPostgres(ctx, url)
	if err != nil {
		return err
	}
	if err := migrated.Close(); err != nil {
		return err
	}
	// The write lock keeps a command such as account create out until the copy is done.
	source, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = source.Rollback() }()
	return pgx.BeginFunc(ctx, target, func(tx pgx.Tx) error { return copyTables(ctx, source, tx, copied) })
}

// ownTables leaves out the tables of River, of the migrations and of SQLite itself.
const ownTables = "name NOT LIKE 'river%' AND name NOT LIKE 'sqlite%' AND name <> 'goose_db_version'"

func checkEmpty(ctx context.Context, conn *pgx.Conn) error {
	rows, _ := conn.Query(ctx, "SELECT name FROM pg_tables AS t (schema, name) WHERE schema = current_schema() AND "+ownTables+" ORDER BY name")
	tables, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return err
	}
	for _, table := range tables {
		var used bool
		if err := conn.QueryRow(ctx, "SELECT EXISTS (SELECT FROM "+quoted(table)+")").Scan(&used); err != nil {
			return err
		}
		if used {
			return fmt.Errorf("the PostgreSQL database is not empty: its table %s has rows. Copy into a new database, before any server starts on it", table)
		}
	}
	return nil
}

func copyTables(ctx context.Context, source *sql.Tx, target pgx.Tx, copied func(string, int64)) error {
	// A server writes its key check first of all, so none can start until the commit.
	if _, err := target.Exec(ctx, "SET LOCAL synchronous_commit = on; LOCK TABLE settings IN EXCLUSIVE MODE"); err != nil {
		return err
	}
	if err := checkEmpty(ctx, target.Conn()); err != nil {
		return err
	}
	tables, err := sqliteTables(ctx, source)
	if err != nil {
		return err
	}
	for _, table := range tables {
		n, err := copyTable(ctx, source, target, table)
		if err != nil {
			return fmt.Errorf("copying %s: %w", table, err)
		}
		copied(table, n)
	}
	// The timers were jobs. With none on record, the first sweep sets each again.
	_, err = target.Exec(ctx, "UPDATE flow_gates SET wake_at = 0 WHERE wake_at <> 0")
	return err
}

// sqliteTables asks the database, so that no table can be left behind in silence.
func sqliteTables(ctx context.Context, source *sql.Tx) ([]string, error) {
	var names string
	err := source.QueryRowContext(ctx, "SELECT group_concat(name, char(10) ORDER BY name) FROM sqlite_master WHERE type = 'table' AND "+ownTables).Scan(&names)
	return strings.Split(names, "\n"), err
}

type sqliteColumn struct{ name, kind string }

func sqliteColumns(ctx context.Context, source *sql.Tx, table string) (columns []sqliteColumn, _ error) {
	rows, err := source.QueryContext(ctx, "SELECT name, type FROM pragma_table_info(?)", table)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var c sqliteColumn
		if err := rows.Scan(&c.name, &c.kind); err != nil {
			return nil, err
		}
		columns = append(columns, c)
	}
	return columns, rows.Err()
}

// copyTable streams one table, a row at a time.
func copyTable(ctx context.Context, source *sql.Tx, target pgx.Tx, table string) (int64, error) {
	columns, err := sqliteColumns(ctx, source, table)
	if err != nil {
		return 0, err
	}
	names, values, into := make([]string, len(columns)), make([]any, len(columns)), make([]any, len(columns))
	for i, c := range columns {
		names[i], into[i] = c.name, &values[i]
	}
	rows, err := source.QueryContext(ctx, "SELECT "+quoted(names...)+" FROM "+quoted(table)) //nolint:sqlclosecheck // deferred below; the closure hides that
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	n, err := target.CopyFrom(ctx, pgx.Identifier{table}, names, pgx.CopyFromFunc(func() ([]any, error) {
		if !rows.Next() {
			return nil, rows.Err()
		}
		err := rows.Scan(into...)
		for i, c := range columns {
			values[i] = c.forPostgres(values[i])
		}
		return values, err
	}))
	if err == nil {
		_, err = target.Exec(ctx, "ANALYZE "+quoted(table))
	}
	return n, err
}

// forPostgres mends what SQLite's driver blurs: a boolean is a number there, and
// an empty blob may be a nil slice, which PostgreSQL would take for NULL.
func (c sqliteColumn) forPostgres(value any) any {
	switch v := value.(type) {
	case int64:
		if c.kind == "BOOLEAN" {
			return v != 0
		}
	case []byte:
		if v == nil {
			return []byte{}
		}
	}
	return value
}

// quoted returns the names as a list of SQL identifiers.
func quoted(names ...string) string {
	names = slices.Clone(names)
	for i, name := range names {
		names[i] = pgx.Identifier{name}.Sanitize()
	}
	return strings.Join(names, ", ")
}
