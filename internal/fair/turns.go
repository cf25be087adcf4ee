package fair

import (
	"container/list"
	"context"
	"maps"
	"math"
	"sync"
	"time"
)

const (
	// halfLife is how fast an account's use is forgiven.
	halfLife = 10 * time.Second
	// memorySpan is when what is left of that use no longer matters.
	memorySpan = 12 * halfLife
	// newWeight is how much the latest turn counts in an account's usual length.
	newWeight = 0.2
	// proof is how many brief turns in a row show that the next will be brief too.
	proof = 5
)

// Rota says how Turns are shared.
type Rota struct {
	// Seats go to the account that has used them least of late.
	Seats int
	// Spare seats are for an account that has no turn, and whose turns usually take
	// less than Brief or are not known yet. So short work never waits for long work.
	Spare int
	Brief time.Duration
}

// Turns is something that is used a moment at a time. It is safe for concurrent use.
// Whoever has a turn must not wait for another of the same Turns.
type Turns struct {
	rota Rota
	now  func() time.Time

	mu           sync.Mutex
	seats, spare int
	users        map[string]*user
	waiting      map[*user]struct{}
	swept        time.Time
	// provenFirst is until when spare seats go first to proven accounts. After it, the others go first.
	provenFirst time.Time
}

type user struct {
	running int
	queue   list.List // of *Turn
	used    float64   // seat-seconds as of settled, the older the lighter
	settled time.Time
	// usual is the length of its turns, once one has ended.
	usual time.Duration
	known bool
	// briefs is how many of its last turns were brief.
	briefs int
}

func (u *user) proven() bool { return u.briefs >= proof }

// Turn is one use.
type Turn struct {
	// Spare is set for a turn on a spare seat, which should be brief.
	Spare bool
	// Cut is for its holder to set, if the work was stopped for being too long for a spare seat.
	Cut bool

	turns   *Turns
	user    *user
	began   time.Time
	granted chan struct{}
	// seated keeps it from a spare seat.
	seated bool
}

// Ask is what a turn is wanted for.
type Ask struct {
	Account string
	// Urgent goes before the account's other work.
	Urgent bool
	// Long is known to be too long for a spare seat.
	Long bool
}

// NewTurns returns Turns that nobody has.
func NewTurns(rota Rota) *Turns {
	return &Turns{rota: rota, now: time.Now, users: map[string]*user{}, waiting: map[*user]struct{}{}}
}

// Take waits for a turn, which Done must end.
func (t *Turns) Take(ctx context.Context, ask Ask) (*Turn, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	turn, place := t.join(ask)
	select {
	case <-turn.granted:
		return turn, nil
	case <-ctx.Done():
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	select {
	case <-turn.granted:
		t.vacate(turn, t.now())
	default:
		t.dequeue(turn.user, place)
		t.grant(t.now())
	}
	return nil, ctx.Err()
}

// Do runs work in a turn of the account's.
func (t *Turns) Do(ctx context.Context, account string, work func()) error {
	turn, err := t.Take(ctx, Ask{Account: account})
	if err != nil {
		return err
	}
	defer turn.Done()
	work()
	return nil
}

// Waiting is how many turns are asked for and not yet given.
func (t *Turns) Waiting() (waiting int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for u := range t.waiting {
		waiting += u.queue.Len()
	}
	return waiting
}

// Done ends the turn.
func (turn *Turn) Done() {
	t, u := turn.turns, turn.user
	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.now()
	took := now.Sub(turn.began)
	if turn.Spare && (turn.Cut || !u.proven()) {
		t.provenFirst = now.Add(took)
	}
	if u.briefs++; turn.Cut || took >= t.rota.Brief {
		u.briefs = 0
	}
	switch {
	case turn.Cut:
		u.usual, u.used = 2*t.rota.Brief, u.used+t.rota.Brief.Seconds()
	case u.known:
		u.usual += time.Duration(newWeight * float64(took-u.usual))
	default:
		u.usual = took
	}
	u.known = true
	t.vacate(turn, now)
}

func (t *Turns) join(ask Ask) (*Turn, *list.Element) {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := t.now()
	t.sweep(now)
	u := t.users[ask.Account]
	if u == nil {
		u = &user{settled: now}
		t.users[ask.Account] = u
	}
	turn := &Turn{turns: t, user: u, granted: make(chan struct{}), seated: ask.Long}
	place := u.queue.PushBack(turn)
	if ask.Urgent {
		u.queue.MoveToFront(place)
	}
	t.waiting[u] = struct{}{}
	t.grant(now)
	return turn, place
}

func (t *Turns) vacate(turn *Turn, now time.Time) {
	turn.user.settle(now)
	turn.user.running--
	if turn.Spare {
		t.spare--
	} else {
		t.seats--
	}
	t.grant(now)
}

func (t *Turns) grant(now time.Time) {
	for len(t.waiting) > 0 {
		spare := t.seats == t.rota.Seats
		next := t.next(spare, now)
		if next == nil {
			return
		}
		if next.running++; spare {
			t.spare++
		} else {
			t.seats++
		}
		turn := t.dequeue(next, next.queue.Front())
		turn.Spare, turn.began = spare, now
		close(turn.granted)
	}
}

// next picks who gets a free seat. Proven accounts and the others share the spare ones by
// time, so that a crowd of either kind keeps the other waiting for one turn.
func (t *Turns) next(spare bool, now time.Time) (next *user) {
	if spare && t.spare == t.rota.Spare {
		return nil
	}
	for u := range t.waiting {
		if u.settle(now); spare && !t.maySpare(u) {
			continue
		}
		switch {
		case next == nil:
			next = u
		case spare && u.proven() != next.proven():
			if u.proven() == now.Before(t.provenFirst) {
				next = u
			}
		case u.used < next.used:
			next = u
		}
	}
	return next
}

// maySpare forgives long turns once the account has used little of late, so that
// one slow moment does not put it behind all long work.
func (t *Turns) maySpare(u *user) bool {
	return u.running == 0 && !u.queue.Front().Value.(*Turn).seated && (u.usual < t.rota.Brief || u.used < t.rota.Brief.Seconds())
}

func (t *Turns) dequeue(u *user, place *list.Element) *Turn {
	turn := u.queue.Remove(place).(*Turn)
	if u.queue.Len() == 0 {
		delete(t.waiting, u)
	}
	return turn
}

// sweep forgets the accounts that have long been quiet.
func (t *Turns) sweep(now time.Time) {
	if now.Sub(t.swept) < memorySpan {
		return
	}
	t.swept = now
	maps.DeleteFunc(t.users, func(_ string, u *user) bool {
		return u.running == 0 && u.queue.Len() == 0 && now.Sub(u.settled) > memorySpan
	})
}

// settle brings used up to now. Turns under way count too.
func (u *user) settle(now time.Time) {
	elapsed := now.Sub(u.settled).Seconds()
	u.used = u.used*math.Exp2(-elapsed/halfLife.Seconds()) + float64(u.running)*elapsed
	u.settled = now
}
