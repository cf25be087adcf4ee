package orders

import (
	"context"
	"slices"

	"hookline/internal/input"
	"hookline/models"
)

// Find returns the orders with an id: one at most for each account in the actor's view.
func (o *Orders) Find(ctx context.Context, actor models.Actor, orderID string) ([]Summary, error) {
	return find(o.d.DB.Read(ctx), actor.View(), input.ID(orderID))
}

func find(conn *models.Conn, scope models.Scope, orderID string) ([]Summary, error) {
	accountIDs, err := conn.OrderAccounts(scope, orderID, models.DefaultLimit)
	if err != nil {
		return nil, err
	}
	found := make([]Summary, len(accountIDs))
	for i, accountID := range accountIDs {
		summary, err := summarise(conn, models.OrderKey{AccountID: accountID, OrderID: orderID})
		if err != nil {
			return nil, err
		}
		found[i] = *summary
	}
	return found, nil
}

// Search selects the orders with OrderID or, without one, those completed in a store and a window.
type Search struct {
	Scope              models.Scope
	OrderID, StoreCode string
	Window             models.Window
}

// Run reads a page of the orders, by their order.completed events.
func (q Search) Run(conn *models.Conn, page models.Page) (list models.List[Summary], err error) {
	if q.OrderID != "" {
		list.Rows, err = find(conn, q.Scope, q.OrderID)
		return list, err
	}
	filter := models.EventFilter{Type: models.OrderCompleted, StoreCode: q.StoreCode, Window: q.Window, WithoutData: true}
	events, err := conn.Events(q.Scope, filter, page)
	if err != nil {
		return list, err
	}
	states, err := conn.OrderStates(q.Scope, column(events.Rows, func(e models.Event) string { return e.OrderID() }))
	for _, e := range events.Rows {
		key := models.OrderKey{AccountID: e.AccountID, OrderID: e.OrderID()}
		if key.OrderID != "" && !slices.ContainsFunc(list.Rows, func(s Summary) bool { return s.OrderKey == key }) {
			list.Rows = append(list.Rows, Summary{OrderKey: key, OrderState: states[key], Event: e})
		}
	}
	list.NextCursor = events.NextCursor
	return list, err
}
