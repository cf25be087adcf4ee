package models

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"

	"hookline/internal/fair"
	"hookline/internal/pipeline"
)

// ownWriters are the connections that no turn takes: River's and the heartbeat's.
const ownWriters = 3

// A node that is frozen or cut off must not keep a flow's gate locked.
const (
	// idleLimit is the longest pause between two statements of a transaction.
	idleLimit = 8 * time.Second
	// stallLimit is the longest wait for the rest of a batch, after which any node ends the transaction.
	stallLimit = 10 * time.Second
	// transactionLimit ends a node's transaction with no other node's help, on PostgreSQL 17 and later.
	transactionLimit = 18 * time.Second
)

// The statements on the way of an event are planned once, since planning them costs
// a fifth of running them. Each is written so that, short of reading a whole table,
// it has only one plan.
const (
	keptPlans  = "SELECT set_config('plan_cache_mode', 'force_generic_plan', true), set_config('enable_seqscan', 'off', true)"
	freshPlans = "SELECT set_config('plan_cache_mode', 'force_custom_plan', true), set_config('enable_seqscan', 'on', true)"
)

// openPostgres limits each transaction that writes to longest, unless that is zero.
func openPostgres(ctx context.Context, url string, longest time.Duration, log *slog.Logger) (*DB, error) {
	db := &DB{node: newNodeID(), postgres: true}
	server, err := pipeline.NewServer(url, db.node)
	if err != nil {
		return nil, err
	}
	if db.jobSchema, err = migratePostgres(ctx, server, log); err != nil {
		return nil, fmt.Errorf("opening PostgreSQL: %w", err)
	}
	writes := pipeline.Use{Writes: true, Transaction: longest, Idle: idleLimit, Before: keptPlans, After: freshPlans}
	db.writer = server.Pool(writes, fair.PostgresWrites.Seats+fair.PostgresWrites.Spare+ownWriters)
	db.committer = server.Pool(writes, 1)
	db.reader = server.Pool(pipeline.Use{Idle: idleLimit}, readers(fair.PostgresReads))
	db.jobs = riverdatabasesql.New(db.writer)
	if err := db.attach(func(p *sql.DB) gorm.Dialector { return postgres.New(postgres.Config{Conn: p}) }); err != nil {
		return nil, errors.Join(fmt.Errorf("opening PostgreSQL: %w", err), db.Close())
	}
	return db, nil
}
