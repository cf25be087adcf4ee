package models

import (
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"gorm.io/gorm"

	"hookline/internal/pipeline"
)

// lookup reads rows by a list of keys on the way of an event, where GORM's
// building and scanning would cost more than the query.
type lookup[T any] struct {
	table, postgres, sqlite string
	// fields points at a row's fields, in the order of the columns.
	fields func(*T) []any
}

// newLookup makes a lookup by the first of the columns.
func newLookup[T any](table, columns string, fields func(*T) []any) lookup[T] {
	key, _, _ := strings.Cut(columns, ",")
	head := "SELECT " + columns + " FROM " + table + " WHERE " + key
	return lookup[T]{table: table, fields: fields, postgres: head + " = ANY($1::text[])", sqlite: head + " IN (SELECT value FROM json_each(?))"}
}

// locking makes the lookup lock its rows, in the order of a column.
func (l lookup[T]) locking(order string) lookup[T] {
	l.postgres += " ORDER BY " + order + " FOR UPDATE"
	return l
}

// skippingLocked makes a locking lookup leave out the rows that another transaction holds.
func (l lookup[T]) skippingLocked() lookup[T] {
	l.postgres += " SKIP LOCKED"
	return l
}

type rowScanner interface {
	Next() bool
	Scan(into ...any) error
	Err() error
}

// start fills rows, which the caller may read after Conn.await.
func (l lookup[T]) start(c *Conn, keys []string, rows *[]T) error {
	if len(keys) == 0 {
		return nil
	}
	*rows = make([]T, 0, len(keys))
	if c.pipelined() {
		return pipeline.Queue(c.ctx, c.tx, pipeline.Step{
			What: "reading " + l.table, SQL: l.postgres, Args: []any{keys},
			Read: func(found pgx.Rows) error { return l.scan(found, rows) },
		})
	}
	query, arg := l.postgres, any(keys)
	if !c.postgres {
		query, arg = l.sqlite, jsonList{keys}
	}
	found, err := c.gorm.Statement.ConnPool.QueryContext(c.ctx, query, arg)
	if err != nil {
		return fmt.Errorf("reading %s: %w", l.table, err)
	}
	defer found.Close()
	if err := l.scan(found, rows); err != nil {
		return fmt.Errorf("reading %s: %w", l.table, err)
	}
	return found.Err()
}

func (l lookup[T]) scan(found rowScanner, rows *[]T) error {
	var row T
	fields := l.fields(&row)
	for found.Next() {
		if err := found.Scan(fields...); err != nil {
			return err
		}
		*rows = append(*rows, row)
	}
	return found.Err()
}

func (l lookup[T]) run(c *Conn, keys []string) (rows []T, err error) {
	err = inTurn(c.gorm, byKey, func(q *gorm.DB) error {
		within := *c
		within.ctx = q.Statement.Context
		return l.start(&within, keys, &rows)
	})
	if err != nil {
		return nil, err
	}
	err = c.await()
	return rows, err
}

// pipelined reports whether statements are held back until a result is needed.
func (c *Conn) pipelined() bool { return c.postgres && c.tx != nil }

// await runs the lookups that have been started.
func (c *Conn) await() error {
	if c.pipelined() {
		return pipeline.Send(c.ctx, c.tx)
	}
	return nil
}
