package models

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

func TestOnlyErrorsOfStorageAreWriteFaults(t *testing.T) {
	for _, c := range []struct {
		code, file string
		want       WriteFault
	}{
		{"53100", "md.c", FaultFull},
		{"25006", "utility.c", FaultReadOnly},
		{"42501", "md.c", FaultReadOnly},
		{"58030", "xlog.c", FaultIO},
		{"XX000", "buffile.c", FaultIO},
		{"42501", "signalfuncs.c", ""},
		{"XX000", "lsyscache.c", ""},
		{"53300", "postinit.c", ""}, // too many connections
		{"53400", "fd.c", ""},       // temp_file_limit
		{"55P03", "postgres.c", ""}, // lock_timeout
		{"57014", "postgres.c", ""}, // statement_timeout
	} {
		if got := WriteFaultOf(fmt.Errorf("committing: %w", &pgconn.PgError{Code: c.code, File: c.file})); got != c.want {
			t.Errorf("%s from %s is %q, want %q", c.code, c.file, got, c.want)
		}
	}
}

func TestProbesAreRareAndOnlyALargeOneEndsAFault(t *testing.T) {
	var w writeWatch
	start, full := time.Now(), &pgconn.PgError{Code: "53100"}
	at := func(second int) time.Time { return start.Add(time.Duration(second) * time.Second) }
	probe := func(second, want int) {
		t.Helper()
		if got := w.startProbe(at(second)); got != want {
			t.Fatalf("at %d s the probe has %d bytes, want %d", second, got, want)
		}
	}
	end := func(err error, want WriteFault) {
		t.Helper()
		if w.endProbe(err); w.current() != want {
			t.Fatalf("after a probe with the error %v the fault is %q, want %q", err, w.current(), want)
		}
	}

	probe(0, smallProbe)
	probe(6, 0) // the first still waits for the writer
	end(context.DeadlineExceeded, "")
	probe(7, smallProbe)
	w.note(full, at(8))
	end(nil, FaultFull)

	w.note(nil, at(9))
	probe(12, 0)
	probe(13, largeProbe)
	end(context.DeadlineExceeded, FaultFull)
	probe(17, 0)
	probe(18, largeProbe)
	end(nil, "")
	probe(23, smallProbe)
}
