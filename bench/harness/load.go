package harness

import (
	"bytes"
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// Load is a number of calls, bounded in count and in time.
type Load struct {
	// Workers is how many calls may be under way at once.
	Workers int
	Count   int
	Limit   time.Duration
	// PerSecond spaces the starts evenly, whatever the answers take. With zero,
	// each worker starts a call when its last one ends.
	PerSecond int
}

// Run makes the calls, numbered from 0, until a bound is reached, ctx ends or one
// fails. It returns how many it made.
func (l Load) Run(ctx context.Context, call func(n int) error) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, l.Limit)
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	var next, made atomic.Int64
	began := time.Now()
	for range l.Workers {
		group.Go(func() error {
			for {
				n := int(next.Add(1) - 1)
				if n >= l.Count || !l.await(ctx, began, n) {
					return nil
				}
				if err := call(n); err != nil {
					return err
				}
				made.Add(1)
			}
		})
	}
	err := group.Wait()
	return int(made.Load()), err
}

func (l Load) await(ctx context.Context, began time.Time, n int) (goOn bool) {
	if l.PerSecond > 0 {
		select {
		case <-time.After(time.Until(began.Add(time.Duration(n) * time.Second / time.Duration(l.PerSecond)))):
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// Repeat makes count calls on a few workers. All must succeed.
func (r *Run) Repeat(workers, count int, call func(n int) error) {
	const limit = 15 * time.Minute
	made, err := Load{Workers: workers, Count: count, Limit: limit}.Run(r.Ctx, call)
	r.Must(err)
	if made < count {
		r.Failf("made only %d of %d calls before an interruption, or within %s", made, count, limit)
	}
}

// Publish sends one event, which must be accepted. Any goroutine may call it.
func (a Account) Publish(event []byte) error {
	_, err := a.Try(http.MethodPost, "/events", event)
	return err
}

// PublishMany publishes count orders in batches.
func (a Account) PublishMany(eventType string, count int) {
	const size = 100
	a.r.Repeat(4, (count+size-1)/size, func(batch int) error {
		var events [][]byte
		for n := batch * size; n < min((batch+1)*size, count); n++ {
			events = append(events, Event(eventType, n))
		}
		body := append(append([]byte(`{"events":[`), bytes.Join(events, []byte(","))...), "]}"...)
		_, err := a.Try(http.MethodPost, "/events/batch", body)
		return err
	})
}
