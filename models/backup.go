package models

import (
	"context"
	"database/sql"
	"errors"
	"path/filepath"

	"hookline/internal/stmtcache"
)

// BackupSQLite writes the database in dataDir, as of one instant, into an empty
// file. It holds no writer up, and it does not migrate: a newer release may back
// an older database up before the upgrade.
func BackupSQLite(ctx context.Context, dataDir, file string) error {
	source, sourceErr := filepath.Abs(filepath.Join(dataDir, SQLiteFile))
	// SQLite would read a relative name that starts with "file:" as a URI.
	file, fileErr := filepath.Abs(file)
	if err := errors.Join(sourceErr, fileErr); err != nil {
		return err
	}
	db := sql.OpenDB(stmtcache.Connector{DSN: sqliteURI(source, "mode=rw&_pragma=busy_timeout(10000)"), Interrupt: true})
	_, err := db.ExecContext(ctx, "VACUUM INTO ?", file)
	return errors.Join(err, db.Close())
}
