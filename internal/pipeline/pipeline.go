package pipeline

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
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

// Queue adds a step to a transaction on a connection of a Server's pool.
func Queue(ctx context.Context, tx *sql.Tx, step Step) error {
	_, err := tx.ExecContext(ctx, "", &step)
	return err
}

// Send runs the steps that are queued.
func Send(ctx context.Context, tx *sql.Tx) error {
	_, err := tx.ExecContext(ctx, "")
	return err
}

func (c *conn) begin(ctx context.Context) (driver.Tx, error) {
	if c.Conn.Conn().IsClosed() {
		return nil, driver.ErrBadConn
	}
	c.inTransaction, c.steps = true, nil
	for _, statement := range c.opening {
		c.steps = append(c.steps, &Step{What: "starting a transaction", SQL: statement})
	}
	tx := transaction{ctx: ctx, conn: c}
	if c.opensAlone {
		if err := c.send(ctx); err != nil {
			return nil, errors.Join(err, tx.Rollback())
		}
	}
	return tx, nil
}

func (c *conn) queue(step *Step) {
	if !c.prepared && c.use.Before != "" {
		c.steps, c.prepared = append(c.steps, &Step{What: "preparing", SQL: c.use.Before}), true
	}
	c.steps = append(c.steps, step)
}

func (c *conn) send(ctx context.Context) error {
	if len(c.steps) == 0 {
		return nil
	}
	steps, batch := c.steps, &pgx.Batch{}
	if c.prepared {
		steps = append(steps, &Step{What: "tidying up", SQL: c.use.After})
	}
	c.steps, c.prepared = nil, false
	for _, step := range steps {
		batch.Queue(step.SQL, step.Args...)
	}
	results := c.Conn.Conn().SendBatch(ctx, batch)
	for _, step := range steps {
		if err := step.finish(results); err != nil {
			_ = results.Close() // repeats err
			return fmt.Errorf("%s: %w", step.What, c.check(err))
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
	t.conn.inTransaction = false
	if err != nil {
		// Should this fail too, database/sql drops the connection.
		_ = t.Rollback()
	}
	return err
}

func (t transaction) Rollback() error {
	t.conn.steps, t.conn.prepared, t.conn.inTransaction = nil, false, false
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
