package web

import (
	"context"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
)

const readyTimeout = 2 * time.Second

type healthJSON struct {
	Status string `json:"status"`
}

func (a *App) healthRoutes() []handlers.Route {
	live := func(c *fiber.Ctx) error { return handlers.Answer(c, fiber.StatusOK, healthJSON{Status: "ok"}) }
	ready := func(c *fiber.Ctx) error {
		ctx, cancel := context.WithTimeout(c.UserContext(), readyTimeout)
		defer cancel()
		if err := a.Dispatcher.DB.Ping(ctx); err != nil {
			a.Dispatcher.Logger.Error("the database does not answer", "error", err)
			return errDatabaseAway
		}
		return live(c)
	}
	return []handlers.Route{
		{Method: fiber.MethodGet, Path: "/healthz", Access: handlers.Public, Handle: live},
		{Method: fiber.MethodGet, Path: "/readyz", Access: handlers.Public, Handle: ready},
	}
}
