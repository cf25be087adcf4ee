package pipeline_test

import (
	"database/sql"
	"strings"
	"testing"

	"hookline/internal/pgtest"
	"hookline/internal/pipeline"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pool(t *testing.T, url, node string, use pipeline.Use) *sql.DB {
	t.Helper()
	server, err := pipeline.NewServer(url, node)
	must(t, err)
	db := server.Pool(use, 1)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

// open returns a pool of one connection, so that what a transaction leaves on it shows.
func open(t *testing.T) *sql.DB {
	t.Helper()
	db := pool(t, pgtest.URL(t), "node", pipeline.Use{})
	_, err := db.ExecContext(t.Context(), "CREATE TABLE numbers (n int PRIMARY KEY)")
	must(t, err)
	return db
}

func inserting(t *testing.T, db *sql.DB, numbers ...int) *sql.Tx {
	t.Helper()
	tx, err := db.BeginTx(t.Context(), nil)
	must(t, err)
	for _, n := range numbers {
		must(t, pipeline.Queue(t.Context(), tx, pipeline.Step{What: "adding a number", SQL: "INSERT INTO numbers VALUES ($1)", Args: []any{n}}))
	}
	return tx
}

func wantSum(t *testing.T, row *sql.Row, want int) {
	t.Helper()
	var got int
	must(t, row.Scan(&got))
	if got != want {
		t.Errorf("the numbers add up to %d, want %d", got, want)
	}
}

const sum = "SELECT coalesce(sum(n), 0) FROM numbers"

func TestStepsRunBeforeTheNextQueryAndRollBackWithIt(t *testing.T) {
	db := open(t)
	tx := inserting(t, db, 1, 2)
	wantSum(t, tx.QueryRowContext(t.Context(), sum), 3)
	must(t, tx.Rollback())
	wantSum(t, db.QueryRowContext(t.Context(), sum), 0)
}

func TestStepsGoWithTheCommitAndNotAfterARollback(t *testing.T) {
	db := open(t)
	must(t, inserting(t, db, 4).Rollback())
	must(t, inserting(t, db, 1, 2).Commit())
	wantSum(t, db.QueryRowContext(t.Context(), sum), 3)
}

func TestAFailedStepFailsTheCommitAndKeepsNothing(t *testing.T) {
	db := open(t)
	if err := inserting(t, db, 1, 2, 1).Commit(); err == nil || !strings.HasPrefix(err.Error(), "adding a number: ") {
		t.Fatalf("the commit gave %v, want the step's error", err)
	}
	wantSum(t, db.QueryRowContext(t.Context(), sum), 0)
}

func TestACommitAfterAnIgnoredFailureIsAnError(t *testing.T) {
	db := open(t)
	tx := inserting(t, db, 1, 1)
	if pipeline.Send(t.Context(), tx) == nil {
		t.Fatal("a repeated key was taken")
	}
	if tx.Commit() == nil {
		t.Error("a transaction that had failed reported a commit")
	}
	wantSum(t, db.QueryRowContext(t.Context(), sum), 0)
}
