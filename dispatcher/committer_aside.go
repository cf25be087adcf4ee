package dispatcher

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"hookline/internal/fair"
	"hookline/models"
)

const (
	// waryTime is how long rounds wait for no gate after one has waited in vain. A
	// node that stands still holds many, and finding each would cost that wait again.
	waryTime = time.Second
	// A part that meets a lock comes back after a pause that doubles from firstPause. Trying a
	// gate again is free, but any other lock costs the round another wait.
	firstPause, gatePause, lockPause = 4 * time.Millisecond, 250 * time.Millisecond, 2 * time.Second
)

var (
	// errStale tells a publisher to match again, with the account as it is now.
	errStale = errors.New("the account has changed")
	// errOpening marks the failure of a round that had not got its gates yet.
	errOpening = errors.New("opening the round")
)

// doubts are the gates that a round does not wait for.
type doubts struct {
	allUntil time.Time
	// busy has when each gate was last found locked.
	busy map[string]time.Time
}

// sort parts the flows into those to wait for, and those to take only if they are free.
func (d *doubts) sort(flowIDs []string) (sure, doubtful []string) {
	if time.Now().Before(d.allUntil) {
		return nil, flowIDs
	}
	if len(d.busy) == 0 {
		return flowIDs, nil
	}
	for _, id := range flowIDs {
		if time.Since(d.busy[id]) < roundTimeout {
			doubtful = append(doubtful, id)
		} else {
			sure = append(sure, id)
		}
	}
	return sure, doubtful
}

func (d *doubts) learn(o *models.Opening) {
	if d.busy == nil {
		d.busy = map[string]time.Time{}
	}
	for i := range o.Gates {
		delete(d.busy, o.Gates[i].FlowID)
	}
	for _, id := range o.Busy {
		d.busy[id] = time.Now()
	}
}

// goAround deals with a round that waited in vain for a lock. If that was a gate's, the
// round runs again without the parts that need it. Otherwise nothing tells which part is
// at fault, so each comes back at a time of its own.
func (c *committer) goAround(r round, cause error) {
	if errors.Is(cause, errOpening) && time.Now().After(c.doubts.allUntil) {
		c.doubts.allUntil = time.Now().Add(waryTime)
		c.commit(r)
		return
	}
	for _, p := range r.parts {
		p.pause = min(max(2*p.pause, fair.LockPatience/4), lockPause)
		c.later([]*part{p}, c.sleep(rand.N(p.pause)))
	}
}

// setAside deals with the parts that a committed round left out, and returns the rest.
func (c *committer) setAside(r round) round {
	left, written := r.split(func(p *part) bool { return p.obstacle != noObstacle })
	var busy []*part
	stale, pause := map[string][]*part{}, gatePause
	for _, p := range left.parts {
		switch {
		case p.obstacle == busyGate:
			p.pause = min(max(2*p.pause, firstPause), gatePause)
			busy, pause = append(busy, p), min(pause, p.pause)
		case p.publication != nil:
			p.reply(errStale)
		default:
			stale[p.account] = append(stale[p.account], p)
		}
	}
	if len(busy) > 0 {
		c.later(busy, c.sleep(pause))
	}
	for accountID, parts := range stale {
		c.later(parts, func() { c.refresh(accountID, parts) })
	}
	return written
}

// later queues the parts again when meanwhile has returned.
func (c *committer) later(parts []*part, meanwhile func()) {
	c.add(func() { c.aside++ })
	go func() {
		meanwhile()
		c.add(func() {
			c.aside--
			c.queueAll(parts)
		})
	}()
}

func (c *committer) sleep(pause time.Duration) func() { return func() { rest(c.ctx, pause) } }

// rest waits, and reports whether the context has lasted.
func rest(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
		return true
	case <-ctx.Done():
		return false
	}
}

// refresh reads an account outside any transaction, and matches its emitted events again.
// If that fails for good, the parts' next round meets the same cause and reports it.
func (c *committer) refresh(accountID string, parts []*part) {
	ctx := fair.For(c.ctx, accountID)
	a, err := c.d.readAccount(c.d.DB.Read(ctx), accountID)
	if models.Unavailable(err) {
		c.pause()
		return
	}
	for _, p := range parts {
		if p.refreshed = true; err == nil && p.result != nil && p.result.emit != nil {
			p.refreshed = c.d.match(ctx, p.result.emit, a) == nil
			p.rows = p.result.rows()
		}
	}
}
