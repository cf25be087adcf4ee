package handlers

import (
	"github.com/gofiber/fiber/v2"

	"hookline/models"
)

// ExecutionFilter reads the filters of a list of executions, which the API and the pages name alike.
func ExecutionFilter(c *fiber.Ctx, window models.Window) models.ExecutionFilter {
	return models.ExecutionFilter{
		FlowID: Query(c, "flowId"), SourceEventID: Query(c, "sourceEventId"), EntityID: Query(c, "entityId"),
		Status: models.Status(Label(c, "status")), EventType: Label(c, "eventType"), StoreCode: Label(c, "storeCode"),
		Window: window,
	}
}
