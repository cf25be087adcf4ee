package egress

import (
	"context"
	"crypto/tls"
	"errors"
	"net/http/httptrace"
	"strings"
	"sync"
)

// journey is how far one try of a request came. The transport writes it from goroutines of its own.
type journey struct {
	mu sync.Mutex
	stage
	trace httptrace.ClientTrace
}

type stage struct {
	dialled, connected, reused, answered bool
	// http2 is the request's connection, if it is of that kind.
	http2 *watchedConn
}

// follow returns a context whose request notes its progress in j.
func (j *journey) follow(ctx context.Context) context.Context {
	j.trace = httptrace.ClientTrace{
		GetConn:              func(string) { j.note(func(s *stage) { *s = stage{} }) }, // the transport may begin again by itself
		TLSHandshakeStart:    func() { j.note(func(s *stage) { s.dialled = true }) },
		GotConn:              j.gotConn,
		GotFirstResponseByte: func() { j.note(func(s *stage) { s.answered = true }) },
	}
	return httptrace.WithClientTrace(ctx, &j.trace)
}

func (j *journey) gotConn(info httptrace.GotConnInfo) {
	var http2 *watchedConn
	if conn, ok := info.Conn.(*tls.Conn); ok && conn.ConnectionState().NegotiatedProtocol == "h2" {
		http2, _ = conn.NetConn().(*watchedConn)
	}
	j.note(func(s *stage) { s.connected, s.reused, s.http2 = true, info.Reused, http2 })
}

func (j *journey) note(change func(*stage)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	change(&j.stage)
}

func (j *journey) reached() (s stage) {
	j.note(func(now *stage) { s = *now })
	return s
}

// stale reports a request that failed only because its connection had died before it, or
// was given up by Hookline's own pings. A server that resets one stream has answered it.
func (s stage) stale(err error) bool {
	text := err.Error()
	return !s.answered && !errors.Is(err, errBodyGone) && !strings.Contains(text, "stream error") &&
		(s.reused || text == closedIdle || strings.Contains(text, connectionLost))
}

// failure is Classify, with the step at which the request stopped.
func (s stage) failure(err error) *Failure {
	f := Classify(err)
	switch {
	case s.connected:
	case f.Code == CodeTimeout && s.dialled:
		return &Failure{CodeTimeout, "The server took the connection, but did not finish the TLS handshake in time."}
	case f.Code == CodeTimeout:
		return &Failure{CodeTimeout, "No connection could be opened in time. The address may be wrong, or a firewall may drop Hookline's requests."}
	case f.Message == closedEarly && s.dialled:
		return &Failure{CodeTLS, "The server closed the connection during the TLS handshake. It may offer only TLS older than 1.2, or not know this host name."}
	}
	return f
}
