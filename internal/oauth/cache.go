package oauth

import (
	"context"
	"maps"
	"sync"
	"time"

	"hookline/internal/clock"
	"hookline/internal/egress"
	"hookline/internal/fair"
)

const (
	// entryBytes is about what an entry takes besides its texts.
	entryBytes      = 1 << 10
	defaultLifetime = 10 * time.Minute
	// A token is renewed a tenth of its life early, and at most this early, so
	// that it does not expire on its way.
	maxMargin    = 10 * time.Second
	longestFetch = 60 * time.Second
)

// Cache holds one token for each owner. It is safe for concurrent use.
type Cache struct {
	clock   *clock.Clock
	client  *egress.Client
	mu      sync.Mutex
	entries fair.Cache[string, *entry]
}

// entry is one fetch and its result. Cache.mu guards its fields until done closes.
type entry struct {
	credentials Credentials
	done        chan struct{}
	cancel      context.CancelFunc
	waiters     int

	grant
	expires time.Time
	err     error
	// spent is set once a caller has taken a token that serves only once.
	spent bool
}

// NewCache returns an empty cache whose tokens expire by c.
func NewCache(c *clock.Clock, client *egress.Client) *Cache {
	return &Cache{clock: c, client: client, entries: fair.Cache[string, *entry]{Size: fair.TokenBytes}}
}

// Token returns the owner's token, and whether it was cached rather than fetched
// for this call. However many callers wait there is one fetch, and each caller
// leaves at its own deadline. The token is kept at the cost of the context's account.
func (c *Cache) Token(ctx context.Context, owner string, cr Credentials) (token string, cached bool, err error) {
	c.mu.Lock()
	e := c.entries.Get(owner)
	if e == nil || !e.credentials.equal(cr) {
		e = c.start(ctx, owner, cr, unknownForm)
	} else if e.token != "" && !c.clock.Now().Before(e.expires) {
		e = c.start(ctx, owner, cr, e.form)
	}
	if token = e.token; token != "" {
		c.mu.Unlock()
		return token, true, nil
	}
	e.waiters++
	c.mu.Unlock()

	select {
	case <-e.done:
	case <-ctx.Done():
		c.leave(owner, e)
		return "", false, unreached(egress.Classify(ctx.Err()))
	}
	c.mu.Lock()
	mine := e.err != nil || e.lifetime > 0 || !e.spent
	e.spent = true
	c.mu.Unlock()
	if mine {
		return e.token, false, e.err
	}
	own, err := cr.fetch(ctx, c.client, e.form)
	return own.token, false, err
}

// Drop ends a token that a receiver refused, unless it has been replaced already.
func (c *Cache) Drop(owner, token string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e := c.entries.Get(owner); e != nil && token != "" && e.token == token {
		e.expires = time.Time{}
	}
}

// start runs with c.mu held. The fetch outlives the caller that began it, for
// the sake of the others.
func (c *Cache) start(ctx context.Context, owner string, cr Credentials, known form) *entry {
	cr.Params = maps.Clone(cr.Params)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), longestFetch)
	e := &entry{credentials: cr, done: make(chan struct{}), cancel: cancel}
	c.entries.Put(fair.Account(ctx), owner, e, entryBytes+cr.size())
	go func() {
		defer cancel()
		asked := c.clock.Now()
		got, err := cr.fetch(ctx, c.client, known)
		c.mu.Lock()
		defer c.mu.Unlock()
		e.grant, e.err, e.expires = got, err, asked.Add(got.lifetime-min(got.lifetime/10, maxMargin))
		if err != nil {
			c.forget(owner, e)
		} else if c.entries.Get(owner) == e {
			c.entries.Put(fair.Account(ctx), owner, e, entryBytes+cr.size()+len(got.token))
		}
		close(e.done)
	}()
	return e
}

// leave stops a fetch that nobody waits for, so that the next caller does not
// join one that hangs.
func (c *Cache) leave(owner string, e *entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.waiters--; e.waiters == 0 && e.token == "" {
		e.cancel()
		c.forget(owner, e)
	}
}

func (c *Cache) forget(owner string, e *entry) {
	if c.entries.Get(owner) == e {
		c.entries.Take(owner)
	}
}
