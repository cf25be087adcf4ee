package dashboard

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/views"
)

func (p *pages) keyRoutes() []handlers.Route {
	return []handlers.Route{
		get("/api-keys", handlers.Changer, p.inAccount(blank(p.keys))),
		post("/api-keys", handlers.Changer, p.createKey),
		post("/api-keys/:id/revoke", handlers.Changer, p.revokeKey),
	}
}

func (p *pages) keys(c *fiber.Ctx, f views.Form) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	list, err := p.read(c).APIKeys(handlers.Actor(c).View(), page)
	if err != nil {
		return err
	}
	return Render(c, views.APIKeys(list, f))
}

func (p *pages) createKey(c *fiber.Ctx) error {
	_, text, err := p.people.CreateKey(c.UserContext(), handlers.Actor(c), posted(c).Get("name"))
	if err != nil {
		return refuse(c, err, p.keys)
	}
	return showOnce(c, "/api-keys", "Here is the new key. Copy it now: it is not shown again.", text)
}

func (p *pages) revokeKey(c *fiber.Ctx) error {
	if err := p.people.RevokeKey(c.UserContext(), handlers.Actor(c), handlers.Param(c, "id")); err != nil {
		return err
	}
	return redirect(c, "/api-keys", "Key revoked. Requests with it are refused from now on.")
}
