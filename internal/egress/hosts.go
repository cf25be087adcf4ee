package egress

import (
	"context"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"hookline/internal/fair"
)

const (
	// http1Time is how long a host that has asked for HTTP/1.1 gets it without asking again.
	http1Time = time.Hour
	noteBytes = 512
)

// hosts remembers what an account's requests have found out about each host and port.
type hosts struct {
	mu    sync.Mutex
	notes fair.Cache[hostKey, hostNote]
}

type hostKey struct{ account, host string }

type hostNote struct {
	http1Until time.Time
	// silent is an HTTP/2 connection on which a request has timed out. It cannot be closed, since it may
	// carry requests that are only slow, so new ones go around it until it gives a sign of life.
	silent *atomic.Bool
}

// advice says whether a request needs a connection of its own, and whether it must be HTTP/1.1.
func (h *hosts) advice(key hostKey) (single, http1 bool) {
	h.mu.Lock()
	note := h.notes.Get(key)
	h.mu.Unlock()
	return note.silent != nil && note.silent.Load(), !note.http1Until.IsZero() && time.Now().Before(note.http1Until)
}

func (h *hosts) note(key hostKey, change func(*hostNote)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	note := h.notes.Get(key)
	change(&note)
	h.notes.Put(key.account, key, note, noteBytes+len(key.host))
}

// watchedConn clears silent when anything arrives, or when it ends.
type watchedConn struct {
	net.Conn
	silent *atomic.Bool
	closed atomic.Bool
}

func (g *Guard) dialWatched(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := g.dialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return &watchedConn{Conn: conn, silent: new(atomic.Bool)}, nil
}

func (c *watchedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.silent.Store(false)
	return n, err
}

func (c *watchedConn) Close() error {
	c.closed.Store(true)
	c.silent.Store(false)
	return c.Conn.Close()
}

// doubt returns a flag that stays set for as long as the connection is open and silent.
func (c *watchedConn) doubt() *atomic.Bool {
	if c.silent.Store(true); c.closed.Load() {
		c.silent.Store(false)
	}
	return c.silent
}
