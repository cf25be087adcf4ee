package api

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/input"
	"hookline/models"
)

type replayJSON struct {
	ID        string              `json:"id"`
	Action    models.ReplayAction `json:"action"`
	Status    models.ReplayStatus `json:"status"`
	Total     int                 `json:"total"`
	Done      int                 `json:"done"`
	Skipped   int                 `json:"skipped"`
	CreatedAt models.Time         `json:"createdAt"`
}

func answerReplay(c *fiber.Ctx, status int, r *models.Replay) error {
	return handlers.Answer(c, status, replayJSON{
		ID: r.ID, Action: r.Action, Status: r.Status, Total: r.Total, Done: r.Done, Skipped: r.Skipped, CreatedAt: r.CreatedAt,
	})
}

func (a api) replayDeadLetters(c *fiber.Ctx) error {
	var request struct {
		FlowID    string `json:"flowId"`
		ErrorCode string `json:"errorCode"`
		StartTime string `json:"startTime"`
		EndTime   string `json:"endTime"`
	}
	if err := handlers.DecodeOptions(c, &request); err != nil {
		return err
	}
	window, err := handlers.Window(request.StartTime, request.EndTime, nil)
	if err != nil {
		return err
	}
	replay, err := a.d.ResolveDeadLetters(c.UserContext(), handlers.Actor(c), models.ActionReplay, models.DeadLetterFilter{
		FlowID: input.ID(request.FlowID), ErrorCode: models.ErrorCode(input.Trim(request.ErrorCode)), Window: window,
	})
	if err != nil {
		return err
	}
	return answerReplay(c, fiber.StatusAccepted, replay)
}

func (a api) replayWindow(c *fiber.Ctx) error {
	var request struct {
		StartTime   string   `json:"startTime"`
		EndTime     string   `json:"endTime"`
		EventTypes  []string `json:"eventTypes"`
		OnlyMissing bool     `json:"onlyMissing"`
	}
	if err := handlers.DecodeOptions(c, &request); err != nil {
		return err
	}
	window, err := handlers.Window(request.StartTime, request.EndTime, nil)
	if err != nil {
		return err
	}
	replay, err := a.d.ReplayWindow(c.UserContext(), handlers.Actor(c), models.WindowFilter{
		FlowID: handlers.Param(c, "id"), Window: window, OnlyMissing: request.OnlyMissing,
		EventTypes: handlers.Each(request.EventTypes, func(t *string) string { return input.Trim(*t) }),
	})
	if err != nil {
		return err
	}
	return answerReplay(c, fiber.StatusAccepted, replay)
}

func (a api) showReplay(c *fiber.Ctx) error {
	replay, err := a.read(c).Replay(scope(c), handlers.Param(c, "id"))
	if err != nil {
		return err
	}
	return answerReplay(c, fiber.StatusOK, replay)
}
