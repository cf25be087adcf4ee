package api

import (
	"encoding/json"

	"github.com/gofiber/fiber/v2"
	"github.com/tidwall/gjson"

	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
	"hookline/orders"
)

type partnerJSON struct {
	ID      string              `json:"id"`
	Name    string              `json:"name"`
	Reports []models.ReportKind `json:"reports"`
	JWT     *models.PartnerJWT  `json:"jwt"`
	Enabled bool                `json:"enabled"`
	// APIKey is given on create and on rotate only.
	APIKey        string      `json:"apiKey,omitempty"`
	KeyHint       string      `json:"keyHint"`
	OverlapEndsAt models.Time `json:"overlapEndsAt"`
	CreatedAt     models.Time `json:"createdAt"`
	UpdatedAt     models.Time `json:"updatedAt"`
}

type reportJSON struct {
	ID              string               `json:"id"`
	PartnerID       string               `json:"partnerId"`
	Kind            models.ReportKind    `json:"kind"`
	OrderID         models.Nullable      `json:"orderId"`
	EventID         models.Nullable      `json:"eventId"`
	EventType       models.Nullable      `json:"eventType"`
	ProviderEventID models.Nullable      `json:"providerEventId"`
	Outcome         models.ReportOutcome `json:"outcome"`
	Code            models.Nullable      `json:"code"`
	Reason          models.Nullable      `json:"reason"`
	EmittedEventID  models.Nullable      `json:"emittedEventId"`
	Duplicates      int                  `json:"duplicates"`
	OccurredAt      models.Time          `json:"occurredAt"`
	ReceivedAt      models.Time          `json:"receivedAt"`
	BodyExcerpt     string               `json:"bodyExcerpt"`
}

func showPartner(p *models.Partner) partnerJSON {
	shown := partnerJSON{
		ID: p.ID, Name: p.Name, Reports: p.Reports(), Enabled: p.Enabled,
		KeyHint: p.KeyHint, OverlapEndsAt: p.OverlapEndsAt, CreatedAt: p.CreatedAt, UpdatedAt: p.UpdatedAt,
	}
	if p.JWT.Issuer != "" {
		shown.JWT = &p.JWT
	}
	return shown
}

func showPartnerWithKey(p *models.Partner, key string) partnerJSON {
	shown := showPartner(p)
	shown.APIKey = key
	return shown
}

func showReport(r *models.Report) reportJSON {
	return reportJSON{
		ID: r.ID, PartnerID: r.PartnerID, Kind: r.Kind, OrderID: models.Nullable(r.OrderID), EventID: models.Nullable(r.ExecutionID),
		EventType: models.Nullable(r.Type), ProviderEventID: models.Nullable(r.ProviderEventID), Outcome: r.Outcome,
		Code: models.Nullable(r.Code), Reason: models.Nullable(r.Reason), EmittedEventID: models.Nullable(r.EmittedEventID),
		Duplicates: r.Repeats, OccurredAt: r.OccurredAt, ReceivedAt: r.ReceivedAt, BodyExcerpt: string(r.Excerpt),
	}
}

func readPartnerEdit(c *fiber.Ctx) (orders.PartnerEdit, error) {
	var request struct {
		orders.PartnerEdit
		// What only a read gives is taken and ignored, so that a partner can be written back.
		ID            json.RawMessage `json:"id"`
		KeyHint       json.RawMessage `json:"keyHint"`
		OverlapEndsAt json.RawMessage `json:"overlapEndsAt"`
		CreatedAt     json.RawMessage `json:"createdAt"`
		UpdatedAt     json.RawMessage `json:"updatedAt"`
	}
	err := handlers.Parse(c, input.MaxEvent, 0, func(body []byte) error {
		err := input.UnmarshalStrict(body, &request)
		if gjson.GetBytes(body, "jwt").Raw == "null" {
			request.JWT = &models.PartnerJWT{}
		}
		return err
	})
	return request.PartnerEdit, err
}

func (a lifecycle) createPartner(c *fiber.Ctx) error {
	edit, err := readPartnerEdit(c)
	if err != nil {
		return err
	}
	partner, key, err := a.orders.CreatePartner(c.UserContext(), handlers.Actor(c), edit)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusCreated, showPartnerWithKey(partner, key))
}

func (a lifecycle) listPartners(c *fiber.Ctx) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	list, err := a.read(c).Partners(scope(c), page)
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, showPartner)
}

func (a lifecycle) showPartner(c *fiber.Ctx) error {
	partner, err := a.read(c).Partner(scope(c), handlers.Param(c, "id"))
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusOK, showPartner(partner))
}

func (a lifecycle) updatePartner(c *fiber.Ctx) error {
	edit, err := readPartnerEdit(c)
	if err != nil {
		return err
	}
	partner, err := a.orders.UpdatePartner(c.UserContext(), handlers.Actor(c), handlers.Param(c, "id"), edit)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusOK, showPartner(partner))
}

func (a lifecycle) rotatePartnerKey(c *fiber.Ctx) error {
	request := struct {
		OverlapSeconds int `json:"overlapSeconds"`
	}{orders.DefaultKeyOverlapSeconds}
	if err := handlers.DecodeOptions(c, &request); err != nil {
		return err
	}
	partner, key, err := a.orders.RotatePartnerKey(c.UserContext(), handlers.Actor(c), handlers.Param(c, "id"), request.OverlapSeconds)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusOK, showPartnerWithKey(partner, key))
}

func (a lifecycle) listReports(c *fiber.Ctx) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	refused := handlers.Label(c, "refused")
	if refused != "" && refused != "true" && refused != "false" {
		return problem.Invalid("refused", "refused must be true or false.")
	}
	partner, err := a.read(c).Partner(scope(c), handlers.Param(c, "id"))
	if err != nil {
		return err
	}
	list, err := a.read(c).PartnerReportsOfType(partner, refused == "true", models.ReportType(handlers.EventType(c)), page)
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, showReport)
}
