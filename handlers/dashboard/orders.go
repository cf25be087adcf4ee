package dashboard

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
	"hookline/orders"
	"hookline/views"
)

func (p *pages) orderRoutes() []handlers.Route {
	return []handlers.Route{
		get("/orders", handlers.SignedIn, p.listOrders),
		get("/orders/:orderId", handlers.SignedIn, blank(p.showOrder)),
		post("/orders/:orderId/cancel", handlers.Changer, p.cancelOrder),
	}
}

func (p *pages) listOrders(c *fiber.Ctx) error {
	f := filters(c)
	list, err := p.findOrders(c)
	if err != nil && !mendable(c, err, &f) {
		return err
	}
	if handlers.Query(c, "orderId") != "" && len(list.Rows) == 1 {
		return c.Redirect(views.OrderLink(c.UserContext(), list.Rows[0].AccountID, list.Rows[0].OrderID), fiber.StatusSeeOther)
	}
	names, err := p.names(c, nil, handlers.Each(list.Rows, func(s *orders.Summary) string { return s.AccountID }))
	if err != nil {
		return err
	}
	stores, err := p.read(c).Stores(handlers.Actor(c).View(), models.Page{Limit: models.MaxLimit})
	if err != nil {
		return err
	}
	return Render(c, views.Orders(list, stores.Rows, names, f))
}

// findOrders gives the orders with the id that is searched for, or else the latest.
func (p *pages) findOrders(c *fiber.Ctx) (list models.List[orders.Summary], err error) {
	if orderID := handlers.Query(c, "orderId"); orderID != "" {
		list.Rows, err = p.orders.Find(c.UserContext(), handlers.Actor(c), orderID)
		return list, err
	}
	page, err := handlers.Page(c)
	if err != nil {
		return list, err
	}
	during, err := window(c, viewer(c).Query)
	if err != nil {
		return list, err
	}
	return p.orders.Recent(c.UserContext(), handlers.Actor(c), handlers.Label(c, "storeCode"), during, page)
}

func (p *pages) showOrder(c *fiber.Ctx, f views.Form) error {
	actor, orderID := handlers.Actor(c), handlers.Param(c, "orderId")
	if actor.AccountID == "" {
		// Order ids are each merchant's own, so several accounts may have this one.
		found, err := p.orders.Find(c.UserContext(), actor, orderID)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return problem.NotFound("order")
		}
		return c.Redirect(views.Link("/orders", "orderId", orderID), fiber.StatusSeeOther)
	}
	timeline, err := p.orders.Timeline(c.UserContext(), actor, orderID)
	if err != nil {
		return err
	}
	store, err := p.orders.Store(c.UserContext(), actor, timeline.Event.StoreCode)
	if problem.IsNotFound(err) {
		return Render(c, views.Order(timeline, nil, f))
	}
	if err != nil {
		return err
	}
	return Render(c, views.Order(timeline, store, f))
}

func (p *pages) cancelOrder(c *fiber.Ctx) error {
	actor, orderID := handlers.Actor(c), handlers.Param(c, "orderId")
	cancellation := orders.Cancellation{Reason: posted(c).Get("reason"), CancelledBy: input.Text(posted(c).Get("cancelledBy"))}
	if _, err := p.orders.Cancel(c.UserContext(), actor, orderID, cancellation); err != nil {
		return refuse(c, err, p.showOrder)
	}
	return redirect(c, views.OrderLink(c.UserContext(), actor.AccountID, orderID), "Order cancelled.")
}
