package egress

import (
	"bytes"
	"cmp"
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
)

// Request is one attempt's request. A user part in URL becomes Basic auth unless
// Header has Authorization, and a Host in Header is honoured.
type Request struct {
	Method, URL string
	Header      http.Header
	// Spellings are names in Header as they must be written, where that is not Go's canonical way.
	Spellings []string
	Body      []byte
	// Passing, if set, is sent in place of Body.
	Passing *Passing
	TLS     TLS
	// Keep is how many bytes of the answer's body to read, if that is over 64 KiB.
	Keep int
	// NeedsBody waits for the answer's body until the deadline, and not just for a moment.
	NeedsBody bool
	// Room, if set, must cover an answer's body before more than its start is read.
	Room *fair.Hold
	// CPU, if set, gives the turns in which an answer is decompressed.
	CPU *fair.Stint
}

// Response is a receiver's answer, with the start of its body, decompressed.
type Response struct {
	Status int
	// Reason is the words after the status, as an HTTP/1.1 server wrote them.
	Reason string
	Header http.Header
	Body   []byte
	// TooLong is set when the body had more than was read, and Broken when it ended early.
	TooLong, Broken bool
}

// Send makes the request within ctx's deadline. Once a status has arrived it is
// returned, whatever the body does. Its errors are *Failure.
func (c *Client) Send(ctx context.Context, r Request) (Response, error) {
	route, err := c.route(r.TLS)
	if err != nil {
		return Response{}, err
	}
	if deadline, ok := ctx.Deadline(); ok {
		ctx = context.WithValue(ctx, deadlineKey{}, deadline)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	response, err := c.reach(ctx, route, r)
	if err != nil {
		return Response{}, err
	}
	defer response.Body.Close()
	return r.read(ctx, response, cancel), nil
}

// reach gets the head of an answer. It tries once more on a new connection if a kept
// one turns out dead, and once more with HTTP/1.1 if the server asks for that.
func (c *Client) reach(ctx context.Context, route *route, r Request) (*http.Response, error) {
	for repeated, fellBack := false, false; ; {
		var j journey
		request, err := r.build(j.follow(ctx))
		if err != nil {
			return nil, err
		}
		var single, http1 bool
		host := hostKey{r.TLS.Account, request.URL.Host}
		if request.URL.Scheme == "https" {
			single, http1 = c.hosts.advice(host)
		}
		response, err := route.transport(single || repeated, http1 || fellBack).RoundTrip(request)
		if err == nil {
			return response, nil
		}
		switch reached := j.reached(); {
		case ctx.Err() != nil:
			if reached.http2 != nil && !single && !repeated {
				c.hosts.note(host, func(n *hostNote) { n.silent = reached.http2.doubt() })
			}
			return nil, reached.failure(ctx.Err())
		case !fellBack && strings.Contains(err.Error(), "HTTP_1_1_REQUIRED"):
			fellBack = true
			c.hosts.note(host, func(n *hostNote) { n.http1Until = time.Now().Add(http1Time) })
		case !repeated && reached.stale(err):
			repeated = true
		default:
			return nil, reached.failure(err)
		}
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
	// Many servers and signatures know a host only without its scheme's own port.
	request.Host = cmp.Or(r.Header.Get("Host"), strings.TrimSuffix(request.Host, defaultPorts[request.URL.Scheme]))
	if user := request.URL.User; user != nil && r.Header.Get("Authorization") == "" {
		password, _ := user.Password()
		request.Header = request.Header.Clone()
		request.SetBasicAuth(user.Username(), password)
	}
	if len(r.Spellings) > 0 {
		request.Header = respell(request.Header.Clone(), r.Spellings)
	}
	return request, nil
}

var defaultPorts = map[string]string{"http": ":80", "https": ":443"}

func respell(header http.Header, spellings []string) http.Header {
	for _, name := range spellings {
		canonical := http.CanonicalHeaderKey(name)
		values, ok := header[canonical]
		if !ok || name == canonical || canonical == "Host" {
			continue
		}
		delete(header, canonical)
		if header[name] = values; canonical == "User-Agent" {
			header[canonical] = []string{""} // or net/http adds its own
		}
	}
	return header
}

// read returns whatever arrives in time.
func (r Request) read(ctx context.Context, response *http.Response, giveUp func()) Response {
	_, reason, _ := strings.Cut(response.Status, " ")
	answer := Response{Status: response.StatusCode, Reason: strings.TrimSpace(reason), Header: response.Header}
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
	r.inflate(ctx, &answer, limit)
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
