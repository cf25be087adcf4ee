package web

import (
	"github.com/gofiber/fiber/v2"

	"hookline/internal/problem"
)

func (a *App) mountDashboard() {}

func (a *App) pageError(c *fiber.Ctx, refusal *problem.Error) error {
	return c.Status(refusal.Status).SendString(refusal.Message)
}
