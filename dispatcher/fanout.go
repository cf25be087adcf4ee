package dispatcher

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"hookline/internal/fair"
	"hookline/models"
)

// fanouts writes the executions that were too many or too costly for their events'
// transactions. An account has one goroutine for that, so its events keep their order.
// The table is the truth: any node may take a fan-out up, at any point.
type fanouts struct {
	d      *Dispatcher
	memory *fair.Pool
	// matched has the items of the publishers who wait, by event, which saves matching them again.
	matched sync.Map
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu      sync.Mutex
	drivers map[string]*driver
}

// driver is an account's goroutine. fanouts.mu guards it.
type driver struct {
	// kicked is set when there may be work that it has not read yet.
	kicked  bool
	waiters []*fanoutWaiter
}

type fanoutWaiter struct {
	throughID string
	// seen is set once a read has begun that the waiter's events are in.
	seen bool
	done chan struct{}
}

func newFanouts(d *Dispatcher) *fanouts {
	f := &fanouts{d: d, memory: fair.NewPool(fair.Executions), drivers: map[string]*driver{}}
	f.ctx, f.cancel = context.WithCancel(context.Background())
	return f
}

func (f *fanouts) stop() {
	f.mu.Lock()
	f.cancel()
	f.mu.Unlock()
	f.running.Wait()
}

// offer lends the items' matches until withdraw is called.
func (f *fanouts) offer(items []item) (withdraw func()) {
	for _, it := range items {
		f.matched.Store(it.event.ID, it)
	}
	return func() {
		for _, it := range items {
			f.matched.Delete(it.event.ID)
		}
	}
}

// kick has the accounts' fan-outs written.
func (f *fanouts) kick(accountIDs ...string) {
	for _, id := range accountIDs {
		f.join(id, nil)
	}
}

// resume takes up every fan-out, in case the node that began it has ended.
func (f *fanouts) resume(ctx context.Context) error {
	accountIDs, err := f.d.DB.Read(ctx).FanoutAccountIDs()
	if err != nil {
		return fmt.Errorf("looking for unwritten executions: %w", err)
	}
	f.kick(accountIDs...)
	return nil
}

// await returns when the account's events up to one have all their executions.
func (f *fanouts) await(ctx context.Context, accountID, throughID string) error {
	w := &fanoutWaiter{throughID: throughID, done: make(chan struct{})}
	f.join(accountID, w)
	select {
	case <-w.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-f.ctx.Done():
		return errStopping
	}
}

// atWork returns those of the accounts whose fan-outs this node is writing.
func (f *fanouts) atWork(accountIDs ...string) (busy []string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, id := range accountIDs {
		if f.drivers[id] != nil {
			busy = append(busy, id)
		}
	}
	return busy
}

// catchUp is await for all that this node is writing for the account now.
func (f *fanouts) catchUp(ctx context.Context, accountID string) error {
	if len(f.atWork(accountID)) == 0 {
		return nil
	}
	return f.await(ctx, accountID, f.d.Now().NewID())
}

func (f *fanouts) join(accountID string, w *fanoutWaiter) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.ctx.Err() != nil {
		return
	}
	dr := f.drivers[accountID]
	if dr == nil {
		dr = &driver{}
		f.drivers[accountID] = dr
		f.running.Go(func() { f.drive(accountID, dr) })
	}
	if dr.kicked = true; w != nil {
		dr.waiters = append(dr.waiters, w)
	}
}

func (f *fanouts) drive(accountID string, dr *driver) {
	ctx := fair.For(f.ctx, accountID)
	for pause := firstPause; ; {
		f.beginRead(dr)
		next, err := f.d.DB.Read(ctx).NextFanouts(accountID, fair.ShareRows)
		if err == nil && f.endRead(accountID, dr, next) {
			return
		}
		if err == nil && len(next) > 0 {
			err = f.writeGroup(ctx, next)
		}
		if err == nil {
			pause = firstPause
			continue
		}
		if pause = min(2*pause, gatePause); !errors.Is(err, errOvertaken) && ctx.Err() == nil {
			f.d.Logger.Error("writing executions failed, and will be tried again", "account_id", accountID, "error", err)
			pause = lockPause
		}
		if !rest(ctx, pause) {
			return
		}
	}
}

func (f *fanouts) beginRead(dr *driver) {
	f.mu.Lock()
	defer f.mu.Unlock()
	dr.kicked = false
	for _, w := range dr.waiters {
		w.seen = true
	}
}

// endRead answers the waiters whose events are done, and reports whether the driver is too.
func (f *fanouts) endRead(accountID string, dr *driver, next []models.Fanout) (done bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	dr.waiters = slices.DeleteFunc(dr.waiters, func(w *fanoutWaiter) bool {
		answered := w.seen && (len(next) == 0 || w.throughID < next[0].EventID)
		if answered {
			close(w.done)
		}
		return answered
	})
	if done = len(next) == 0 && !dr.kicked; done {
		delete(f.drivers, accountID)
	}
	return done
}
