package models

import (
	"database/sql"
	"testing"
)

func TestSQLiteSyncsThroughTheDrivesCache(t *testing.T) {
	db, err := Open(t.Context(), t.TempDir(), "")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for name, pool := range map[string]*sql.DB{"writer": db.writer, "reader": db.reader} {
		const full = 2
		for pragma, want := range map[string]int{"synchronous": full, "fullfsync": 1, "checkpoint_fullfsync": 1} {
			var got int
			if err := pool.QueryRowContext(t.Context(), "PRAGMA "+pragma).Scan(&got); err != nil || got != want {
				t.Errorf("the %s's %s is %d (%v), want %d", name, pragma, got, err, want)
			}
		}
	}
}
