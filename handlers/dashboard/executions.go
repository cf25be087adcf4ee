package dashboard

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/models"
	"hookline/views"
)

// executionNames reads the names that views.ExecutionTable shows.
func (p *pages) executionNames(c *fiber.Ctx, executions []models.Execution) (views.Names, error) {
	return p.names(c, handlers.Each(executions, func(e *models.Execution) string { return e.FlowID }), nil)
}
