package egress

import (
	"bytes"
	"context"
	"io"
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"

	"hookline/internal/fair"
)

const (
	maxResponse = 64 << 10
	// bodyPatience is how long a body may take once the status has decided the outcome.
	bodyPatience = time.Second
	// closedIdle is net/http's unexported error for a connection that the server
	// had closed before the request began.
	closedIdle      = "http: server closed idle connection"
	maxStaleRepeats = 3
)

// Request is one attempt's request. A user part in URL becomes Basic auth unless
// Header has Authorization, and a Host in Header is honoured.
type Request struct {
	Method, URL string
	Header      http.Header
	Body        []byte
	// Passing, if set, is sent in place of Body.
	Passing *Passing
	TLS     TLS
	// Keep is how many bytes of the answer's body to read, if that is over 64 KiB.
	Keep int
	// NeedsBody waits for the answer's body until the deadline, and not just for a moment.
	NeedsBody bool
	// Room, if set, must cover an answer's body before more than its start is read.
	Room *fair.Hold
}

// Response is a receiver's answer, with the start of its body.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
	// TooLong is set when the body had more than was read, and Broken when it ended early.
	TooLong, Broken bool
}

// Send makes the request within ctx's deadline. Once a status has arrived it is
// returned, whatever the body does. Its errors are *Failure.
func (c *Client) Send(ctx context.Context, r Request) (Response, error) {
	transport, err := c.transport(r.TLS)
	if err != nil {
		return Response{}, err
	}
	if deadline, ok := ctx.Deadline(); ok {
		ctx = context.WithValue(ctx, deadlineKey{}, deadline)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for repeats := 0; ; repeats++ {
		request, err := r.build(ctx)
		if err != nil {
			return Response{}, err
		}
		response, err := transport.RoundTrip(request)
		if err != nil {
			if repeats < maxStaleRepeats && err.Error() == closedIdle {
				continue
			}
			return Response{}, Classify(err)
		}
		answer := r.read(ctx, response, cancel)
		_ = response.Body.Close()
		return answer, nil
	}
}

func (r Request) build(ctx context.Context) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, r.Method, r.URL, bytes.NewReader(r.Body))
	if err != nil {
		return nil, &Failure{CodeNetwork, "The URL or the method is not valid."}
	}
	if p := r.Passing; p != nil {
		request.ContentLength, request.GetBody = int64(p.size), p.open
		if request.Body, err = p.open(); err != nil {
			return nil, Classify(err)
		}
	}
	if r.Header != nil {
		request.Header = r.Header
	}
	if host := r.Header.Get("Host"); host != "" {
		request.Host = host
	}
	if user := request.URL.User; user != nil && r.Header.Get("Authorization") == "" {
		password, _ := user.Password()
		request.Header = request.Header.Clone()
		request.SetBasicAuth(user.Username(), password)
	}
	return request, nil
}

// read returns whatever arrives in time.
func (r Request) read(ctx context.Context, response *http.Response, giveUp func()) Response {
	answer := Response{Status: response.StatusCode, Header: response.Header}
	// After a 101 the body is the raw connection, which no context can interrupt.
	if response.ContentLength == 0 || response.StatusCode < http.StatusOK {
		return answer
	}
	if !r.NeedsBody {
		defer time.AfterFunc(bodyPatience, giveUp).Stop()
	}
	limit := max(r.Keep, maxResponse)
	body, err := io.ReadAll(io.LimitReader(response.Body, fair.SmallBytes+1))
	if err == nil && len(body) > fair.SmallBytes {
		body, err = r.readRest(ctx, body, response, limit+1)
	}
	answer.Body, answer.TooLong, answer.Broken = body[:min(len(body), limit)], len(body) > limit, err != nil
	return answer
}

// readRest asks for all the room that a long body may need at once, so that half-read
// ones never wait for each other.
func (r Request) readRest(ctx context.Context, start []byte, response *http.Response, most int) ([]byte, error) {
	body := bytes.NewBuffer(start)
	if response.ContentLength > 0 {
		most = int(min(response.ContentLength, int64(most)))
	}
	if r.Room != nil {
		r.Room.Release()
		if err := r.Room.Wait(ctx, most); err != nil {
			return start, err
		}
		defer func() { r.Room.Resize(min(body.Cap(), most)) }()
	}
	if response.ContentLength > 0 {
		body.Grow(most - len(start) + bytes.MinRead)
	}
	_, err := body.ReadFrom(io.LimitReader(response.Body, int64(most-len(start))))
	return body.Bytes(), err
}

// RetryAfter returns how long a Retry-After header asks to wait, and 0 when it
// is absent, past or nonsense.
func RetryAfter(h http.Header, now time.Time) time.Duration {
	value := strings.TrimSpace(h.Get("Retry-After"))
	if value == "" {
		return 0
	}
	if strings.Trim(value, "0123456789.") == "" {
		seconds, _ := strconv.ParseFloat(value, 64) // 0 when malformed, infinite when huge
		return time.Duration(min(seconds, math.MaxInt32) * float64(time.Second))
	}
	date, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	return min(max(date.Sub(now), 0), math.MaxInt32*time.Second)
}
