package api

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/handlers"
)

// wire is one connection to the node, for what an HTTP client would not send.
type wire struct {
	*net.TCPConn
	s      *stage
	reader *bufio.Reader
}

func (s *stage) dial() *wire {
	conn, err := net.Dial("tcp", s.node.URL.Host)
	rig.Must(s.t, err)
	s.t.Cleanup(func() { _ = conn.Close() })
	rig.Must(s.t, conn.SetDeadline(time.Now().Add(rig.Patience)))
	return &wire{TCPConn: conn.(*net.TCPConn), s: s, reader: bufio.NewReader(conn)}
}

// head starts a request with the account's key, unless the headers have another.
func (w *wire) head(method, path string, headers ...string) string {
	if !strings.Contains(strings.Join(headers, ""), "Authorization:") {
		headers = append(headers, "Authorization: Bearer "+w.s.Key)
	}
	return method + " " + handlers.APIPrefix + path + " HTTP/1.1\r\nHost: hookline\r\n" + strings.Join(headers, "\r\n") + "\r\n\r\n"
}

func (w *wire) write(text string) {
	w.s.t.Helper()
	_, err := io.WriteString(w, text)
	rig.Must(w.s.t, err)
}

func (w *wire) answer() rig.Answer {
	w.s.t.Helper()
	response, err := http.ReadResponse(w.reader, nil)
	rig.Must(w.s.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	rig.Must(w.s.t, err)
	return rig.Answer{Status: response.StatusCode, Header: response.Header, Body: string(body)}
}

func (w *wire) want(status int) {
	w.s.t.Helper()
	if a := w.answer(); a.Status != status {
		w.s.t.Errorf("got %d %s, want %d", a.Status, a.Body, status)
	}
}

func length(body string) string { return "Content-Length: " + strconv.Itoa(len(body)) }

func chunks(body string, size int) string {
	var out strings.Builder
	for ; body != ""; body = body[min(size, len(body)):] {
		fmt.Fprintf(&out, "%x\r\n%s\r\n", min(size, len(body)), body[:min(size, len(body))])
	}
	return out.String() + "0\r\n\r\n"
}

// eventOfSize returns an event's request of exactly size bytes.
func eventOfSize(size int) string {
	const start, end = `{"type":"a.b","data":"`, `"}`
	return start + strings.Repeat("x", size-len(start)-len(end)) + end
}

func TestConnections(t *testing.T) {
	check(t, oneConnectionCarriesEveryFraming, aBodyPastItsLimitIsRefusedBeforeItArrives, anUnreadBodyIsNeverTheNextRequest,
		aBodyThatIsCutShortDoesNothing, stalledUploadsHoldNoOtherUp, largeBodiesTakeTurns, whatIsNoRouteGetsAJSONError)
}

func oneConnectionCarriesEveryFraming(s *stage) {
	w := s.dial()
	for _, event := range []string{eventOfSize(40), eventOfSize(200 << 10)} {
		w.write(w.head("POST", "/events", "Transfer-Encoding: chunked") + chunks(event, len(event)/7))
		w.want(http.StatusAccepted)
		w.write(w.head("POST", "/events", "Transfer-Encoding: chunked", "Content-Encoding: gzip") + chunks(gzipped(event), 11))
		w.want(http.StatusAccepted)
		w.write(w.head("POST", "/events", length(event), "Expect: 100-continue"))
		w.want(http.StatusContinue)
		w.write(event)
		w.want(http.StatusAccepted)
		w.write(w.head("POST", "/events", length(event)) + event + w.head("POST", "/events", length("{,")) + "{," + w.head("GET", "/flows"))
		w.want(http.StatusAccepted)
		w.want(http.StatusBadRequest)
		w.want(http.StatusOK)
	}
	for i, data := range s.Get("/events").Has("data.#", "8").Get("data.#.data").Array() {
		if want := []int{200 << 10, 40}[i/4] - len(`{"type":"a.b","data":""}`); len(data.Str) != want {
			s.t.Errorf("event %d has %d bytes, want %d", i, len(data.Str), want)
		}
	}
}

func aBodyPastItsLimitIsRefusedBeforeItArrives(s *stage) {
	w := s.dial()
	w.write(w.head("POST", "/events", "Content-Length: 9000000000") + strings.Repeat(" ", 32<<10))
	s.refused(w.answer(), http.StatusRequestEntityTooLarge, "", "1 MiB")

	w = s.dial()
	w.write(w.head("POST", "/events", "Transfer-Encoding: chunked") + "ffffff\r\n" + strings.Repeat(" ", 1<<20+1))
	s.refused(w.answer(), http.StatusRequestEntityTooLarge, "", "1 MiB")
}

func anUnreadBodyIsNeverTheNextRequest(s *stage) {
	w, event := s.dial(), eventOfSize(40)
	inner := w.head("POST", "/events", length(event)) + event
	for _, padding := range []int{0, 8 << 10, 100 << 10} {
		body := strings.Repeat("\r\n", padding/2) + inner
		for _, start := range [][]string{
			{"POST", "/events", "Authorization: Bearer wrong"}, {"POST", "/nowhere"}, {"GET", "/flows"}, {"DELETE", "/flows/unknown"},
			{"POST", "/events", "Idempotency-Key: a\x01b"}, {"BREW", "/events"},
		} {
			for framing, framed := range map[string]string{length(body): body, "Transfer-Encoding: chunked": chunks(body, 5000)} {
				w := s.dial()
				// A connection that is reset, at any of these steps, has answered nothing more either.
				_, _ = io.WriteString(w, w.head(start[0], start[1], append(start[2:], framing)...)+framed)
				_ = w.CloseWrite()
				if answers, _ := io.ReadAll(w.reader); strings.Count(string(answers), "HTTP/1.1 ") > 1 {
					s.t.Errorf("%q with %s was answered with:\n%s", start, framing, answers)
				}
			}
		}
	}
	s.Get("/events").Has("data.#", "0")
}

func aBodyThatIsCutShortDoesNothing(s *stage) {
	body := eventOfSize(40) + strings.Repeat(" ", 50<<10)
	for framing, part := range map[string]string{length(body): body[:40<<10], "Transfer-Encoding: chunked": chunks(body, 1000)[:40<<10]} {
		w := s.dial()
		w.write(w.head("POST", "/events", framing) + part)
		rig.Must(s.t, w.CloseWrite())
		s.invalid(w.answer(), "", "ended before")
	}
	s.Get("/events").Has("data.#", "0")
}

func stalledUploadsHoldNoOtherUp(s *stage) {
	const start, end = `{"events":[`, `{"type":"a.b","data":1}]}`
	var stalled []*wire
	for range 6 {
		w := s.dial()
		w.write(w.head("POST", "/events/batch", "Transfer-Encoding: chunked") + strings.TrimSuffix(chunks(start+strings.Repeat(" ", 20<<10), 1000), chunks("", 1)))
		stalled = append(stalled, w)
	}
	s.Post("/events", eventOfSize(100<<10)).Want(http.StatusAccepted)
	s.Post("/events/batch", gzipped(start+end)).Want(http.StatusAccepted)
	// Had those two waited for room, these would have been cut off by now.
	for _, w := range stalled {
		w.write(chunks(end, 1000))
		w.want(http.StatusAccepted)
	}
}

// Together they are more than a node holds at once.
func largeBodiesTakeTurns(s *stage) {
	body := strings.Repeat(" ", 9<<20) + `{"events":[{"type":"a.b","data":1}]}`
	rig.Together(5, func(int) { s.Post("/events/batch", body) })
	s.Get("/events").Has("data.#", "5")
}

func whatIsNoRouteGetsAJSONError(s *stage) {
	s.refused(s.tryGet("/nowhere"), http.StatusNotFound, "", "not_found")
	s.refused(s.Do(http.MethodPut, "/events", "{}"), http.StatusMethodNotAllowed, "", "PUT")
	s.refused(s.Do("BREW", "/events", ""), http.StatusMethodNotAllowed, "", "BREW")
	s.refused(s.Do(http.MethodGet, "/events", "", "Cookie", strings.Repeat("x", 17<<10)), http.StatusRequestHeaderFieldsTooLarge, "", "16 KiB")
	w := s.dial()
	w.write(w.head("POST", "/events", "Content-Length: many"))
	s.invalid(w.answer(), "", "not valid HTTP")
}

// The pace of a client and of a key is the web server's affair, so one database is enough.
func TestAClientThatTricklesIsCutOff(t *testing.T) {
	t.Parallel()
	s := newStage(t, rig.Start(t, rig.SQLite(t), func(settings *cli.Settings) { settings.ReadTimeout = time.Second }))
	w, begun := s.dial(), strings.Repeat(" ", 9<<10)
	starts := []string{
		"POST /api/v1/events HTTP/1.1\r\nHost: hookline\r\nX-Slow: ", w.head("POST", "/events", "Content-Length: 5000"),
		w.head("POST", "/events", "Content-Length: 15000") + begun, w.head("POST", "/events", "Content-Length: 900000") + begun,
		w.head("POST", "/events", "Transfer-Encoding: chunked") + "fffff\r\n",
		// A fast start buys no time for later.
		w.head("POST", "/events/batch", "Content-Length: 9000000") + strings.Repeat(" ", 3<<20),
	}
	wires := make([]*wire, len(starts))
	for i, start := range starts {
		wires[i] = s.dial()
		wires[i].write(start)
		go func() {
			for range time.Tick(50 * time.Millisecond) {
				if _, err := wires[i].Write([]byte("x")); err != nil {
					return
				}
			}
		}()
	}
	for _, w := range wires {
		s.refused(w.answer(), http.StatusRequestTimeout, "", "request_timeout", "1s")
	}
}

func TestAKeyPastItsRateGets429AndHoldsNoOtherUp(t *testing.T) {
	t.Parallel()
	s := newStage(t, rig.Start(t, rig.SQLite(t), func(settings *cli.Settings) { settings.RateLimit = 2 }))
	other := newStage(t, s.node)
	a := s.tryGet("/flows").Want(http.StatusOK)
	for try := 0; a.Status == http.StatusOK && try < 100; try++ {
		a = s.tryGet("/flows")
	}
	if s.refused(a, http.StatusTooManyRequests, "", "rate_limited", "2 requests a second"); a.Header.Get("Retry-After") != "1" {
		t.Errorf("Retry-After is %q", a.Header.Get("Retry-After"))
	}
	other.Get("/flows")
}
