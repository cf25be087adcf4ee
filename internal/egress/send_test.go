package egress

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

func receiver(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func loopbackClient(t *testing.T) *Client {
	client := NewClient(&Guard{Allow: prefixes("127.0.0.0/8")})
	t.Cleanup(client.Close)
	return client
}

// raw answers with exactly these bytes. With hold, it then waits for the client to hang up.
func raw(answer string, hold bool) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		_, _ = io.WriteString(conn, answer)
		if hold {
			_, _ = io.Copy(io.Discard, conn)
		}
	}
}

func TestTheRequestArrivesAsGiven(t *testing.T) {
	server := receiver(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%s %s %s %s [%s] %s", r.Method, r.Host, r.RequestURI, r.Header.Get("Authorization"), r.Header.Get("Accept-Encoding"), body)
	})
	address := strings.Replace(server.URL, "//", "//u:p%40@", 1) + "/a%2Fb?sp=%2Frun"
	for authorization, want := range map[string]string{"": "Basic dTpwQA==", "Bearer t": "Bearer t"} {
		header := http.Header{"Host": {"shop.test"}, "Authorization": {authorization}}
		got, err := loopbackClient(t).Send(t.Context(), Request{Method: http.MethodPut, URL: address, Header: header, Body: []byte("{}")})
		if err != nil || string(got.Body) != "PUT shop.test /a%2Fb?sp=%2Frun "+want+" [] {}" || header.Get("Authorization") != authorization {
			t.Errorf("got %s, %v", got.Body, err)
		}
	}
}

func TestTheStatusDecidesWhateverTheBodyDoes(t *testing.T) {
	endless := func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusInternalServerError)
		for err := error(nil); err == nil; {
			_, err = io.WriteString(w, strings.Repeat("x", 4096))
		}
	}
	for name, c := range map[string]struct {
		handler http.HandlerFunc
		status  int
		body    string
	}{
		"redirect":     {raw("HTTP/1.1 302 Found\r\nLocation: /next\r\n\r\n", false), 302, ""},
		"bad redirect": {raw("HTTP/1.1 307 Moved\r\nLocation: ::\r\n\r\n", false), 307, ""},
		"endless":      {endless, 500, strings.Repeat("x", maxResponse)},
		"binary":       {raw("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n\x00\xff\xfe", false), 200, "\x00\xff\xfe"},
		"cut short":    {raw("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nab", false), 200, "ab"},
		"stalled":      {raw("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nab", true), 200, "ab"},
		"upgrade":      {raw("HTTP/1.1 101 Switching\r\nConnection: Upgrade\r\nUpgrade: x\r\n\r\n", true), 101, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			got, err := loopbackClient(t).Send(t.Context(), Request{Method: http.MethodPost, URL: receiver(t, c.handler).URL})
			if err != nil || got.Status != c.status || string(got.Body) != c.body {
				t.Errorf("got %d, %.20q, %v", got.Status, got.Body, err)
			}
		})
	}
}

func TestAFailureHasACodeAndHidesTheURL(t *testing.T) {
	closed := receiver(t, nil)
	plain := receiver(t, raw("HTTP/1.1 400 Bad Request\r\n\r\n", true))
	cases := []struct {
		address, code, words string
		timeout              time.Duration
	}{
		{closed.URL, CodeNetwork, "refused", time.Minute},
		{receiver(t, raw("", false)).URL, CodeNetwork, "closed the connection", time.Minute},
		{receiver(t, raw("hush\r\n", true)).URL, CodeNetwork, "not valid HTTP", time.Minute},
		{receiver(t, raw("HTTP/1.1 200 OK\r\nA: "+strings.Repeat("a", 2*maxResponse), true)).URL, CodeNetwork, "64 KiB", time.Minute},
		{receiver(t, raw("", true)).URL, CodeTimeout, "did not answer in time", time.Second},
		{strings.Replace(plain.URL, "http", "https", 1), CodeTLS, "does not speak TLS", time.Minute},
		{receiver(t, raw("\x15\x03\x01\x00\x02\x02P", false)).URL, CodeNetwork, "should start with https://", time.Minute},
		{receiver(t, raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nTransfer-Encoding: chunked\r\n\r\n", true)).URL, CodeNetwork, "may have taken", time.Minute},
		{"https://" + listen(t, func(c net.Conn) { _, _ = c.Read(make([]byte, 4096)) }), CodeTLS, "during the TLS handshake", time.Minute},
		{"https://" + listen(t, func(c net.Conn) { _, _ = io.Copy(io.Discard, c) }), CodeTimeout, "did not finish the TLS handshake", time.Second},
		{"http://bad host", CodeNetwork, "not valid", time.Minute},
	}
	closed.Close()
	for _, c := range cases {
		ctx, cancel := context.WithTimeout(t.Context(), c.timeout)
		_, err := loopbackClient(t).Send(ctx, Request{Method: http.MethodPost, URL: c.address + "/hush?hush"})
		cancel()
		failure, ok := errors.AsType[*Failure](err)
		if !ok || failure.Code != c.code || !strings.Contains(failure.Message, c.words) || strings.Contains(failure.Message, "hush") {
			t.Errorf("got %#v, want %s and %q", err, c.code, c.words)
		}
	}
}

func TestAClosedIdleConnectionCostsNoAttempt(t *testing.T) {
	server := receiver(t, func(http.ResponseWriter, *http.Request) {})
	client, request := loopbackClient(t), Request{Method: http.MethodPost, URL: server.URL, Body: []byte("{}")}
	var broken atomic.Bool
	client.guard.Dial = breakableDial(&broken)
	for range 2 {
		if _, err := client.Send(t.Context(), request); err != nil {
			t.Fatal(err)
		}
		broken.Store(true)
	}
}

// breakableConn refuses one write, as a socket does that the peer has closed.
type breakableConn struct {
	net.Conn
	broken *atomic.Bool
}

func (c breakableConn) Write(p []byte) (int, error) {
	if c.broken.Swap(false) {
		return 0, syscall.EPIPE
	}
	return c.Conn.Write(p)
}

func breakableDial(broken *atomic.Bool) func(context.Context, netip.AddrPort) (net.Conn, error) {
	return func(_ context.Context, to netip.AddrPort) (net.Conn, error) {
		conn, err := net.Dial("tcp", to.String())
		return breakableConn{conn, broken}, err
	}
}

func TestRetryAfterReadsSecondsAndDatesAndIgnoresNonsense(t *testing.T) {
	now := time.Date(2026, 4, 3, 14, 30, 0, 0, time.UTC)
	for value, want := range map[string]time.Duration{
		" 120 ": 2 * time.Minute, "1.5": 1500 * time.Millisecond, strings.Repeat("9", 400): (1<<31 - 1) * time.Second,
		"Fri, 03 Apr 2026 14:31:00 GMT": time.Minute, "Fri, 03 Apr 2026 14:00:00 GMT": 0,
		"": 0, "-5": 0, "soon": 0, "NaN": 0, "1.2.3": 0,
	} {
		if got := RetryAfter(http.Header{"Retry-After": {value}}, now); got != want {
			t.Errorf("%.40q: got %v", value, got)
		}
	}
}
