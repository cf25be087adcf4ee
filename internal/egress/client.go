package egress

import (
	"fmt"
	"net/http"
	"sync"
	"time"
)

const (
	maxTransports = 256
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
	custom map[TLS]*http.Transport
}

// NewClient returns a Client that dials only what g allows.
func NewClient(g *Guard) *Client {
	c := &Client{guard: g, custom: map[TLS]*http.Transport{}}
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
	for _, transport := range c.custom {
		transport.CloseIdleConnections()
	}
}

// transport keeps connections apart by TLS value, so that no flow rides on
// another's client certificate.
func (c *Client) transport(t TLS) (*http.Transport, error) {
	if t == (TLS{}) {
		return c.plain, nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if transport := c.custom[t]; transport != nil {
		return transport, nil
	}
	transport, err := c.newTransport(t)
	if err != nil {
		return nil, err
	}
	for other := range c.custom {
		if len(c.custom) < maxTransports {
			break
		}
		delete(c.custom, other) // its connections close when they have been idle
	}
	c.custom[t] = transport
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
