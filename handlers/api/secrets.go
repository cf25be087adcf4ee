package api

import (
	"github.com/gofiber/fiber/v2"

	"hookline/flows"
	"hookline/handlers"
)

func (a api) listSecrets(c *fiber.Ctx) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	list, err := a.flows.Secrets(c.UserContext(), handlers.Actor(c), page)
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, func(s *flows.Secret) *flows.Secret { return s })
}

func (a api) putSecret(c *fiber.Ctx) error {
	var request struct {
		Value string `json:"value"`
	}
	if err := handlers.Decode(c, &request); err != nil {
		return err
	}
	secret, created, err := a.flows.PutSecret(c.UserContext(), handlers.Actor(c), handlers.CodeParam(c, "name"), request.Value)
	if err != nil {
		return err
	}
	if created {
		return handlers.Answer(c, fiber.StatusCreated, secret)
	}
	return handlers.Answer(c, fiber.StatusOK, secret)
}

func (a api) deleteSecret(c *fiber.Ctx) error {
	if err := a.flows.DeleteSecret(c.UserContext(), handlers.Actor(c), handlers.CodeParam(c, "name")); err != nil {
		return err
	}
	return handlers.NoContent(c)
}
