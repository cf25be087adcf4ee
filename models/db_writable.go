package models

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	// probeInterval is the least time between two probes, and from a failed write to the next probe.
	probeInterval = 5 * time.Second
	// A probe that waits for a busy writer goes on for probeTimeout, but holds its caller only for probeWait.
	probeTimeout = 10 * time.Second
	probeWait    = 300 * time.Millisecond
	// Only a write as large as a busy node's ends a fault, since a small one often still fits.
	smallProbe, largeProbe = 16, 4 << 20
	// probeSetting names the row that probes write.
	probeSetting = "write-probe"
)

// WriteFault says, in words that anyone may see, why the database takes no writes.
type WriteFault string

// The faults.
const (
	FaultFull     WriteFault = "its disk is full"
	FaultReadOnly WriteFault = "it is read-only"
	FaultIO       WriteFault = "its disk refuses writes"
)

// WriteFaultOf returns the fault that a write's error shows. It is empty for any other
// error, such as that of a database that is busy or out of reach.
func WriteFaultOf(err error) WriteFault {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		// A file's missing permission and a quota have no codes of their own.
		ofFile := slices.Contains([]string{"md.c", "buffile.c", "fd.c"}, pg.File)
		switch {
		case pg.Code == "53100":
			return FaultFull
		case pg.Code == "25006", pg.Code == "42501" && ofFile:
			return FaultReadOnly
		case pg.Code == "58030", (pg.Code == "XX000" || pg.Code == "53000") && ofFile:
			return FaultIO
		}
	}
	if lite, ok := errors.AsType[*sqlite.Error](err); ok {
		switch lite.Code() & 0xff {
		case sqlite3.SQLITE_FULL:
			return FaultFull
		case sqlite3.SQLITE_READONLY:
			return FaultReadOnly
		case sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN:
			return FaultIO
		}
	}
	return ""
}

// writeWatch is what a node knows of whether its writes go through. Any write can
// start a fault, and only a probe can end one.
type writeWatch struct {
	mu      sync.Mutex
	fault   WriteFault
	probing bool
	// failedAt is when a write last showed a fault, and probedAt when the last probe began.
	failedAt, probedAt time.Time
}

// note takes the outcome of any write.
func (w *writeWatch) note(err error, now time.Time) {
	if fault := WriteFaultOf(err); fault != "" {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.fault, w.failedAt = fault, now
	}
}

// startProbe returns how many bytes a probe must write, or 0 if none is due.
func (w *writeWatch) startProbe(now time.Time) (size int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.probing || now.Sub(w.probedAt) < probeInterval || now.Sub(w.failedAt) < probeInterval {
		return 0
	}
	if w.probing, w.probedAt = true, now; w.fault != "" {
		return largeProbe
	}
	return smallProbe
}

// endProbe ends the fault if the probe went through, and no write has failed since it began.
func (w *writeWatch) endProbe(err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.probing = false; err == nil && w.failedAt.Before(w.probedAt) {
		w.fault = ""
	}
}

func (w *writeWatch) current() WriteFault {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fault
}

// WriteFault says why the database cannot be written, and is empty if it can. A node
// without traffic has no failed write to go by, so this also tries one when that is due.
func (db *DB) WriteFault(ctx context.Context) WriteFault {
	if size := db.writes.startProbe(time.Now()); size > 0 {
		done := make(chan struct{})
		go func() {
			defer close(done)
			db.writes.endProbe(db.probe(context.WithoutCancel(ctx), size))
		}()
		select {
		case <-done:
		case <-time.After(probeWait):
		case <-ctx.Done():
		}
	}
	return db.writes.current()
}

func (db *DB) probe(ctx context.Context, size int) error {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	// Random bytes cannot be compressed, or passed over as no change.
	value := make([]byte, size)
	_, _ = rand.Read(value) // it never fails
	put := func(c *Conn) error {
		return c.gorm.Exec("INSERT INTO settings (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value", probeSetting, value).Error
	}
	if db.postgres {
		// The row and its log must leave room for the next probe, or the fault would come and go.
		err := db.Write(ctx, func(c *Conn) error { return c.spill(1<<20 + 2*size) })
		// Any other refusal of the file, such as by temp_file_limit, says nothing of the disk.
		if WriteFaultOf(err) != "" {
			return err
		}
	}
	if err := db.Write(ctx, put); err != nil || size == smallProbe {
		return err
	}
	value = value[:smallProbe]
	return db.Write(ctx, put)
}

// spill makes PostgreSQL write a temporary file. A row alone would go into space
// that its table and the log already have, and so fit on a full disk.
func (c *Conn) spill(size int) error {
	if err := c.gorm.Exec("SELECT set_config('work_mem', '64kB', true), set_config('temp_tablespaces', '', true)").Error; err != nil {
		return err
	}
	return c.gorm.Exec("SELECT count(*) FROM unnest(array_fill(repeat('x', 1024), ARRAY[CAST(? AS integer)]))", size>>10).Error
}
