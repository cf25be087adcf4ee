package dashboard

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/views"
)

func (p *pages) profileRoutes() []handlers.Route {
	return []handlers.Route{
		get("/profile", handlers.SignedIn, blank(p.profile)),
		post("/profile", handlers.SignedIn, p.changePassword),
		post("/sessions/end-others", handlers.SignedIn, p.endOtherSessions),
		post("/sessions/:id/end", handlers.SignedIn, p.endSession),
	}
}

func (p *pages) profile(c *fiber.Ctx, f views.Form) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	visit := visitOf(c)
	sessions, err := p.read(c).Sessions(visit.User.ID, p.d.Now(), page)
	if err != nil {
		return err
	}
	return Render(c, views.Profile(f, sessions, visit.Session.ID))
}

func (p *pages) changePassword(c *fiber.Ctx) error {
	form := posted(c)
	if err := p.people.ChangePassword(c.UserContext(), visitOf(c), form.Get("currentPassword"), form.Get("password")); err != nil {
		return refuse(c, err, p.profile)
	}
	return redirect(c, "/profile", "Password changed. You are signed out everywhere else.")
}

func (p *pages) endSession(c *fiber.Ctx) error {
	if err := p.people.EndSession(c.UserContext(), visitOf(c), handlers.Param(c, "id")); err != nil {
		return err
	}
	return redirect(c, "/profile", "That browser is signed out.")
}

func (p *pages) endOtherSessions(c *fiber.Ctx) error {
	if err := p.people.EndOtherSessions(c.UserContext(), visitOf(c)); err != nil {
		return err
	}
	return redirect(c, "/profile", "You are signed out everywhere else.")
}
