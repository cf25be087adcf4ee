package models

import (
	"testing"

	"hookline/internal/fair"
)

func TestLogIsCopiedBesideTheWriterAndStartsAnew(t *testing.T) {
	db, ctx := openForTurns(t, false), t.Context()
	log := func() walPages {
		w, err := checkpoint(ctx, db.reader, "NOOP")
		succeeds(t, err)
		return w
	}
	// While the test has the turn, the checkpointer cannot use the writer.
	turn, err := db.writeTurns.Take(ctx, fair.Ask{})
	succeeds(t, err)
	slowReader, err := db.reader.QueryContext(ctx, "SELECT * FROM emit_counts")
	if err != nil || !slowReader.Next() || slowReader.Err() != nil {
		t.Fatal(err)
	}
	defer func() { _ = slowReader.Close() }()
	succeeds(t, db.WriteShared(ctx, func(c *Conn) error {
		return c.gorm.Exec("INSERT INTO settings VALUES ('large', zeroblob(? * (SELECT page_size FROM pragma_page_size)))", fair.CheckpointPages).Error
	}))
	succeeds(t, db.WriteShared(ctx, bump("a")))
	if w := log(); w.logged-w.copied < fair.CheckpointPages {
		t.Fatalf("the log is at %+v behind a slow reader", w)
	}
	succeeds(t, slowReader.Close())
	spinUntil(func() bool { return db.writeTurns.Waiting() == 1 })
	if w := log(); w.logged-w.copied > fair.RoundRows {
		t.Errorf("the writer is asked for with the log at %+v", w)
	}
	turn.Done()
	spinUntil(func() bool {
		succeeds(t, db.Write(ctx, bump("a")))
		return log().logged < fair.CheckpointPages
	})
	var automatic int
	if err := db.writer.QueryRowContext(ctx, "PRAGMA wal_autocheckpoint").Scan(&automatic); err != nil || automatic != 0 {
		t.Errorf("commits make checkpoints of their own, at %d pages (%v)", automatic, err)
	}
}
