package handlers

import (
	"cmp"

	"github.com/gofiber/fiber/v2"

	"hookline/models"
)

// ExecutionFilter reads the filters of a list of executions, which the API and the pages name alike.
func ExecutionFilter(c *fiber.Ctx, window models.Window) models.ExecutionFilter {
	return models.ExecutionFilter{
		FlowID: Query(c, "flowId"), SourceEventID: Query(c, "sourceEventId"), EntityID: Query(c, "entityId"),
		Status: models.Status(Label(c, "status")), EventType: EventType(c), StoreCode: Label(c, "storeCode"),
		ErrorCode: models.ErrorCode(Label(c, "errorCode")), Window: window,
	}
}

// EventType reads that filter, under either of its names.
func EventType(c *fiber.Ctx) string { return cmp.Or(Label(c, "eventType"), Label(c, "type")) }
