package pgtest

import (
	"errors"
	"os"
	"testing"
)

func TestAScratchServerKeepsCommitsThroughACrash(t *testing.T) {
	server, err := Start(Options{Durable: true})
	if errors.Is(err, ErrNotInstalled) {
		Missing(t, "PostgreSQL's server binaries")
	}
	if err != nil {
		t.Fatal(err)
	}
	defer server.Stop()
	t.Setenv(ServerVariable, server.URL())

	var address string
	t.Run("in a fresh database", func(t *testing.T) {
		address = URL(t)
		err := errors.Join(
			execute(address, "CREATE TABLE kept AS SELECT 1"),
			server.Restart(true),
			execute(address, `DO $$ BEGIN ASSERT (SELECT count(*) FROM kept) = 1
				AND current_setting('timezone') = 'Asia/Bangkok' AND current_setting('fsync') = 'on'; END $$`))
		if err != nil {
			t.Error(err)
		}
	})
	if execute(address, "SELECT 1") == nil {
		t.Error("the database outlived its test")
	}
	server.Stop()
	if _, err := os.Stat(server.dir); err == nil {
		t.Error("the server's folder outlived it")
	}
}
