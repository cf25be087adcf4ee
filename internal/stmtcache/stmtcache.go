package stmtcache

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"modernc.org/sqlite"
)

// capacity is the number of statements that one connection keeps.
const capacity = 200

// Connector opens caching connections for sql.OpenDB.
type Connector struct {
	DSN string
	// Interrupt lets a context's end stop a running statement, at the price of a
	// goroutine for each statement.
	Interrupt bool
}

// Driver implements driver.Connector.
func (Connector) Driver() driver.Driver { return &sqlite.Driver{} }

// Connect implements driver.Connector.
func (c Connector) Connect(context.Context) (driver.Conn, error) {
	opened, err := c.Driver().Open(c.DSN)
	if err != nil {
		return nil, err
	}
	inner, err := as[sqliteConn](opened)
	if err != nil {
		return nil, err
	}
	return &conn{sqliteConn: inner, interrupt: c.Interrupt, idle: map[string]sqliteStmt{}}, nil
}

type sqliteConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.SessionResetter
	driver.Validator
}

type sqliteStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// conn takes a statement out of idle while it runs, so that the same query can
// be started again before its rows are read.
type conn struct {
	sqliteConn
	interrupt bool
	idle      map[string]sqliteStmt
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	stmt, err := c.take(ctx, query)
	if err != nil {
		return nil, err
	}
	result, err := stmt.ExecContext(c.context(ctx), args)
	if err != nil {
		_ = stmt.Close() // repeats err
		return nil, err
	}
	return result, c.keep(query, stmt)
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	stmt, err := c.take(ctx, query)
	if err != nil {
		return nil, err
	}
	inner, err := stmt.QueryContext(c.context(ctx), args)
	if err != nil {
		_ = stmt.Close() // repeats err
		return nil, err
	}
	return &rows{Rows: inner, conn: c, query: query, stmt: stmt}, nil
}

func (c *conn) Close() error {
	var err error
	for _, stmt := range c.idle {
		err = errors.Join(err, stmt.Close())
	}
	return errors.Join(err, c.sqliteConn.Close())
}

func (c *conn) context(ctx context.Context) context.Context {
	if c.interrupt {
		return ctx
	}
	return context.Background()
}

func (c *conn) take(ctx context.Context, query string) (sqliteStmt, error) {
	if stmt, ok := c.idle[query]; ok {
		delete(c.idle, query)
		return stmt, nil
	}
	stmt, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	return as[sqliteStmt](stmt)
}

func (c *conn) keep(query string, stmt sqliteStmt) error {
	if _, twin := c.idle[query]; twin {
		return stmt.Close()
	}
	c.idle[query] = stmt
	if len(c.idle) > capacity {
		for anyQuery, evicted := range c.idle {
			delete(c.idle, anyQuery)
			return evicted.Close()
		}
	}
	return nil
}

type rows struct {
	driver.Rows
	conn  *conn
	query string
	stmt  sqliteStmt
}

func (r *rows) Close() error {
	return errors.Join(r.Rows.Close(), r.conn.keep(r.query, r.stmt))
}

func as[T any](value any) (T, error) {
	typed, ok := value.(T)
	if !ok {
		return typed, fmt.Errorf("the SQLite driver's %T lacks a method that the statement cache needs", value)
	}
	return typed, nil
}
