package api

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/models"
)

type keyJSON struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	Hint string `json:"hint"`
	// APIKey is given on create only.
	APIKey    string      `json:"apiKey,omitempty"`
	CreatedAt models.Time `json:"createdAt"`
	RevokedAt models.Time `json:"revokedAt"`
}

func showKey(k *models.APIKey) keyJSON {
	return keyJSON{ID: k.ID, Name: k.Name, Hint: k.Hint, CreatedAt: k.CreatedAt, RevokedAt: k.RevokedAt}
}

func (a api) listKeys(c *fiber.Ctx) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	list, err := a.read(c).APIKeys(scope(c), page)
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, showKey)
}

func (a api) createKey(c *fiber.Ctx) error {
	var request struct {
		Name string `json:"name"`
	}
	if err := handlers.Decode(c, &request); err != nil {
		return err
	}
	key, text, err := a.people.CreateKey(c.UserContext(), handlers.Actor(c), request.Name)
	if err != nil {
		return err
	}
	shown := showKey(key)
	shown.APIKey = text
	return handlers.Answer(c, fiber.StatusCreated, shown)
}

func (a api) revokeKey(c *fiber.Ctx) error {
	if err := a.people.RevokeKey(c.UserContext(), handlers.Actor(c), handlers.Param(c, "id")); err != nil {
		return err
	}
	return handlers.NoContent(c)
}
