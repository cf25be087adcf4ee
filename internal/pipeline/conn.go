package pipeline

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// conn is one connection of a pool.
type conn struct {
	*stdlib.Conn
	socket *socket
	use    Use
	// pooled is set when each transaction may get another backend.
	pooled bool
	// opening is the statements that start a transaction.
	opening []string
	// opensAlone is set when they must run before any other statement is parsed, which a batch does first.
	opensAlone bool
	// retireAt, unless it is zero, is when the pool must stop using the connection.
	retireAt time.Time

	inTransaction bool
	steps         []*Step
	// prepared is set once use.Before is among the steps.
	prepared bool
}

// IsValid implements driver.Validator.
func (c *conn) IsValid() bool {
	return !c.Conn.Conn().IsClosed() && !c.socket.doubted.Load() && (c.retireAt.IsZero() || time.Now().Before(c.retireAt))
}

func (c *conn) ResetSession(ctx context.Context) error {
	if !c.IsValid() {
		return driver.ErrBadConn
	}
	return c.Conn.ResetSession(ctx)
}

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if options != (driver.TxOptions{}) {
		return nil, errors.New("a pipelined transaction takes no options")
	}
	return c.begin(ctx)
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 1 {
		if step, ok := args[0].Value.(*Step); ok {
			c.queue(step)
			return driver.ResultNoRows, nil
		}
	}
	if !c.pooled || c.inTransaction {
		return c.exec(ctx, query, args)
	}
	tx, err := c.begin(ctx)
	if err != nil {
		return nil, err
	}
	result, err := c.exec(ctx, query, args)
	if err == nil {
		return result, tx.Commit()
	}
	// Some statements, such as River's REINDEX, run only outside a transaction.
	if tx.Rollback() == nil && code(err) == "25001" {
		return c.exec(ctx, query, args)
	}
	return nil, err
}

func (c *conn) exec(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if err := c.send(ctx); err != nil || query == "" {
		return driver.ResultNoRows, err
	}
	result, err := c.Conn.ExecContext(ctx, query, args)
	return result, c.check(err)
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if c.inTransaction {
		return c.query(ctx, query, args)
	}
	rows, err := c.queryAlone(ctx, query, args)
	if Outdated(err) {
		return c.queryAlone(ctx, query, args)
	}
	return rows, err
}

// queryAlone runs a query outside the caller's transactions. Behind a pooler it gets one
// of its own, since only that can carry settings.
func (c *conn) queryAlone(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if !c.pooled {
		return c.query(ctx, query, args)
	}
	tx, err := c.begin(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := c.query(ctx, query, args)
	if err != nil {
		return nil, errors.Join(err, tx.Rollback())
	}
	inner, ok := rows.(*stdlib.Rows)
	if !ok {
		return nil, errors.Join(fmt.Errorf("%T are not pgx's rows", rows), rows.Close(), tx.Rollback())
	}
	return committingRows{Rows: inner, tx: tx}, nil
}

func (c *conn) query(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if err := c.send(ctx); err != nil {
		return nil, err
	}
	rows, err := c.Conn.QueryContext(ctx, query, args)
	return rows, c.check(err)
}

// committingRows end their transaction when they are closed.
type committingRows struct {
	*stdlib.Rows
	tx driver.Tx
}

func (r committingRows) Close() error {
	if err := r.Rows.Close(); err != nil {
		return errors.Join(err, r.tx.Rollback())
	}
	return r.tx.Commit()
}

// PrepareContext is refused, since a prepared statement would overtake queued steps.
// pgx prepares and keeps each statement by itself.
func (*conn) PrepareContext(context.Context, string) (driver.Stmt, error) {
	return nil, errors.New("a pipelined connection takes no prepared statements")
}

// check closes the connection if err shows that its server takes no writes, so that the
// next one goes where the address then leads. The transaction is left open on purpose:
// that makes a pooler drop its own connection too.
func (c *conn) check(err error) error {
	if code(err) == "25006" {
		_ = c.Close()
	}
	return err
}

// Outdated reports that a kept statement's columns have changed. It is prepared anew
// at its next use.
func Outdated(err error) bool {
	pg, ok := errors.AsType[*pgconn.PgError](err)
	// Behind a pooler only the description is kept, and the server finds its formats too few.
	return ok && (pg.Code == "0A000" && pg.Routine == "RevalidateCachedQuery" || pg.Code == "08P01" && pg.Routine == "PortalSetResultFormat")
}

// code returns an error's SQLSTATE, if it has one.
func code(err error) string {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		return pg.Code
	}
	return ""
}
