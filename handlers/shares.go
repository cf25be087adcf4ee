package handlers

import (
	"context"
	"sync"

	"github.com/gofiber/fiber/v2"

	"hookline/internal/fair"
)

// Shares is what the requests to one node share. internal/fair has the rules.
type Shares struct {
	cpu, looks, editors              *fair.Turns
	events, batches, others, replies *fair.Pool
}

// NewShares returns shares that nobody uses yet.
func NewShares(cpu *fair.Turns) *Shares {
	return &Shares{
		cpu: cpu, looks: fair.NewTurns(fair.Looks), editors: fair.NewTurns(fair.Editors), replies: fair.NewPool(fair.Replies),
		events: fair.NewPool(fair.EventBodies), batches: fair.NewPool(fair.BatchBodies), others: fair.NewPool(fair.OtherBodies),
	}
}

type sharesKey struct{}

// Attach makes the request use s.
func (s *Shares) Attach(c *fiber.Ctx) { c.Locals(sharesKey{}, s) }

// processShares serve an app that attaches none.
var processShares = sync.OnceValue(func() *Shares { return NewShares(fair.NewTurns(fair.CPU)) })

func sharesOf(c *fiber.Ctx) *Shares {
	if s, ok := c.Locals(sharesKey{}).(*Shares); ok {
		return s
	}
	return processShares()
}

func holder(c *fiber.Ctx) fair.Holder {
	if account := fair.Account(c.UserContext()); account != "" {
		return fair.Holder{Account: account}
	}
	return fair.Holder{Flow: fair.Address(Address(c))}
}

// Compute runs work in a turn of the CPU. It must not query, send or take another
// such turn. The request's deadline does not count, so what has been done is always answered.
func Compute(c *fiber.Ctx, work func() error) error {
	return sharesOf(c).cpu.Run(context.WithoutCancel(c.UserContext()), work)
}

// Look wraps a handler that may read and show megabytes, of which few run at once.
func Look(handle fiber.Handler) fiber.Handler {
	return func(c *fiber.Ctx) error {
		return sharesOf(c).looks.Run(c.UserContext(), func() error { return handle(c) })
	}
}

// Edit runs a part of the editor's work, which may query and compute but not send.
func Edit(c *fiber.Ctx, work func() error) error {
	return sharesOf(c).editors.Run(c.UserContext(), work)
}
