package orders

import (
	"context"
	"slices"

	"hookline/internal/input"
	"hookline/models"
)

// Find returns the orders with an id: one at most for each account in the actor's view.
func (o *Orders) Find(ctx context.Context, actor models.Actor, orderID string) ([]Summary, error) {
	conn, orderID := o.d.DB.Read(ctx), input.ID(orderID)
	accountIDs, err := conn.OrderAccounts(actor.View(), orderID, models.DefaultLimit)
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

// Recent lists orders by their order.completed events, of one store or of all.
func (o *Orders) Recent(ctx context.Context, actor models.Actor, storeCode string, window models.Window, page models.Page) (list models.List[Summary], _ error) {
	conn := o.d.DB.Read(ctx)
	filter := models.EventFilter{Type: models.OrderCompleted, StoreCode: storeCode, Window: window, WithoutData: true}
	events, err := conn.Events(actor.View(), filter, page)
	if err != nil {
		return list, err
	}
	states, err := conn.OrderStates(actor.View(), column(events.Rows, func(e models.Event) string { return e.OrderID() }))
	for _, e := range events.Rows {
		key := models.OrderKey{AccountID: e.AccountID, OrderID: e.OrderID()}
		if key.OrderID != "" && !slices.ContainsFunc(list.Rows, func(s Summary) bool { return s.OrderKey == key }) {
			list.Rows = append(list.Rows, Summary{OrderKey: key, OrderState: states[key], Event: e})
		}
	}
	list.NextCursor = events.NextCursor
	return list, err
}
