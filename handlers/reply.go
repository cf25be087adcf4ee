package handlers

import (
	"bytes"
	"context"

	"github.com/gofiber/fiber/v2"

	"hookline/internal/fair"
)

// Reply runs a handler, and counts a large answer against its account until the
// client has taken it. So clients that read slowly hold only their own share.
func Reply(c *fiber.Ctx, handle fiber.Handler) error {
	size, err := replySize(c, handle)
	if size <= fair.SmallReply {
		return err
	}
	hold := sharesOf(c).replies.Hold(holder(c))
	for !hold.Resize(size) {
		hold.Release()
		if c.Method() != fiber.MethodGet {
			// What has been done is answered, even if no room comes.
			_ = awaitRoom(hold, size)
			break
		}
		// Reading again costs less than any number of answers waiting in memory.
		c.Response().ResetBody()
		c.Response().Header.Del(fiber.HeaderContentDisposition)
		if err := awaitRoom(hold, size); err != nil {
			return err
		}
		cancel := renewDeadline(c)
		size, err = replySize(c, handle)
		if cancel(); err != nil {
			hold.Release()
			return err
		}
	}
	body := c.Response().Body()
	if own := c.Response().SwapBody(nil); len(own) == len(body) {
		body = own // the response's own buffer, which it would otherwise use again
	}
	c.Response().SetBodyStream(&heldReply{Reader: bytes.NewReader(body), hold: hold}, len(body))
	return nil
}

// replySize is 0 after an error, and for a stream, which holds a page at a time.
func replySize(c *fiber.Ctx, handle fiber.Handler) (int, error) {
	if err := handle(c); err != nil || c.Response().IsBodyStream() || c.Method() == fiber.MethodHead {
		return 0, err
	}
	return len(c.Response().Body()), nil
}

// heldReply is closed by the server once it is written, or the connection is lost.
type heldReply struct {
	*bytes.Reader
	hold *fair.Hold
}

func (r *heldReply) Close() error {
	r.hold.Release()
	return nil
}

// renewDeadline keeps a wait from using up the time of the work that follows.
func renewDeadline(c *fiber.Ctx) context.CancelFunc {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(c.UserContext()), WorkTimeout)
	c.SetUserContext(ctx)
	return cancel
}
