package api

import (
	"cmp"

	"github.com/gofiber/fiber/v2"

	"hookline/dispatcher"
	"hookline/handlers"
	"hookline/internal/input"
	"hookline/models"
	"hookline/orders"
)

// lifecycle holds the handlers of partners, stores and orders.
type lifecycle struct {
	api
	orders *orders.Orders
}

// OrderRoutes returns the route table of partners, stores and orders.
func OrderRoutes(d *dispatcher.Dispatcher, o *orders.Orders) []handlers.Route {
	a := lifecycle{api: api{d: d}, orders: o}
	return []handlers.Route{
		handlers.APIRoute(fiber.MethodPost, "/partners", handlers.Key, a.createPartner),
		handlers.APIRoute(fiber.MethodGet, "/partners", handlers.Key, a.listPartners),
		handlers.APIRoute(fiber.MethodGet, "/partners/:id", handlers.Key, a.showPartner),
		handlers.APIRoute(fiber.MethodPatch, "/partners/:id", handlers.Key, a.updatePartner),
		handlers.APIRoute(fiber.MethodPost, "/partners/:id/rotate-key", handlers.Key, a.rotatePartnerKey),
		handlers.APIRoute(fiber.MethodGet, "/partners/:id/reports", handlers.Key, a.listReports),

		handlers.APIRoute(fiber.MethodGet, "/stores", handlers.Key, a.listStores),
		handlers.APIRoute(fiber.MethodGet, "/stores/:code", handlers.Key, a.showStore),
		handlers.APIRoute(fiber.MethodPut, "/stores/:code", handlers.Key, a.putStore),
		handlers.APIRoute(fiber.MethodDelete, "/stores/:code", handlers.Key, a.deleteStore),
		handlers.APIRoute(fiber.MethodPost, "/stores/:code/close-day", handlers.Key, a.closeDay),

		handlers.APIRoute(fiber.MethodGet, "/orders/:orderId", handlers.Key, a.showOrder),
		handlers.APIRoute(fiber.MethodPost, "/orders/:orderId/cancel", handlers.Key, a.cancelOrder),
	}
}

type orderJSON struct {
	OrderID           string          `json:"orderId"`
	StoreCode         models.Nullable `json:"storeCode"`
	Status            string          `json:"status"`
	FiscalStatus      models.Nullable `json:"fiscalStatus"`
	ReversalStatus    models.Nullable `json:"reversalStatus"`
	KitchenStatus     models.Nullable `json:"kitchenStatus"`
	Timeline          []timelineJSON  `json:"timeline"`
	TimelineTruncated bool            `json:"timelineTruncated"`
}

// timelineJSON is an event, with its origin and executions, or else a report.
type timelineJSON struct {
	Kind       string          `json:"kind"`
	ID         string          `json:"id"`
	Type       string          `json:"type"`
	At         models.Time     `json:"at"`
	Origin     models.Origin   `json:"origin,omitempty"`
	Executions []executionJSON `json:"executions,omitzero"`
	Report     *reportJSON     `json:"report,omitempty"`
}

func showEntry(e *orders.Entry) timelineJSON {
	if r := e.Report; r != nil {
		return timelineJSON{Kind: "report", ID: r.ID, Type: string(r.Type), At: r.ReceivedAt, Report: new(showReport(r))}
	}
	return timelineJSON{
		Kind: "event", ID: e.Event.ID, Type: e.Event.Type, At: e.Event.CreatedAt, Origin: e.Event.Origin,
		Executions: handlers.Each(e.Deliveries, func(d *orders.Delivery) executionJSON { return showExecution(d.Execution) }),
	}
}

func (a lifecycle) showOrder(c *fiber.Ctx) error {
	t, err := a.orders.Timeline(c.UserContext(), handlers.Actor(c), handlers.Param(c, "orderId"))
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusOK, orderJSON{
		OrderID: t.OrderID, StoreCode: models.Nullable(t.Event.StoreCode), Status: t.Status(),
		FiscalStatus: models.Nullable(t.Fiscal().Status()), ReversalStatus: models.Nullable(t.Reversal.Status()), KitchenStatus: models.Nullable(t.Kitchen.Status()),
		Timeline: handlers.Each(t.Entries, showEntry), TimelineTruncated: t.Truncated,
	})
}

func (a lifecycle) cancelOrder(c *fiber.Ctx) error {
	var request struct {
		orders.Cancellation
		SameReason input.Loose `json:"cancellationReason"`
	}
	if err := handlers.Decode(c, &request); err != nil {
		return err
	}
	request.Reason = cmp.Or(request.Reason, string(request.SameReason))
	event, err := a.orders.Cancel(c.UserContext(), handlers.Actor(c), handlers.Param(c, "orderId"), request.Cancellation)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusAccepted, acceptedJSON{ID: event.ID})
}
