package models

import (
	"fmt"
	"slices"
	"strings"

	"hookline/internal/pipeline"
)

// bulk writes many rows of one shape. PostgreSQL gets one statement with an
// array for each column, held back until the next query or the commit. SQLite has
// no round trips to save and runs one prepared statement for each row.
type bulk[T any] struct {
	table            string
	columns          []column[T]
	postgres, sqlite string
}

type column[T any] struct {
	name, kind string
	value      func(*T) any
	array      func([]*T) any
}

func newColumn[T, V any](name, kind string, get func(*T) V) column[T] {
	return column[T]{
		name: name, kind: kind,
		value: func(row *T) any { return get(row) },
		array: func(rows []*T) any {
			values := make([]V, len(rows))
			for i, row := range rows {
				values[i] = get(row)
			}
			return values
		},
	}
}

func textColumn[T any, V ~string](name string, get func(*T) V) column[T] {
	return newColumn(name, "text", func(row *T) string { return string(get(row)) })
}

func intColumn[T any, V ~int | ~int64](name string, get func(*T) V) column[T] {
	return newColumn(name, "bigint", func(row *T) int64 { return int64(get(row)) })
}

func boolColumn[T any](name string, get func(*T) bool) column[T] {
	return newColumn(name, "boolean", get)
}

func bytesColumn[T any](name string, get func(*T) []byte) column[T] {
	return newColumn(name, "bytea", get)
}

// bulkInsert makes an INSERT, followed by onConflict if that is not empty.
func bulkInsert[T any](table, onConflict string, columns ...column[T]) bulk[T] {
	head := "INSERT INTO " + table + " (" + joinColumns(columns, "%[1]s") + ") "
	return bulk[T]{
		table: table, columns: columns,
		postgres: head + "SELECT * FROM " + unnest(columns) + " " + onConflict,
		sqlite:   head + "VALUES (?" + strings.Repeat(", ?", len(columns)-1) + ") " + onConflict,
	}
}

// bulkUpdate makes an UPDATE of the columns in the rows that key finds. PostgreSQL
// keeps the plan, so the join is written in a way that only a look-up for each row can serve.
func bulkUpdate[T any](table string, key column[T], set ...column[T]) bulk[T] {
	columns := slices.Concat(set, []column[T]{key})
	return bulk[T]{
		table: table, columns: columns,
		postgres: fmt.Sprintf("UPDATE %s AS t SET %s FROM %s AS v(%s) WHERE t.%[5]s = ANY(ARRAY[v.%[5]s])",
			table, joinColumns(set, "%[1]s = v.%[1]s"), unnest(columns), joinColumns(columns, "%[1]s"), key.name),
		sqlite: fmt.Sprintf("UPDATE %s SET %s WHERE %s = ?", table, joinColumns(set, "%[1]s = ?"), key.name),
	}
}

// bulkDelete makes a DELETE of the rows that key finds.
func bulkDelete[T any](table string, key column[T]) bulk[T] {
	head := "DELETE FROM " + table + " WHERE " + key.name
	return bulk[T]{table: table, columns: []column[T]{key}, postgres: head + " = ANY($1::" + key.kind + "[])", sqlite: head + " = ?"}
}

func unnest[T any](columns []column[T]) string {
	return "unnest(" + joinColumns(columns, "$%[2]d::%[3]s[]") + ")"
}

// joinColumns formats each column's name, position and kind.
func joinColumns[T any](columns []column[T], format string) string {
	parts := make([]string, len(columns))
	for i, c := range columns {
		parts[i] = fmt.Sprintf(format, c.name, i+1, c.kind)
	}
	return strings.Join(parts, ", ")
}

func (b bulk[T]) run(c *Conn, rows []*T) error {
	if len(rows) == 0 {
		return nil
	}
	args := make([]any, len(b.columns))
	if c.postgres {
		for i, col := range b.columns {
			args[i] = col.array(rows)
		}
		return pipeline.Queue(c.ctx, c.tx, pipeline.Step{What: "writing " + b.table, SQL: b.postgres, Args: args})
	}
	for _, row := range rows {
		for i, col := range b.columns {
			args[i] = col.value(row)
		}
		if _, err := c.tx.ExecContext(c.ctx, b.sqlite, args...); err != nil {
			return fmt.Errorf("writing %s: %w", b.table, err)
		}
	}
	return nil
}
