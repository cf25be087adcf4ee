package egress

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"sync"
	"time"

	"hookline/internal/fair"
)

const (
	// routeBytes is about what a route takes besides its certificates.
	routeBytes = 48 << 10
	// idleTimeout is under the five seconds after which many servers close an
	// idle connection. A request that crosses such a close must be repeated.
	idleTimeout = 4 * time.Second
	// An HTTP/2 connection is pinged after pingAfter of silence, and closed if that lasts for pingPatience more.
	pingAfter, pingPatience = 2 * time.Second, 4 * time.Second
)

// Client sends requests through a Guard. It follows no redirect, uses no proxy
// and is safe for concurrent use.
type Client struct {
	guard *Guard
	plain *route
	hosts hosts

	mu     sync.Mutex
	custom fair.Cache[TLS, *route]
}

// route holds the connections of one TLS value.
type route struct {
	usual, http1 *http.Transport
	// These make a new connection for each request, and never ping it.
	single, singleHTTP1 *http.Transport
}

func (r *route) transport(single, http1 bool) *http.Transport {
	switch {
	case single && http1:
		return r.singleHTTP1
	case single:
		return r.single
	case http1:
		return r.http1
	}
	return r.usual
}

func (r *route) close() {
	r.usual.CloseIdleConnections()
	r.http1.CloseIdleConnections()
}

// NewClient returns a Client that dials only what g allows.
func NewClient(g *Guard) *Client {
	// The connections of one that makes room close when they have been idle.
	c := &Client{guard: g, custom: fair.Cache[TLS, *route]{Size: fair.TLSBytes}}
	c.hosts.notes.Size = fair.HostNoteBytes
	c.plain, _ = c.newRoute(TLS{}) // only PEM can be wrong
	return c
}

// Prepare reports what keeps a TLS value from being used.
func (c *Client) Prepare(t TLS) error {
	_, err := c.route(t)
	return err
}

// Close closes the idle connections.
func (c *Client) Close() {
	c.plain.close()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, route := range c.custom.All {
		route.close()
	}
}

// route keeps connections apart by TLS value, so that no flow rides on
// another's client certificate.
func (c *Client) route(t TLS) (*route, error) {
	if t == (TLS{Account: t.Account}) {
		return c.plain, nil
	}
	c.mu.Lock()
	found := c.custom.Get(t)
	c.mu.Unlock()
	if found != nil {
		return found, nil
	}
	// Not under the lock: an account decides how long its keys take to check.
	made, err := c.newRoute(t)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if first := c.custom.Get(t); first != nil {
		return first, nil
	}
	// A certificate is kept as text, as bytes and parsed.
	c.custom.Put(t.Account, t, made, routeBytes+4*(len(t.ClientCert)+len(t.ClientKey)+len(t.CACert)))
	return made, nil
}

func (c *Client) newRoute(t TLS) (*route, error) {
	config, field, err := t.config()
	if err != nil {
		return nil, &Failure{CodeTLS, fmt.Sprintf("tls.%s cannot be used: %v.", field, err)}
	}
	return &route{
		usual: c.newTransport(config, false, false), http1: c.newTransport(config, false, true),
		single: c.newTransport(config, true, false), singleHTTP1: c.newTransport(config, true, true),
	}, nil
}

func (c *Client) newTransport(config *tls.Config, single, http1 bool) *http.Transport {
	transport := &http.Transport{
		DialContext:            c.guard.dialWatched,
		TLSClientConfig:        config.Clone(),
		TLSHandshakeTimeout:    longestAttempt,
		Protocols:              &http.Protocols{},
		DisableCompression:     true,
		DisableKeepAlives:      single,
		ReadBufferSize:         1 << 10, // most answers are a short head, and thousands may be awaited
		MaxIdleConns:           4000,
		MaxIdleConnsPerHost:    1000,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxResponse,
	}
	transport.Protocols.SetHTTP1(true)
	if transport.Protocols.SetHTTP2(!http1); !single {
		transport.HTTP2 = &http.HTTP2Config{SendPingTimeout: pingAfter, PingTimeout: pingPatience}
	}
	return transport
}
