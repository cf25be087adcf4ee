package handlers

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/internal/input"
	"hookline/internal/problem"
)

const (
	// ReadTimeout is how long a request's head and first bytes may take, unless the
	// server is given another. A longer body may fall that far behind slowestRate
	// bytes a second.
	ReadTimeout = 10 * time.Second
	slowestRate = 32 << 10
	// WorkTimeout bounds a request's queries, from when its body has arrived.
	WorkTimeout = 30 * time.Second

	// chunked is fasthttp's length for a body that declares none.
	chunked = -1
	// gzipMark is gzip's first byte, and no text's.
	gzipMark = 0x1f
)

type bodyKey struct{}

// Body returns the request's body as UTF-8, whatever its encoding, and refuses
// one of more than limit bytes. Bodies are streamed, so this is the only way to read one.
func Body(c *fiber.Ctx, limit int) ([]byte, error) {
	header := &c.Request().Header
	encoding, patience := string(header.ContentEncoding()), c.App().Server().ReadTimeout
	body := &pacedBody{
		source: c.Context().RequestBodyStream(), conn: c.Context().Conn(), length: header.ContentLength(), limit: limit,
		compressed: encoding != "", patience: patience, deadline: time.Now().Add(patience),
	}
	if body.source == nil {
		body.source = bytes.NewReader(c.BodyRaw())
	}
	c.Locals(bodyKey{}, body)
	text, err := input.Read(body, string(header.ContentType()), encoding, limit)
	body.room.shrink(len(text))
	if body.paced() {
		// A slow upload must not use up the time of the work that follows.
		var ctx context.Context
		ctx, body.cancel = context.WithTimeout(context.WithoutCancel(c.UserContext()), WorkTimeout)
		c.SetUserContext(ctx)
	}
	return text, err
}

// FinishBody gives back what Body took, and reports whether part of the request
// may still be on its way, which leaves the connection unfit for another.
func FinishBody(c *fiber.Ctx) (unread bool) {
	body, ok := c.Locals(bodyKey{}).(*pacedBody)
	if !ok {
		length := c.Request().Header.ContentLength()
		return length > 0 || length == chunked
	}
	body.room.release()
	if body.cancel != nil {
		body.cancel()
	}
	return !body.ended
}

// pacedBody reads a body that must keep arriving, and must find room in memory.
type pacedBody struct {
	source              io.Reader
	conn                net.Conn
	length, limit, read int
	compressed, ended   bool
	patience            time.Duration
	deadline            time.Time
	room                room
	cancel              context.CancelFunc
}

// paced reports whether the body is long enough to earn more time as it arrives.
func (b *pacedBody) paced() bool { return b.length > smallBody || b.length == chunked }

// Len lets input.Read size its buffer, and refuse a long body unread.
func (b *pacedBody) Len() int { return max(b.length, 0) }

func (b *pacedBody) Read(p []byte) (int, error) {
	if b.paced() {
		if err := b.conn.SetReadDeadline(b.deadline); err != nil {
			return 0, err
		}
	}
	n, err := b.source.Read(p)
	b.compressed = b.compressed || b.read == 0 && n > 0 && p[0] == gzipMark
	b.read += n
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, problem.New(http.StatusRequestTimeout, "request_timeout",
			"The body came too slowly: it may fall at most %s behind a pace of %d KiB a second.", b.patience, slowestRate>>10)
	case err == io.EOF && b.read < b.length:
		// The stream does not tell a client that hung up from one that has finished.
		return n, io.ErrUnexpectedEOF
	}
	b.ended = err == io.EOF
	arrived := time.Now()
	if refusal := b.makeRoom(); refusal != nil {
		return n, refusal
	}
	// Time cannot be saved up, or a fast start would pay for minutes of trickling.
	// The wait for room is not the client's fault.
	left := min(b.deadline.Sub(arrived)+time.Duration(n)*time.Second/slowestRate, b.patience)
	b.deadline = time.Now().Add(left)
	return n, err
}

// makeRoom covers what has arrived, and at the end what it may inflate to.
func (b *pacedBody) makeRoom() error {
	switch {
	case b.ended && b.compressed:
		return b.room.reserve(b.limit)
	case b.room.grow(b.read):
		return nil
	case b.compressed || b.length == chunked:
		return b.room.reserve(b.limit)
	}
	return b.room.reserve(b.length)
}
