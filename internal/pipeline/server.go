package pipeline

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

const (
	// lifetime makes connections follow an address that has moved without breaking them.
	lifetime = 5 * time.Minute
	// readOnlyLifetime is that of a connection to a server that takes no writes. Its
	// reads never fail, and after a failover they may be stale.
	readOnlyLifetime = 2 * time.Second
)

// Server is one process's way to a database.
type Server struct {
	direct, pooled *pgx.ConnConfig
	node           string
	// searchPath is the URL's. It is set like any other setting, since a pooler refuses it in a greeting.
	searchPath string
	serial     atomic.Int64
	// behindPooler is what the last connection found.
	behindPooler atomic.Bool
	watch        watch
}

// NewServer reads a database's URL, and connects to nothing yet. node, of letters and
// digits, tells this process's connections from those of others.
func NewServer(url, node string) (*Server, error) {
	config, err := parseConfig(url)
	if err != nil {
		return nil, err
	}
	searchPath := config.RuntimeParams["search_path"]
	delete(config.RuntimeParams, "search_path")
	s := &Server{direct: config, pooled: config.Copy(), node: node, searchPath: searchPath}
	// A named statement stays on a backend, which a pooler gives to someone else next.
	if !strings.Contains(url, "default_query_exec_mode") {
		s.pooled.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	s.watch.ask = s.working
	return s, nil
}

// Pool returns a pool of up to size connections.
func (s *Server) Pool(use Use, size int) *sql.DB {
	pool := sql.OpenDB(connector{server: s, use: use})
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	pool.SetConnMaxLifetime(lifetime)
	return pool
}

// Transact runs fn in a transaction on a connection of its own, for work that needs pgx itself.
func (s *Server) Transact(ctx context.Context, use Use, fn func(pgx.Tx) error) error {
	c, err := s.connect(ctx, use)
	if err != nil {
		return fmt.Errorf("opening PostgreSQL: %w", err)
	}
	defer func() { _ = c.Close() }()
	return pgx.BeginTxFunc(ctx, c.Conn.Conn(), pgx.TxOptions{BeginQuery: strings.Join(c.opening, "; ")}, fn)
}

type connector struct {
	server *Server
	use    Use
}

func (connector) Driver() driver.Driver { return stdlib.GetDefaultDriver() }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.server.connect(ctx, c.use)
	if err != nil {
		return nil, err
	}
	return opened, nil
}

func (s *Server) connect(ctx context.Context, use Use) (*conn, error) {
	for {
		expectPooler := s.behindPooler.Load()
		c, err := s.dial(ctx, expectPooler)
		if err != nil {
			return nil, err
		}
		c.use = use
		name := backendName(s.node, use, s.serial.Add(1), s.direct.RuntimeParams["application_name"])
		s.watch.add(c.socket, name)
		if err := c.settle(ctx, name, s.searchPath); err != nil {
			return nil, errors.Join(fmt.Errorf("setting up a connection: %w", err), c.Close())
		}
		s.behindPooler.Store(c.pooled)
		if expectPooler || !c.pooled {
			return c, nil
		}
		// pgx cannot be told to stop naming statements once it is connected.
		_ = c.Close()
	}
}

func (s *Server) dial(ctx context.Context, pooled bool) (*conn, error) {
	config := *s.direct
	if pooled {
		config = *s.pooled
	}
	dial := config.DialFunc
	config.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		opened, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return &socket{Conn: opened, watch: &s.watch}, nil
	}
	opened, err := stdlib.GetConnector(config).Connect(ctx)
	if err != nil {
		return nil, err
	}
	if inner, ok := opened.(*stdlib.Conn); ok {
		if socket, ok := socketOf(inner.Conn().PgConn().Conn()); ok {
			return &conn{Conn: inner, socket: socket}, nil
		}
	}
	return nil, errors.Join(fmt.Errorf("%T is not a pgx connection on the socket that was dialled", opened), opened.Close())
}
