package pgtest

import (
	"errors"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestAFailoverKeepsCommitsAndLeavesTheOldPrimaryReadOnly(t *testing.T) {
	first, err := Start(Options{})
	if errors.Is(err, ErrNotInstalled) {
		Missing(t, "PostgreSQL's server binaries")
	}
	if err != nil {
		t.Fatal(err)
	}
	defer first.Stop()
	second, err := first.StartStandby()
	if err != nil {
		t.Fatal(err)
	}
	defer second.Stop()

	err = errors.Join(
		execute(first.URL(), "CREATE TABLE kept AS SELECT 1 AS n"),
		first.Crash(), second.Promote(), first.Follow(second),
		execute(second.URL(), "INSERT INTO kept VALUES (2)"),
		await(first.URL(), "DO $$ BEGIN ASSERT (SELECT sum(n) FROM kept) = 3; END $$"))
	if err != nil {
		t.Fatal(err)
	}
	err = execute(first.URL(), "INSERT INTO kept VALUES (3)")
	if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.Code != "25006" {
		t.Errorf("a write to the old primary got %v, want SQLSTATE 25006", err)
	}
}
