package models

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"hookline/internal/pipeline"
)

// lostRace reports a deadlock, a unique key that another transaction took after this one
// looked for it, or a statement that a migration has outdated. Running again sees the winner's work.
func lostRace(err error) bool {
	return slices.Contains([]string{"40P01", "40001", "23505"}, sqlState(err)) || pipeline.Outdated(err)
}

// sqlState returns PostgreSQL's code for an error, if it has one.
func sqlState(err error) string {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		return pg.Code
	}
	return ""
}

// Unavailable reports whether err says that the database cannot serve now,
// whatever it was asked.
func Unavailable(err error) bool {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		// Connection, transaction state (read-only, idle too long), rollback,
		// resources, locks, shutdown and I/O.
		return slices.Contains([]string{"08", "25", "28", "3D", "40", "53", "55", "57", "58"}, pg.Code[:2])
	}
	if lite, ok := errors.AsType[*sqlite.Error](err); ok {
		return slices.Contains([]int{
			sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_NOMEM, sqlite3.SQLITE_READONLY,
			sqlite3.SQLITE_INTERRUPT, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL, sqlite3.SQLITE_CANTOPEN,
		}, lite.Code()&0xff)
	}
	var (
		network net.Error
		connect *pgconn.ConnectError
	)
	if errors.As(err, &network) || errors.As(err, &connect) || pgconn.SafeToRetry(err) {
		return true
	}
	return slices.ContainsFunc([]error{
		driver.ErrBadConn, sql.ErrConnDone, sql.ErrTxDone, pgconn.ErrConnClosed,
		io.EOF, io.ErrUnexpectedEOF, context.DeadlineExceeded, context.Canceled,
	}, func(target error) bool { return errors.Is(err, target) })
}
