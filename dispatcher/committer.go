package dispatcher

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"hookline/internal/problem"
	"hookline/models"
)

const (
	// Past this, publishers are told to come back, so that memory stays bounded.
	maxPendingBytes = 32 << 20
	// itemOverhead is what an event weighs besides its data.
	itemOverhead = 2 << 10

	// One shared transaction takes at most this much, so that none runs long.
	roundBytes   = 4 << 20
	roundResults = 1000
	roundPokes   = 200

	// fewCalls is the number of publishers below which rounds are not evened out.
	fewCalls = 16
	// answerDelay bounds how long a round's answers wait for the next round's opening.
	answerDelay = time.Millisecond

	roundTimeout = 20 * time.Second
	// failurePause is the wait before results are tried again.
	failurePause = 250 * time.Millisecond
	// stopTimeout is how long a stopping node tries to record its last results.
	stopTimeout = 5 * time.Second
)

var (
	errOverloaded = problem.Unavailable("Hookline has more events waiting to be stored than it can hold (%d MiB). Nothing was stored; send this again.", maxPendingBytes>>20)
	errStopping   = problem.Unavailable("This node is stopping. Nothing was stored; send this again.")
)

// committer puts whatever arrives while one transaction runs into the next:
// publications, results and flows to admit. They share its locks and its sync to disk.
type committer struct {
	d    *Dispatcher
	work chan struct{}
	done chan struct{}
	// ctx ends when a stopping node gives up on the database.
	ctx    context.Context
	giveUp context.CancelFunc
	// lastCalls is how many publishers the last round had, and owed answers them
	// and starts its requests. Only run's goroutine uses the two.
	lastCalls int
	owed      func()

	mu           sync.Mutex
	stopping     bool
	calls        []*call
	pendingBytes int
	results      []*result
	pokes        map[string]struct{}
}

func newCommitter(d *Dispatcher) *committer {
	c := &committer{d: d, work: make(chan struct{}, 1), done: make(chan struct{}), pokes: map[string]struct{}{}}
	c.ctx, c.giveUp = context.WithCancel(context.Background())
	return c
}

// publish returns once the publication is committed or has failed.
func (c *committer) publish(ctx context.Context, p *publication) error {
	waiting := &call{publication: p, ctx: ctx, answer: make(chan error, 1)}
	for _, it := range p.items {
		waiting.size += len(it.event.Data) + itemOverhead
	}
	var err error
	c.add(func() {
		switch {
		case c.stopping:
			err = errStopping
		case c.pendingBytes+waiting.size > maxPendingBytes:
			err = errOverloaded
		default:
			c.calls, c.pendingBytes = append(c.calls, waiting), c.pendingBytes+waiting.size
		}
	})
	if err != nil {
		return err
	}
	select {
	case err := <-waiting.answer:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// record has results written. They are tried until the database takes them.
func (c *committer) record(results ...*result) {
	c.add(func() { c.results = append(c.results, results...) })
}

// poke has admission run on the flows. If that fails, the sweep does it later.
func (c *committer) poke(flowIDs ...string) {
	if len(flowIDs) > 0 {
		c.add(func() {
			for _, id := range flowIDs {
				c.pokes[id] = struct{}{}
			}
		})
	}
}

// stop returns once what is pending is written, or has been given up on.
func (c *committer) stop() {
	c.add(func() { c.stopping = true })
	timer := time.AfterFunc(stopTimeout, c.giveUp)
	<-c.done
	timer.Stop()
	c.giveUp()
}

func (c *committer) add(change func()) {
	c.mu.Lock()
	change()
	c.mu.Unlock()
	select {
	case c.work <- struct{}{}:
	default:
	}
}

func (c *committer) run() {
	defer close(c.done)
	for {
		r, stopping := c.take()
		switch {
		case r.size() > 0:
			c.commit(r)
		case c.owed != nil:
			c.pay()
		case stopping:
			return
		default:
			<-c.work
		}
	}
}

func (c *committer) take() (r round, stopping bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// Publishers who wait for their answers fall into two groups that take turns. When
	// the groups are even, the database stores one while this process serves the other.
	n, most := 0, min(len(c.calls), max(fewCalls, (c.lastCalls+len(c.calls)+1)/2))
	for size := 0; n < most && size < roundBytes; n++ {
		waiting := c.calls[n]
		c.calls[n], c.pendingBytes = nil, c.pendingBytes-waiting.size
		if waiting.ctx.Err() == nil {
			r.calls, size = append(r.calls, waiting), size+waiting.size
		}
	}
	c.calls, c.lastCalls = c.calls[n:], n

	n = 0
	for size := 0; n < min(len(c.results), roundResults) && size < roundBytes; n++ {
		size += c.results[n].size()
	}
	r.results, c.results = c.results[:n:n], append([]*result(nil), c.results[n:]...)
	for id := range c.pokes {
		if len(r.pokes) == roundPokes {
			break
		}
		r.pokes = append(r.pokes, id)
		delete(c.pokes, id)
	}
	return r, c.stopping
}

// commit runs a round. When it fails for a cause other than the database being
// away, each half is tried alone, so that one bad part fails no neighbour.
func (c *committer) commit(r round) {
	tx, err := c.transact(r)
	if err == nil {
		c.owed = sync.OnceFunc(func() {
			tx.committed()
			r.answer(nil)
			c.forget(r.results)
		})
		return
	}
	away := models.Unavailable(err)
	if !away && r.size() > 1 {
		first, second := r.halves()
		c.commit(first)
		c.commit(second)
		return
	}
	r.answer(err)
	c.d.Logger.Error("transaction failed", "error", err, "publications", len(r.calls), "results", len(r.results))
	if away && len(r.results) > 0 && c.pause() {
		c.record(r.results...)
		return
	}
	// A result that could not be written loses its claim, so its attempt is made again.
	c.forget(r.results)
}

func (c *committer) forget(results []*result) {
	for _, res := range results {
		c.d.capacity.forget(res.request.claim)
	}
}

func (c *committer) pay() {
	if c.owed != nil {
		c.owed()
		c.owed = nil
	}
}

func (c *committer) pause() (goOn bool) {
	select {
	case <-time.After(failurePause):
		return true
	case <-c.ctx.Done():
		return false
	}
}

// transact pays what the last round owes once this one has opened. Paid sooner, that
// work would fill Go's run queues, the opening's reply would wait behind all of it,
// and the database would stand idle meanwhile.
func (c *committer) transact(r round) (_ *Tx, err error) {
	if c.owed != nil {
		defer time.AfterFunc(answerDelay, c.owed).Stop()
		defer c.pay()
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	ctx, cancel := context.WithTimeout(c.ctx, roundTimeout)
	defer cancel()
	publications := make([]*publication, len(r.calls))
	for i, waiting := range r.calls {
		publications[i] = waiting.publication
	}
	return c.d.commit(ctx, func(tx *Tx) error {
		claims, err := tx.open(r, publications)
		if err != nil {
			return err
		}
		c.pay()
		emits, err := tx.allowEmits(r.results, claims)
		if err != nil {
			return err
		}
		if err := tx.publish(slices.Concat(publications, emits)); err != nil {
			return err
		}
		return tx.record(r.results, claims)
	})
}
