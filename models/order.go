package models

import "fmt"

// OrderState is what reports and a cancellation have made of an order.
type OrderState struct {
	Cancelled bool
	// Invoice, Reversal and Kitchen each hold the last report that moved them.
	Invoice, Reversal, Kitchen ReportType
}

// Fiscal is FiscalCancelled once the invoice is reversed, and until then Invoice.
func (s OrderState) Fiscal() ReportType {
	if s.Reversal == FiscalCancelled {
		return s.Reversal
	}
	return s.Invoice
}

// Order is the row of an order that has had a report or a cancellation. Any
// other order is its events alone.
type Order struct {
	ID        string
	AccountID string
	OrderID   string
	OrderState
	// NeededAt is the time from which retention counts.
	NeededAt Time
}

// LockOrder reads an order's row under a lock, and makes it if there is none.
func (c *Conn) LockOrder(accountID, orderID string, now Time) (*Order, error) {
	var order Order
	err := c.gorm.Raw(`INSERT INTO orders (id, account_id, order_id, cancelled, invoice, reversal, kitchen, needed_at)
		VALUES (?, ?, ?, FALSE, '', '', '', ?)
		ON CONFLICT (order_id, account_id) DO UPDATE SET needed_at = excluded.needed_at RETURNING ?`,
		now.NewID(), accountID, orderID, now, columnsOf[Order](c)).Scan(&order).Error
	if err != nil {
		return nil, fmt.Errorf("locking the order: %w", err)
	}
	return &order, nil
}

// UpdateOrder writes the state of an order that the caller has locked.
func (c *Conn) UpdateOrder(o *Order) error {
	return c.gorm.Select("cancelled", "invoice", "reversal", "kitchen").Updates(o).Error
}

// OrderKey names an order among all accounts'.
type OrderKey struct{ AccountID, OrderID string }

// OrderStates gives the state of those of the orders that have one. A publisher's
// own order.cancelled counts as the cancellation.
func (c *Conn) OrderStates(s Scope, orderIDs []string) (map[OrderKey]OrderState, error) {
	rows, err := all[Order](c.scopedBy(s).Where(c.in("order_id", orderIDs)))
	if err != nil {
		return nil, err
	}
	states := make(map[OrderKey]OrderState, len(rows))
	for _, o := range rows {
		states[OrderKey{o.AccountID, o.OrderID}] = o.OrderState
	}
	cancellations, err := all[Event](c.scopedBy(s).Distinct("account_id", "entity_id", "order_ref").
		Where(unindexed("type")+" = ? AND origin <> ?", OrderCancelled, OriginTest).
		Where(`id IN (SELECT id FROM events WHERE ? AND entity_id <> ''
			UNION ALL SELECT id FROM events WHERE ? AND order_ref <> '')`, c.in("entity_id", orderIDs), c.in("order_ref", orderIDs)))
	for _, e := range cancellations {
		key := OrderKey{e.AccountID, e.OrderID()}
		state := states[key]
		state.Cancelled = true
		states[key] = state
	}
	return states, err
}

// LatestOrderEvent reads, without its data, an order's latest event of a type or,
// for "", of any type. It is nil when there is none.
func (c *Conn) LatestOrderEvent(accountID, orderID, eventType string) (*Event, error) {
	query := c.orderEvents(OfAccount(accountID), orderID).Omit("data")
	if eventType != "" {
		query = query.Where(unindexed("type")+" = ?", eventType)
	}
	return first[Event](query.Order(unindexed("id") + " DESC"))
}

// OrderAccounts lists the accounts in the scope that have an order with this id.
func (c *Conn) OrderAccounts(s Scope, orderID string, limit int) ([]string, error) {
	return scan[string](c.orderEvents(s, orderID).Select("DISTINCT " + unindexed("account_id")).Limit(limit))
}

// OldOrders lists up to limit rows of orders that nothing has needed since a time.
func (c *Conn) OldOrders(before Time, limit int) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM orders WHERE needed_at < ? ORDER BY needed_at LIMIT ?", before, limit))
}

// PurgeOrders deletes those of the rows whose order has no event left, with their
// reports. A partner may still report on the others, so they stay as needed at keptAt.
func (c *Conn) PurgeOrders(rowIDs []string, keptAt Time) error {
	return whole(func() (bool, error) { return c.PurgeSomeOrders(rowIDs, keptAt) })
}

// PurgeSomeOrders is a share of PurgeOrders.
func (c *Conn) PurgeSomeOrders(rowIDs []string, keptAt Time) (more bool, _ error) {
	// Lock first and judge afterwards, so that the event of a report under way is seen.
	locked, err := scan[string](c.skipLocked(c.gorm.Table("orders").Select("id").Where(c.in("id", rowIDs))))
	if err != nil {
		return false, err
	}
	noEvent := func(column string) string {
		return " AND NOT EXISTS (SELECT 1 FROM events e WHERE e." + column + " = orders.order_id AND e." + column + " <> '' AND " +
			unindexed("e.account_id") + " = orders.account_id)"
	}
	gone, err := scan[string](c.gorm.Raw("SELECT id FROM orders WHERE ?"+noEvent("entity_id")+noEvent("order_ref"), c.in("id", locked)))
	if err != nil {
		return false, err
	}
	more, err = c.deleteSome("reports", "id", "(account_id, order_id) IN (SELECT account_id, order_id FROM orders WHERE ?)", c.in("id", gone))
	if more || err != nil {
		return more, err
	}
	if err := c.gorm.Exec("DELETE FROM orders WHERE ?", c.in("id", gone)).Error; err != nil {
		return false, err
	}
	return false, c.gorm.Exec("UPDATE orders SET needed_at = ? WHERE needed_at < ? AND ?", keptAt, keptAt, c.in("id", locked)).Error
}
