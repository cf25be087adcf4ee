package models

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"

	"hookline/internal/fair"
	"hookline/internal/pipeline"
	"hookline/migrations"
)

const (
	// ownWriters are the connections that no turn takes: River's and the heartbeat's.
	ownWriters = 3
	// migrationLock is the advisory lock's number: "hookline" in ASCII.
	migrationLock = 0x686f6f6b6c696e65
)

// postgresSession is run on each new connection.
//   - A frozen node must not keep a flow's gate locked, so its open transaction is ended.
//   - The tables grow from empty to millions of rows between two runs of ANALYZE, and a
//     plan cached for the empty table would scan the full one.
//   - 202 means on disk, whatever the server's default is.
const postgresSession = `
SET idle_in_transaction_session_timeout = '8s';
SET plan_cache_mode = force_custom_plan;
SET jit = off;
SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`

// The statements on the way of an event are planned once, since planning them costs
// a fifth of running them. Each is written so that, short of reading a whole table,
// it has only one plan.
const (
	keptPlans  = "SELECT set_config('plan_cache_mode', 'force_generic_plan', true), set_config('enable_seqscan', 'off', true)"
	freshPlans = "SELECT set_config('plan_cache_mode', 'force_custom_plan', true), set_config('enable_seqscan', 'on', true)"
)

func postgresConfig(url string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		// The parser's own error may quote the password.
		return nil, errors.New("the database URL is not valid: write it as postgres://user:password@host:5432/database")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	return config, nil
}

func openPostgres(ctx context.Context, url string) (*DB, error) {
	config, err := postgresConfig(url)
	if err != nil {
		return nil, err
	}
	connector := stdlib.GetConnector(*config, stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, postgresSession)
		return err
	}))
	pool := func(size int) *sql.DB {
		p := sql.OpenDB(pipeline.Connector{Connector: connector, Before: keptPlans, After: freshPlans})
		p.SetMaxOpenConns(size)
		p.SetMaxIdleConns(size)
		p.SetConnMaxIdleTime(5 * time.Minute)
		return p
	}
	writers := fair.PostgresWrites.Seats + fair.PostgresWrites.Spare + ownWriters
	db := &DB{writer: pool(writers), committer: pool(1), reader: pool(readers(fair.PostgresReads)), postgres: true}
	db.jobs = riverdatabasesql.New(db.writer)
	err = db.migratePostgres(ctx)
	if err == nil {
		err = db.attach(func(p *sql.DB) gorm.Dialector { return postgres.New(postgres.Config{Conn: p}) })
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening PostgreSQL: %w", err), db.Close())
	}
	return db, nil
}

func (db *DB) migratePostgres(ctx context.Context) error {
	conn, err := db.writer.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	if _, err := conn.ExecContext(ctx, "SELECT pg_advisory_lock($1)", int64(migrationLock)); err != nil {
		return err
	}
	err = migrations.Up(ctx, db.writer, db.jobs)
	_, unlockErr := conn.ExecContext(ctx, "SELECT pg_advisory_unlock($1)", int64(migrationLock))
	return errors.Join(err, unlockErr)
}
