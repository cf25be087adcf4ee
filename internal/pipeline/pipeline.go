package pipeline

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// Step is a statement that is held back. It runs, in its turn, before the next
// ordinary statement or with the commit, and that call returns its error.
type Step struct {
	// What says in an error what the statement was doing.
	What string
	SQL  string
	Args []any
	// Read, if set, is given the statement's rows.
	Read func(pgx.Rows) error
}

// Queue adds a step to a transaction on a Connector's connection.
func Queue(ctx context.Context, tx *sql.Tx, step Step) error {
	_, err := tx.ExecContext(ctx, "", &step)
	return err
}

// Send runs the steps that are queued.
func Send(ctx context.Context, tx *sql.Tx) error {
	_, err := tx.ExecContext(ctx, "")
	return err
}

// Connector wraps one of pgx's connectors for sql.OpenDB.
type Connector struct {
	driver.Connector
	// Before and After, if set, run around each group of steps, After only if the
	// transaction goes on. They give the steps settings that other statements must not have.
	Before, After string
}

// Connect implements driver.Connector.
func (c Connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	inner, ok := opened.(*stdlib.Conn)
	if !ok {
		return nil, errors.Join(fmt.Errorf("%T is not a pgx connection", opened), opened.Close())
	}
	return &conn{Conn: inner, before: c.Before, after: c.After}, nil
}

type conn struct {
	*stdlib.Conn
	before, after string
	steps         []*Step
	// prepared is set once before is among the steps.
	prepared bool
}

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if options != (driver.TxOptions{}) || c.Conn.Conn().IsClosed() {
		return c.Conn.BeginTx(ctx, options)
	}
	c.steps = []*Step{{What: "starting a transaction", SQL: "BEGIN"}}
	return transaction{ctx: ctx, conn: c}, nil
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 1 {
		if step, ok := args[0].Value.(*Step); ok {
			if !c.prepared && c.before != "" {
				c.steps, c.prepared = append(c.steps, &Step{What: "preparing", SQL: c.before}), true
			}
			c.steps = append(c.steps, step)
			return driver.ResultNoRows, nil
		}
	}
	if err := c.send(ctx); err != nil || query == "" {
		return driver.ResultNoRows, err
	}
	return c.Conn.ExecContext(ctx, query, args)
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if err := c.send(ctx); err != nil {
		return nil, err
	}
	return c.Conn.QueryContext(ctx, query, args)
}

// PrepareContext is refused, since a prepared statement would overtake queued steps.
// pgx prepares and keeps each statement by itself.
func (*conn) PrepareContext(context.Context, string) (driver.Stmt, error) {
	return nil, errors.New("a pipelined connection takes no prepared statements")
}

func (c *conn) send(ctx context.Context) error {
	if len(c.steps) == 0 {
		return nil
	}
	steps, batch := c.steps, &pgx.Batch{}
	if c.prepared {
		steps = append(steps, &Step{What: "tidying up", SQL: c.after})
	}
	c.steps, c.prepared = nil, false
	for _, step := range steps {
		batch.Queue(step.SQL, step.Args...)
	}
	results := c.Conn.Conn().SendBatch(ctx, batch)
	for _, step := range steps {
		if err := step.finish(results); err != nil {
			_ = results.Close() // repeats err
			return fmt.Errorf("%s: %w", step.What, err)
		}
	}
	return results.Close()
}

func (s *Step) finish(results pgx.BatchResults) error {
	if s.Read == nil {
		tag, err := results.Exec()
		if err == nil && tag.String() == "ROLLBACK" {
			return pgx.ErrTxCommitRollback
		}
		return err
	}
	rows, err := results.Query()
	if err != nil {
		return err
	}
	err = s.Read(rows)
	rows.Close()
	return errors.Join(err, rows.Err())
}

type transaction struct {
	ctx  context.Context
	conn *conn
}

func (t transaction) Commit() error {
	t.conn.steps, t.conn.prepared = append(t.conn.steps, &Step{What: "committing", SQL: "COMMIT"}), false
	err := t.conn.send(t.ctx)
	if err != nil {
		// Should this fail too, database/sql drops the connection.
		_ = t.Rollback()
	}
	return err
}

func (t transaction) Rollback() error {
	t.conn.steps, t.conn.prepared = nil, false
	inner := t.conn.Conn.Conn()
	if inner.IsClosed() || inner.PgConn().TxStatus() == 'I' {
		return nil
	}
	if _, err := inner.Exec(t.ctx, "ROLLBACK"); err != nil {
		// The transaction's locks must not stay behind in the pool.
		return errors.Join(err, t.conn.Close())
	}
	return nil
}
