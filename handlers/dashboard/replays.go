package dashboard

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/models"
	"hookline/views"
)

func (p *pages) replayRoutes() []handlers.Route {
	return []handlers.Route{
		get("/replays", handlers.SignedIn, p.replays),
		get("/replays/:id", handlers.SignedIn, p.replayProgress),
	}
}

func (p *pages) replays(c *fiber.Ctx) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	list, err := p.read(c).Replays(handlers.Actor(c).View(), page)
	if err != nil {
		return err
	}
	names, err := p.replayNames(c, list.Rows...)
	if err != nil {
		return err
	}
	return Render(c, views.Replays(list, names))
}

func (p *pages) replayProgress(c *fiber.Ctx) error {
	replay, err := p.read(c).Replay(handlers.Actor(c).Scope(), handlers.Param(c, "id"))
	if err != nil {
		return err
	}
	names, err := p.replayNames(c, *replay)
	if err != nil {
		return err
	}
	return Render(c, views.ReplayProgress(replay, names))
}

func (p *pages) replayNames(c *fiber.Ctx, replays ...models.Replay) (views.Names, error) {
	return p.names(c, handlers.Each(replays, (*models.Replay).FlowID), handlers.Each(replays, func(r *models.Replay) string { return r.AccountID }))
}
