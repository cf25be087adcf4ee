package api

import (
	"cmp"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/problem"
	"hookline/models"
)

type revisionJSON struct {
	Revision  int               `json:"revision"`
	Author    string            `json:"author"`
	CreatedAt models.Time       `json:"createdAt"`
	Flow      models.FlowConfig `json:"flow"`
}

func (a api) listRevisions(c *fiber.Ctx) error {
	page, err := models.ParsePage(c.Query("limit"), "")
	if err != nil {
		return err
	}
	flow, err := a.read(c).Flow(scope(c), handlers.Param(c, "id"))
	if err != nil {
		return err
	}
	newest, err := strconv.Atoi(cmp.Or(handlers.Query(c, "cursor"), strconv.Itoa(flow.Revision)))
	if err != nil {
		return problem.Invalid("cursor", "cursor must be the nextCursor of an earlier page.")
	}
	list, err := a.read(c).Revisions(flow.ID, newest, cmp.Or(page.Limit, models.DefaultLimit))
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, func(r *models.FlowRevision) revisionJSON {
		return revisionJSON{Revision: r.Revision, Author: r.Author, CreatedAt: r.CreatedAt, Flow: r.Config}
	})
}

func (a api) restoreRevision(c *fiber.Ctx) error {
	revision, err := strconv.Atoi(handlers.Param(c, "revision"))
	if err != nil {
		return problem.NotFound("revision")
	}
	flow, err := a.flows.Restore(c.UserContext(), handlers.Actor(c), handlers.Param(c, "id"), revision)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusOK, showFlow(flow))
}
