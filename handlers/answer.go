package handlers

import (
	"github.com/gofiber/fiber/v2"

	"hookline/models"
)

// Answer writes a JSON answer. Raw event data inside it keeps its bytes.
func Answer(c *fiber.Ctx, status int, body any) error {
	encoded, err := models.Marshal(body)
	if err != nil {
		return err
	}
	c.Status(status).Response().Header.SetContentType(fiber.MIMEApplicationJSON)
	return c.Send(encoded)
}

// NoContent answers 204.
func NoContent(c *fiber.Ctx) error {
	c.Status(fiber.StatusNoContent)
	return nil
}

// AnswerList writes a page of a list, with each row as show gives it.
func AnswerList[T, J any](c *fiber.Ctx, list models.List[T], show func(*T) J) error {
	page := struct {
		Data       []J             `json:"data"`
		NextCursor models.Nullable `json:"nextCursor"`
	}{Data: Each(list.Rows, show), NextCursor: models.Nullable(list.NextCursor)}
	return Answer(c, fiber.StatusOK, page)
}

// Each shows every row. The result is never nil, so JSON has [] and not null.
func Each[T, J any](rows []T, show func(*T) J) []J {
	shown := make([]J, len(rows))
	for i := range rows {
		shown[i] = show(&rows[i])
	}
	return shown
}
