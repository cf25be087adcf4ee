package api

import (
	"encoding/json"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/models"
	"hookline/orders"
)

type storeJSON struct {
	Code                string          `json:"code"`
	Name                string          `json:"name"`
	Timezone            string          `json:"timezone"`
	ClosesAt            string          `json:"closesAt"`
	Vendor              models.Nullable `json:"vendor"`
	FiscalConfig        json.RawMessage `json:"fiscalConfig"`
	NextBusinessDayDate string          `json:"nextBusinessDayDate"`
	NextCloseAt         models.Time     `json:"nextCloseAt"`
	CreatedAt           models.Time     `json:"createdAt"`
	UpdatedAt           models.Time     `json:"updatedAt"`
}

func showStore(s *models.Store) storeJSON {
	shown := storeJSON{
		Code: s.Code, Name: s.Name, Timezone: s.Timezone, ClosesAt: s.ClosesAt, Vendor: models.Nullable(s.Vendor),
		NextBusinessDayDate: s.NextDate, NextCloseAt: s.NextCloseAt, CreatedAt: s.CreatedAt, UpdatedAt: s.UpdatedAt,
	}
	if len(s.FiscalConfig) > 0 {
		shown.FiscalConfig = s.FiscalConfig
	}
	return shown
}

func (a lifecycle) listStores(c *fiber.Ctx) error {
	page, err := handlers.Page(c)
	if err != nil {
		return err
	}
	list, err := a.read(c).Stores(scope(c), page)
	if err != nil {
		return err
	}
	return handlers.AnswerList(c, list, showStore)
}

func (a lifecycle) showStore(c *fiber.Ctx) error {
	store, err := a.orders.Store(c.UserContext(), handlers.Actor(c), handlers.CodeParam(c, "code"))
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusOK, showStore(store))
}

func (a lifecycle) putStore(c *fiber.Ctx) error {
	var request struct {
		orders.StoreDraft
		// What only a read gives is taken and ignored, so that a store can be written back.
		Code                json.RawMessage `json:"code"`
		NextBusinessDayDate json.RawMessage `json:"nextBusinessDayDate"`
		NextCloseAt         json.RawMessage `json:"nextCloseAt"`
		CreatedAt           json.RawMessage `json:"createdAt"`
		UpdatedAt           json.RawMessage `json:"updatedAt"`
	}
	if err := handlers.DecodeOptions(c, &request); err != nil {
		return err
	}
	store, created, err := a.orders.PutStore(c.UserContext(), handlers.Actor(c), handlers.CodeParam(c, "code"), request.StoreDraft)
	if err != nil {
		return err
	}
	if created {
		return handlers.Answer(c, fiber.StatusCreated, showStore(store))
	}
	return handlers.Answer(c, fiber.StatusOK, showStore(store))
}

func (a lifecycle) deleteStore(c *fiber.Ctx) error {
	if err := a.orders.DeleteStore(c.UserContext(), handlers.Actor(c), handlers.CodeParam(c, "code")); err != nil {
		return err
	}
	return handlers.NoContent(c)
}

func (a lifecycle) closeDay(c *fiber.Ctx) error {
	var request struct {
		BusinessDayDate string `json:"businessDayDate"`
	}
	if err := handlers.Decode(c, &request); err != nil {
		return err
	}
	store, closed, err := a.orders.CloseDay(c.UserContext(), handlers.Actor(c), handlers.CodeParam(c, "code"), request.BusinessDayDate)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusAccepted, struct {
		acceptedJSON
		orders.DayClosed
	}{acceptedJSON{ID: closed.EventID}, orders.DescribeDay(store, closed)})
}
