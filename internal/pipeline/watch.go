package pipeline

import (
	"context"
	"crypto/tls"
	"errors"
	"maps"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	watchInterval = time.Second
	// quietLooks is how many looks must find a connection waiting in silence before the server is asked.
	quietLooks = 2
	// maxStrikes is 2, since the answer may have been on its way at the first asking.
	maxStrikes = 2
	askTimeout = 3 * time.Second
	// writeChunk lets a large write show progress.
	writeChunk = 256 << 10
)

var errSilent = errors.New("the connection to the database went silent")

// socket counts what a connection moves, and whether anyone waits on it.
type socket struct {
	net.Conn
	watch   *watch
	waiting atomic.Int32
	moves   atomic.Int64
	// cut is set on a dead socket, and doubted on all that were open when one was found.
	cut, doubted atomic.Bool
}

func socketOf(c net.Conn) (*socket, bool) {
	if secure, ok := c.(*tls.Conn); ok {
		c = secure.NetConn()
	}
	s, ok := c.(*socket)
	return s, ok
}

func (s *socket) Read(p []byte) (int, error) {
	s.waiting.Add(1)
	return s.moved(s.Conn.Read(p))
}

func (s *socket) Write(p []byte) (written int, _ error) {
	for chunk := range slices.Chunk(p, writeChunk) {
		s.waiting.Add(1)
		n, err := s.moved(s.Conn.Write(chunk))
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

func (s *socket) moved(n int, err error) (int, error) {
	s.moves.Add(1)
	s.waiting.Add(-1)
	if err != nil && s.cut.Load() {
		err = &net.OpError{Op: "wait", Net: s.RemoteAddr().Network(), Addr: s.RemoteAddr(), Err: errSilent}
	}
	return n, err
}

func (s *socket) Close() error {
	s.watch.remove(s)
	return s.Conn.Close()
}

// watch finds dead sockets. A time limit cannot tell one from a slow statement, and
// TCP cannot see past a proxy, so it asks the server over a new connection.
type watch struct {
	ask func(ctx context.Context, names []string) (working []string, _ error)

	mu      sync.Mutex
	sockets map[*socket]*watched
	running bool
}

type watched struct {
	name           string
	moves          int64
	quiet, strikes int
}

func (w *watch) add(s *socket, name string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.running {
		w.running, w.sockets = true, map[*socket]*watched{}
		go w.run()
	}
	w.sockets[s] = &watched{name: name}
}

func (w *watch) remove(s *socket) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.sockets, s)
}

// run ends when the last socket is closed.
func (w *watch) run() {
	for {
		time.Sleep(watchInterval)
		w.mu.Lock()
		sockets := maps.Clone(w.sockets)
		w.running = len(sockets) > 0
		w.mu.Unlock()
		if len(sockets) == 0 {
			return
		}
		w.look(sockets)
	}
}

func (w *watch) look(sockets map[*socket]*watched) {
	var names []string
	for s, seen := range sockets {
		if moves := s.moves.Load(); moves != seen.moves || s.waiting.Load() == 0 {
			seen.moves, seen.quiet, seen.strikes = moves, 0, 0
		} else if seen.quiet++; seen.quiet >= quietLooks {
			names = append(names, seen.name)
		}
	}
	if len(names) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), askTimeout)
	defer cancel()
	working, err := w.ask(ctx, names)
	if err != nil && !unreachable(err) {
		return
	}
	for s, seen := range sockets {
		if seen.quiet < quietLooks || s.moves.Load() != seen.moves {
			continue
		}
		if slices.Contains(working, seen.name) {
			seen.quiet, seen.strikes = 0, 0
		} else if seen.strikes++; seen.strikes >= maxStrikes {
			// Idle connections probably share the fault, and each would take as long to show it.
			for other := range sockets {
				other.doubted.Store(true)
			}
			s.cut.Store(true)
			_ = s.Close()
		}
	}
}

// unreachable tells a server that is gone from one that has no connection to spare.
func unreachable(err error) bool {
	_, connecting := errors.AsType[*pgconn.ConnectError](err)
	_, refused := errors.AsType[*pgconn.PgError](err)
	return connecting && !refused
}
