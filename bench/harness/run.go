package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// Run is to a scenario what testing.T is to a test: it ends the scenario at an
// error, and undoes what the scenario started. Only one goroutine may use it.
type Run struct {
	// Ctx ends when the program is interrupted.
	Ctx context.Context

	binary   string
	cleanups []func()
}

type failure struct{ error }

// Main runs fn and exits. It builds hookline unless binary names one.
func Main(binary string, fn func(*Run)) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := (&Run{Ctx: ctx, binary: binary}).Part(func(r *Run) {
		if r.binary == "" {
			var err error
			r.binary, err = build(ctx, "", r.TempDir())
			r.Must(err)
		}
		fn(r)
	})
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// Part runs fn with a Run of its own, cleans up after it and returns its failure.
func (r *Run) Part(fn func(*Run)) (err error) {
	part := &Run{Ctx: r.Ctx, binary: r.binary}
	defer func() {
		cause := recover()
		for _, undo := range slices.Backward(part.cleanups) {
			undo()
		}
		if failed, ok := cause.(failure); ok {
			err = failed.error
		} else if cause != nil {
			panic(cause)
		}
	}()
	fn(part)
	return nil
}

// Cleanup has undo run when the part ends, last first.
func (r *Run) Cleanup(undo func()) { r.cleanups = append(r.cleanups, undo) }

// Must ends the part at an error.
func (r *Run) Must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

// Failf ends the part.
func (r *Run) Failf(format string, args ...any) { r.Must(fmt.Errorf(format, args...)) }

// TempDir returns a new folder that is deleted when the part ends.
func (r *Run) TempDir() string {
	dir, err := os.MkdirTemp("", "hookline-bench-")
	r.Must(err)
	r.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

// Sleep lets time pass, unless the program is interrupted.
func (r *Run) Sleep(d time.Duration) {
	select {
	case <-time.After(d):
	case <-r.Ctx.Done():
		r.Must(errors.New("interrupted"))
	}
}

// Until waits for a condition, and returns how long that took. It fails past the limit.
func (r *Run) Until(what string, limit time.Duration, holds func() bool) time.Duration {
	began := time.Now()
	for !holds() {
		if time.Since(began) > limit {
			r.Failf("gave up after %s of waiting for %s", limit, what)
		}
		r.Sleep(min(5*time.Millisecond+time.Since(began)/20, 100*time.Millisecond))
	}
	return time.Since(began)
}
