package models

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"hookline/internal/pipeline"
)

// CopyTo copies every row of this SQLite database into an empty PostgreSQL, in
// one transaction, and tells of each table as it is written. No server may be
// running on either. River's jobs stay behind: a starting node makes them anew.
func (db *DB) CopyTo(ctx context.Context, url string, copied func(table string, rows int64)) error {
	server, err := pipeline.NewServer(url, db.node)
	if err != nil {
		return err
	}
	// The write lock keeps a command such as account create out until the copy is done.
	source, err := db.writer.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = source.Rollback() }()
	tables, err := sqliteTables(ctx, source)
	if err != nil {
		return err
	}
	// Asked before migrating too, so that a database in use is not upgraded by mistake.
	if err := server.Transact(ctx, pipeline.Use{}, func(target pgx.Tx) error { return checkEmpty(ctx, target, tables) }); err != nil {
		return err
	}
	if _, err := migratePostgres(ctx, server, slog.Default()); err != nil {
		return fmt.Errorf("opening PostgreSQL: %w", err)
	}
	return server.Transact(ctx, pipeline.Use{}, func(target pgx.Tx) error { return copyTables(ctx, source, target, tables, copied) })
}

func checkEmpty(ctx context.Context, conn pgx.Tx, names []string) error {
	rows, _ := conn.Query(ctx, "SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename = ANY($1::text[]) ORDER BY 1", names)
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

func copyTables(ctx context.Context, source *sql.Tx, target pgx.Tx, tables []string, copied func(string, int64)) error {
	// A server writes its key check first of all, so none can start until the commit.
	if _, err := target.Exec(ctx, "LOCK TABLE settings IN EXCLUSIVE MODE"); err != nil {
		return err
	}
	if err := checkEmpty(ctx, target, tables); err != nil {
		return err
	}
	for _, table := range tables {
		n, err := copyTable(ctx, source, target, table)
		if err != nil {
			return fmt.Errorf("copying %s: %w", table, err)
		}
		copied(table, n)
	}
	_, err := target.Exec(ctx, forgetTimers)
	return err
}

// ownTables leaves out the tables of River, of the migrations and of SQLite itself.
const ownTables = "name NOT LIKE 'river%' AND name NOT LIKE 'sqlite%' AND name <> 'goose_db_version'"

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
