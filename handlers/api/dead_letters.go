package api

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/models"
)

type deadLetterJSON struct {
	ExecutionID    string           `json:"executionId"`
	FlowID         string           `json:"flowId"`
	StepID         models.Nullable  `json:"stepId"`
	SourceEventID  string           `json:"sourceEventId"`
	EventType      string           `json:"eventType"`
	EntityID       models.Nullable  `json:"entityId"`
	AttemptCount   int              `json:"attemptCount"`
	ErrorCode      models.ErrorCode `json:"errorCode"`
	Error          string           `json:"error"`
	ResponseStatus *int             `json:"responseStatus"`
	FailedAt       models.Time      `json:"failedAt"`
}

func (a api) listDeadLetters(c *fiber.Ctx) error {
	page, window, err := listQuery(c)
	if err != nil {
		return err
	}
	list, err := a.read(c).DeadLettersAbout(scope(c), models.DeadLetterFilter{
		FlowID: handlers.Query(c, "flowId"), ErrorCode: models.ErrorCode(handlers.Label(c, "errorCode")), Window: window,
	}, models.About{
		EventType: handlers.EventType(c), SourceEventID: handlers.Query(c, "sourceEventId"),
		EntityID: handlers.Query(c, "entityId"), StoreCode: handlers.Label(c, "storeCode"),
	}, page)
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, func(d *models.DeadLetter) deadLetterJSON {
		return deadLetterJSON{
			ExecutionID: d.ExecutionID, FlowID: d.FlowID, SourceEventID: d.EventID, EventType: d.EventType, EntityID: models.Nullable(d.EntityID),
			AttemptCount: d.AttemptCount, ErrorCode: d.ErrorCode, Error: d.Error, ResponseStatus: optional(d.ResponseStatus), FailedAt: d.FailedAt,
			StepID: models.Nullable(d.StepID),
		}
	})
}

func (a api) dismissDeadLetter(c *fiber.Ctx) error {
	if err := a.d.Dismiss(c.UserContext(), handlers.Actor(c), handlers.Param(c, "executionId")); err != nil {
		return err
	}
	return handlers.NoContent(c)
}
