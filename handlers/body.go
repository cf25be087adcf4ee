package handlers

import (
	"bytes"
	"context"
	"io"
	"net"
	"time"

	"github.com/gofiber/fiber/v2"
	"golang.org/x/sync/semaphore"

	"hookline/internal/input"
	"hookline/internal/problem"
)

const (
	// ReadTimeout is how long a request's head and first bytes may take, unless the
	// server is given another. A longer body earns more time as it arrives, at
	// slowestRate bytes a second.
	ReadTimeout = 10 * time.Second
	slowestRate = 32 << 10
	// WorkTimeout bounds a request's queries, from when its body has arrived.
	WorkTimeout = 30 * time.Second

	// A plain body up to smallBody is read freely. Larger and compressed ones share
	// bodyBudget bytes from when they are read until they are answered.
	smallBody  = 16 << 10
	bodyBudget = 2 * input.MaxBatch
	budgetWait = 5 * time.Second
)

var budget = semaphore.NewWeighted(bodyBudget)

// bodyUse is what a request's body has taken.
type bodyUse struct {
	held     int64
	finished bool
	cancel   context.CancelFunc
}

type bodyKey struct{}

// Body returns the request's body as UTF-8, whatever its encoding, and refuses
// one of more than limit bytes. Bodies are streamed, so this is the only way to read one.
func Body(c *fiber.Ctx, limit int) ([]byte, error) {
	use := &bodyUse{}
	c.Locals(bodyKey{}, use)
	header := &c.Request().Header
	body := &pacedBody{Reader: c.Context().RequestBodyStream(), conn: c.Context().Conn(), length: header.ContentLength()}
	if body.Reader == nil {
		body.Reader = bytes.NewReader(c.BodyRaw())
	}
	encoding := string(header.ContentEncoding())
	if need := body.need(encoding, limit); need > smallBody {
		ctx, cancel := context.WithTimeout(c.UserContext(), budgetWait)
		defer cancel()
		if budget.Acquire(ctx, int64(need)) != nil {
			return nil, problem.Unavailable("Hookline is reading as many large requests as it can hold (%d MiB). Send this again.", bodyBudget>>20)
		}
		use.held = int64(need)
	}
	body.deadline = time.Now().Add(c.App().Server().ReadTimeout)
	text, err := input.Read(body, string(header.ContentType()), encoding, limit)
	use.finished = body.ended
	if body.paced() {
		// A slow upload must not use up the time of the work that follows.
		var ctx context.Context
		ctx, use.cancel = context.WithTimeout(context.WithoutCancel(c.UserContext()), WorkTimeout)
		c.SetUserContext(ctx)
	}
	if spare := use.held - int64(len(text)); spare > 0 {
		budget.Release(spare)
		use.held -= spare
	}
	return text, err
}

// FinishBody gives back what Body took, and reports whether part of the request
// may still be on its way, which leaves the connection unfit for another.
func FinishBody(c *fiber.Ctx) (unread bool) {
	use, ok := c.Locals(bodyKey{}).(*bodyUse)
	if !ok {
		length := c.Request().Header.ContentLength()
		return length > 0 || length == chunked
	}
	if use.held > 0 {
		budget.Release(use.held)
	}
	if use.cancel != nil {
		use.cancel()
	}
	return !use.finished
}

// chunked is fasthttp's length for a body that declares none.
const chunked = -1

// pacedBody reads a body that must keep arriving.
type pacedBody struct {
	io.Reader
	conn     net.Conn
	length   int
	deadline time.Time
	read     int
	ended    bool
}

// paced reports whether the body is long enough to earn more time as it arrives.
func (b *pacedBody) paced() bool { return b.length > smallBody || b.length == chunked }

// need is how many bytes reading may take: a compressed body may reach the limit.
func (b *pacedBody) need(encoding string, limit int) int {
	switch {
	case b.length > limit:
		return 0 // refused unread
	case b.length == chunked || encoding != "":
		return limit
	case b.length <= 0:
		return 0
	}
	first := make([]byte, 1)
	n, _ := io.ReadFull(b.Reader, first) // an error comes again at the next read
	b.Reader = io.MultiReader(bytes.NewReader(first[:n]), b.Reader)
	if first[0] == 0x1f { // gzip's first byte, and no text's
		return limit
	}
	return b.length
}

// Len lets input.Read size its buffer, and refuse a long body unread.
func (b *pacedBody) Len() int { return max(b.length, 0) }

func (b *pacedBody) Read(p []byte) (int, error) {
	if b.paced() {
		if err := b.conn.SetReadDeadline(b.deadline); err != nil {
			return 0, err
		}
	}
	n, err := b.Reader.Read(p)
	b.deadline = b.deadline.Add(time.Duration(n) * time.Second / slowestRate)
	b.read += n
	if err == io.EOF && b.read < b.length {
		// The stream does not tell a client that hung up from one that has finished.
		return n, io.ErrUnexpectedEOF
	}
	b.ended = err == io.EOF
	return n, err
}
