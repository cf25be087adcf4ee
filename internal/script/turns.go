package script

import (
	"container/list"
	"context"
	"maps"
	"math"
	"sync"
	"time"
)

const (
	// halfLife is how fast an account's use of the children is forgiven.
	halfLife = 10 * time.Second
	// memorySpan is when what is left of that use no longer matters.
	memorySpan = 12 * halfLife
)

// turns shares a number of slots between accounts. A free slot goes to the
// account that has held slots least lately, and no account holds them all.
type turns struct {
	slots int
	now   func() time.Time

	mu       sync.Mutex
	taken    int
	accounts map[string]*account
	waiting  map[*account]struct{}
	swept    time.Time
}

type account struct {
	running int
	queue   list.List // of chan struct{}, each closed when its turn comes
	used    float64   // slot-seconds as of settled, the older the lighter
	settled time.Time
}

func newTurns(slots int) *turns {
	return &turns{slots: slots, now: time.Now, accounts: map[string]*account{}, waiting: map[*account]struct{}{}}
}

// wait returns nil once the account holds a slot, which done gives back.
func (t *turns) wait(ctx context.Context, name string, urgent bool, closed <-chan struct{}) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-closed:
		return errClosed
	default:
	}
	granted, leave := t.join(name, urgent)
	select {
	case <-granted:
		return nil
	case <-ctx.Done():
		leave()
		return ctx.Err()
	case <-closed:
		leave()
		return errClosed
	}
}

// join queues for a slot. leave gives up the place, or the slot if it has come.
func (t *turns) join(name string, urgent bool) (granted chan struct{}, leave func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.now()
	t.sweep(now)
	a := t.accounts[name]
	if a == nil {
		a = &account{settled: now}
		t.accounts[name] = a
	}
	granted = make(chan struct{})
	place := a.queue.PushBack(granted)
	if urgent {
		a.queue.MoveToFront(place)
	}
	t.waiting[a] = struct{}{}
	t.grant(now)
	return granted, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		select {
		case <-granted:
			t.release(a)
		default:
			t.dequeue(a, place)
		}
	}
}

func (t *turns) done(name string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.release(t.accounts[name])
}

func (t *turns) release(a *account) {
	now := t.now()
	a.settle(now)
	a.running--
	t.taken--
	t.grant(now)
}

func (t *turns) grant(now time.Time) {
	for t.taken < t.slots {
		var next *account
		for a := range t.waiting {
			a.settle(now)
			if a.running < t.slots-1 && (next == nil || a.used < next.used) {
				next = a
			}
		}
		if next == nil {
			return
		}
		next.running++
		t.taken++
		close(t.dequeue(next, next.queue.Front()))
	}
}

func (t *turns) dequeue(a *account, place *list.Element) chan struct{} {
	granted := a.queue.Remove(place).(chan struct{})
	if a.queue.Len() == 0 {
		delete(t.waiting, a)
	}
	return granted
}

// sweep forgets the accounts that have long been quiet.
func (t *turns) sweep(now time.Time) {
	if now.Sub(t.swept) < memorySpan {
		return
	}
	t.swept = now
	maps.DeleteFunc(t.accounts, func(_ string, a *account) bool {
		return a.running == 0 && a.queue.Len() == 0 && now.Sub(a.settled) > memorySpan
	})
}

// settle brings used up to now. Runs under way count too.
func (a *account) settle(now time.Time) {
	elapsed := now.Sub(a.settled).Seconds()
	a.used = a.used*math.Exp2(-elapsed/halfLife.Seconds()) + float64(a.running)*elapsed
	a.settled = now
}
