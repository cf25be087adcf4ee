//go:build linux

package main

import (
	"database/sql"
	"path/filepath"

	_ "github.com/jackc/pgx/v5/stdlib" // the driver "pgx"
	_ "modernc.org/sqlite"             // the driver "sqlite"

	"hookline/models"
)

// rows reads the site's database directly, and calls visit after each row is in into. It
// works while no node runs, and on the schema of any release, as models.Open does not.
func (d *drill) rows(query string, visit func(), into ...any) {
	driver, source := "pgx", d.site.DatabaseURL
	if d.site.Postgres == nil {
		driver, source = "sqlite", "file:"+filepath.Join(d.site.DataDir, models.SQLiteFile)+"?mode=ro&_pragma=busy_timeout(30000)"
	}
	// A connection of its own each time, since faults cut those that are kept.
	db, err := sql.Open(driver, source)
	d.Must(err)
	defer db.Close()
	rows, err := db.QueryContext(d.Ctx, query)
	d.Must(err)
	defer rows.Close()
	for rows.Next() {
		d.Must(rows.Scan(into...))
		visit()
	}
	d.Must(rows.Err())
}

// number runs a query that gives one.
func (d *drill) number(query string) (n int) {
	d.rows(query, func() {}, &n)
	return n
}
