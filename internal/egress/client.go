package egress

import (
	"fmt"
	"net/http"
	"sync"
	"time"

	"hookline/internal/fair"
)

const (
	// transportBytes is about what a transport takes besides its certificates.
	transportBytes = 48 << 10
	// idleTimeout is under the five seconds after which many servers close an
	// idle connection. A request that crosses such a close is a failed attempt.
	idleTimeout = 4 * time.Second
)

// Client sends requests through a Guard. It follows no redirect, uses no proxy
// and is safe for concurrent use.
type Client struct {
	guard *Guard
	plain *http.Transport

	mu     sync.Mutex
	custom fair.Cache[TLS, *http.Transport]
}

// NewClient returns a Client that dials only what g allows.
func NewClient(g *Guard) *Client {
	// The connections of one that makes room close when they have been idle.
	c := &Client{guard: g, custom: fair.Cache[TLS, *http.Transport]{Size: fair.TLSBytes}}
	c.plain, _ = c.newTransport(TLS{}) // only PEM can be wrong
	return c
}

// HTTP returns a guarded client, for token and JWKS URLs.
func (c *Client) HTTP(t TLS) (*http.Client, error) {
	transport, err := c.transport(t)
	if err != nil {
		return nil, err
	}
	return &http.Client{
		Transport:     transport,
		Timeout:       longestAttempt,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, nil
}

// Close closes the idle connections.
func (c *Client) Close() {
	c.plain.CloseIdleConnections()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, transport := range c.custom.All {
		transport.CloseIdleConnections()
	}
}

// transport keeps connections apart by TLS value, so that no flow rides on
// another's client certificate.
func (c *Client) transport(t TLS) (*http.Transport, error) {
	if t == (TLS{Account: t.Account}) {
		return c.plain, nil
	}
	c.mu.Lock()
	transport := c.custom.Get(t)
	c.mu.Unlock()
	if transport != nil {
		return transport, nil
	}
	// Not under the lock: an account decides how long its keys take to check.
	transport, err := c.newTransport(t)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if first := c.custom.Get(t); first != nil {
		return first, nil
	}
	// A certificate is kept as text, as bytes and parsed.
	c.custom.Put(t.Account, t, transport, transportBytes+4*(len(t.ClientCert)+len(t.ClientKey)+len(t.CACert)))
	return transport, nil
}

func (c *Client) newTransport(t TLS) (*http.Transport, error) {
	config, field, err := t.config()
	if err != nil {
		return nil, &Failure{CodeTLS, fmt.Sprintf("tls.%s cannot be used: %v.", field, err)}
	}
	return &http.Transport{
		DialContext:            c.guard.dialContext,
		TLSClientConfig:        config,
		TLSHandshakeTimeout:    longestAttempt,
		ForceAttemptHTTP2:      true,
		HTTP2:                  &http.HTTP2Config{SendPingTimeout: 15 * time.Second},
		DisableCompression:     true,
		ReadBufferSize:         1 << 10, // most answers are a short head, and thousands may be awaited
		MaxIdleConns:           4000,
		MaxIdleConnsPerHost:    1000,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxResponse,
	}, nil
}
