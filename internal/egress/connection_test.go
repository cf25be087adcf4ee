package egress

import (
	"bufio"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/net/http2"
)

// listen serves each connection, and then closes it.
func listen(t *testing.T, serve func(net.Conn)) (address string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				defer conn.Close()
				serve(conn)
			}()
		}
	}()
	return listener.Addr().String()
}

// echoHead answers with the head of the request, byte for byte.
func echoHead(conn net.Conn) {
	var head string
	for reader := bufio.NewReader(conn); !strings.HasSuffix(head, "\r\n\r\n"); {
		line, err := reader.ReadString('\n')
		if head += line; err != nil {
			return
		}
	}
	fmt.Fprintf(conn, "HTTP/1.1 400 Unknown tenant\r\nContent-Length: %d\r\n\r\n%s", len(head), head)
}

func TestNamesGoAsTheyWereWritten(t *testing.T) {
	address := netip.MustParseAddrPort(listen(t, echoHead))
	client := loopbackClient(t)
	client.guard.Dial = func(context.Context, netip.AddrPort) (net.Conn, error) { return net.Dial("tcp", address.String()) }
	request := Request{Method: http.MethodGet, URL: "http://localhost:80/", Header: http.Header{}, Spellings: []string{"SOAPAction", "tenant_id", "user-agent"}}
	for _, name := range request.Spellings {
		request.Header.Set(name, "1")
	}
	got, err := client.Send(t.Context(), request)
	if want := "GET / HTTP/1.1\r\nHost: localhost\r\nSOAPAction: 1\r\ntenant_id: 1\r\nuser-agent: 1\r\n\r\n"; string(got.Body) != want || got.Reason != "Unknown tenant" {
		t.Errorf("got %q, %q, %v", got.Body, got.Reason, err)
	}
}

func TestOnlyAKeptConnectionThatBreaksUnansweredIsTriedAgain(t *testing.T) {
	for name, c := range map[string]struct {
		// answers has the start of what each request gets before its connection ends, or "ok".
		answers   []string
		delivered bool
	}{
		"a kept connection":           {[]string{"ok", "", "ok"}, true},
		"a kept one, and the new one": {[]string{"ok", "", ""}, false},
		"a new connection":            {[]string{""}, false},
		"half an answer":              {[]string{"ok", "HTTP/1.1 2"}, false},
	} {
		var requests atomic.Int32
		server := receiver(t, func(w http.ResponseWriter, r *http.Request) {
			if body, _ := io.ReadAll(r.Body); string(body) != "{}" {
				t.Errorf("%s: the body was %q", name, body)
			}
			if n := int(requests.Add(1)); n <= len(c.answers) && c.answers[n-1] != "ok" {
				raw(c.answers[n-1], false)(w, r)
			}
		})
		client, request := loopbackClient(t), Request{Method: http.MethodPost, URL: server.URL, Body: []byte("{}")}
		_, err := client.Send(t.Context(), request)
		if err == nil {
			_, err = client.Send(t.Context(), request)
		}
		if (err == nil) != c.delivered || int(requests.Load()) != len(c.answers) {
			t.Errorf("%s: got %v after %d requests", name, err, requests.Load())
		}
	}
}

func TestAnAnswerThatComesBeforeTheBodyIsReadCounts(t *testing.T) {
	server := receiver(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusRequestEntityTooLarge) })
	got, err := loopbackClient(t).Send(t.Context(), Request{Method: http.MethodPost, URL: server.URL, Body: make([]byte, 4<<20)})
	if got.Status != http.StatusRequestEntityTooLarge {
		t.Errorf("got %d, %v", got.Status, err)
	}
}

func TestATimeoutSaysWhenNoConnectionOpened(t *testing.T) {
	client := loopbackClient(t)
	client.guard.Dial = func(ctx context.Context, _ netip.AddrPort) (net.Conn, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := client.Send(ctx, Request{URL: "http://localhost/"}); Classify(err).Code != CodeTimeout || !strings.Contains(err.Error(), "No connection") {
		t.Errorf("got %v", err)
	}
}

func http2Receiver(t *testing.T, prepare func(*httptest.Server)) Request {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s %s", r.Proto, body)
	}))
	server.EnableHTTP2, server.TLS = true, &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	prepare(server)
	server.StartTLS()
	t.Cleanup(server.Close)
	return Request{Method: http.MethodPost, URL: server.URL, Body: []byte("{}"), TLS: TLS{CACert: toPEM("CERTIFICATE", server.Certificate().Raw)}}
}

// mutableConn loses all that is written to it once it is muted, as a NAT does that has forgotten it.
type mutableConn struct {
	net.Conn
	muted *atomic.Bool
}

func (c mutableConn) Write(p []byte) (int, error) {
	if c.muted.Load() {
		return len(p), nil
	}
	return c.Conn.Write(p)
}

func TestASilentHTTP2ConnectionCostsAtMostOneAttempt(t *testing.T) {
	for name, timeouts := range map[string][]time.Duration{
		"a ping finds it":      {time.Minute},
		"a timeout retires it": {100 * time.Millisecond, pingPatience},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			client, request := loopbackClient(t), http2Receiver(t, func(*httptest.Server) {})
			var first atomic.Pointer[atomic.Bool]
			client.guard.Dial = func(_ context.Context, to netip.AddrPort) (net.Conn, error) {
				conn, err := net.Dial("tcp", to.String())
				muted := new(atomic.Bool)
				first.CompareAndSwap(nil, muted)
				return mutableConn{conn, muted}, err
			}
			got, err := client.Send(t.Context(), request)
			first.Load().Store(true)
			for _, timeout := range timeouts {
				ctx, cancel := context.WithTimeout(t.Context(), timeout)
				got, err = client.Send(ctx, request)
				cancel()
			}
			if string(got.Body) != "HTTP/2.0 {}" {
				t.Errorf("got %q, %v", got.Body, err)
			}
		})
	}
}

// refusingHTTP2 answers each stream with refuse, and counts them.
func refusingHTTP2(streams *atomic.Int32, refuse func(*http2.Framer, uint32) error) func(*httptest.Server) {
	serve := func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
		_, _ = io.ReadFull(conn, make([]byte, len(http2.ClientPreface)))
		framer := http2.NewFramer(conn, conn)
		_ = framer.WriteSettings()
		for frame, err := framer.ReadFrame(); err == nil; frame, err = framer.ReadFrame() {
			if frame.Header().Type == http2.FrameHeaders {
				streams.Add(1)
				_ = refuse(framer, frame.Header().StreamID)
			}
		}
	}
	return func(s *httptest.Server) {
		s.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){"h2": serve}
	}
}

func TestHTTP1IsUsedOnceAServerAsksForIt(t *testing.T) {
	for name, refuse := range map[string]func(*http2.Framer, uint32) error{
		"for the stream":     func(f *http2.Framer, id uint32) error { return f.WriteRSTStream(id, http2.ErrCodeHTTP11Required) },
		"for the connection": func(f *http2.Framer, _ uint32) error { return f.WriteGoAway(0, http2.ErrCodeHTTP11Required, nil) },
	} {
		var streams atomic.Int32
		client, request := loopbackClient(t), http2Receiver(t, refusingHTTP2(&streams, refuse))
		for range 2 {
			if got, err := client.Send(t.Context(), request); string(got.Body) != "HTTP/1.1 {}" || streams.Load() != 1 {
				t.Errorf("%s: got %q and %v, after %d streams", name, got.Body, err, streams.Load())
			}
		}
	}
}

func TestAStreamThatTheServerResetsIsNamedAndNotRepeated(t *testing.T) {
	var streams atomic.Int32
	client := loopbackClient(t)
	request := http2Receiver(t, refusingHTTP2(&streams, func(f *http2.Framer, id uint32) error { return f.WriteRSTStream(id, http2.ErrCodeInternal) }))
	for n := range int32(2) {
		if _, err := client.Send(t.Context(), request); !strings.Contains(fmt.Sprint(err), "HTTP/2 error INTERNAL_ERROR") || streams.Load() != n+1 {
			t.Errorf("got %v after %d streams", err, streams.Load())
		}
	}
}
