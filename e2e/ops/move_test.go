package ops

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
)

func TestBackupOfARunningServerRestores(t *testing.T) {
	t.Parallel()
	n, restored := rig.Start(t, rig.SQLite(t)), rig.SQLite(t)
	s := writeSample(t, n)
	busy := n.Account("Busy")
	before := busy.Publish("order.placed", `{}`).Text("id")

	done := make(chan struct{})
	var publishing sync.WaitGroup
	publishing.Go(func() {
		for {
			select {
			case <-done:
				return
			default:
				if answer := busy.Post("/events", `{"type":"order.placed","data":{}}`); answer.Status != 202 {
					t.Errorf("during the backup a publisher got %d", answer.Status)
					return
				}
			}
		}
	})
	says(t, rig.Run(t, n.Storage, "backup", sqliteFile(restored)), "keep the key")
	close(done)
	publishing.Wait()

	if file, err := os.Stat(sqliteFile(restored)); err != nil || file.Mode().Perm() != 0o600 {
		t.Errorf("the backup is not for its owner alone: %v, %v", file, err)
	}
	backup := inspect(t, restored)
	if got := backup.column("PRAGMA integrity_check"); !slices.Equal(got, []string{"ok"}) {
		t.Errorf("the backup is damaged: %v", got)
	}
	if len(backup.column("SELECT id FROM events WHERE id = ?", before)) != 1 {
		t.Error("the backup lacks an event that was accepted before it")
	}
	s.wantWorking(t, restored)
}

func TestBackupAndCopyRefuseWhatWouldMislead(t *testing.T) {
	t.Parallel()
	storage, empty := rig.SQLite(t), rig.SQLite(t)
	migrate(t, storage)
	file := filepath.Join(t.TempDir(), "backup.db")
	refused(t, empty, []string{"backup", file}, "there is no database in "+empty.DataDir)
	refused(t, storage, []string{"backup", filepath.Join(file, "deeper.db")}, "the folder "+file)
	refused(t, storage, []string{"backup", sqliteFile(storage)}, "already exists")
	refused(t, cli.Storage{DataDir: storage.DataDir, DatabaseURL: "postgres://"}, []string{"backup", file}, "pg_dump")
	refused(t, storage, []string{"copy", "--to=postgres://user:pass word@:port/"}, "nothing was copied", "URL is not valid")
	if left, _ := os.ReadDir(filepath.Dir(file)); len(left) > 0 {
		t.Errorf("refused backups left %v", left)
	}
}

func TestCopyMovesEveryTableAndAllWorksOnPostgreSQL(t *testing.T) {
	t.Parallel()
	from, to := rig.SQLite(t), rig.Postgres(t)
	n := rig.Start(t, from)
	s := writeSample(t, n)
	signIn(t, n.URL.String())
	command := []string{"copy", "--to", to.DatabaseURL}
	refused(t, from, command, "already running", "Stop it first")
	rig.Must(t, n.Stop())

	// A table that the copy's code has never heard of.
	source, target := inspect(t, from), inspect(t, to)
	source.exec("CREATE TABLE later (name TEXT, flag BOOLEAN, data BLOB, absent BLOB); INSERT INTO later VALUES ('ç', 1, x'', NULL)")
	refused(t, from, command, "nothing was copied", "later")
	target.exec("CREATE TABLE later (name TEXT, flag BOOLEAN, data BYTEA, absent BYTEA)")

	says(t, rig.Run(t, from, command...), "Copied")
	for _, table := range source.tables() {
		count := "SELECT count(*) FROM " + table
		if had, has := source.column(count), target.column(count); !slices.Equal(had, has) {
			t.Errorf("%s had %s rows, and has %s", table, had, has)
		}
	}
	if got := target.column("SELECT name FROM later WHERE flag AND data = '' AND absent IS NULL"); !slices.Equal(got, []string{"ç"}) {
		t.Errorf("the new table's row did not arrive whole: %v", got)
	}
	refused(t, from, command, "nothing was copied", "not empty")
	s.wantWorking(t, to)
}
