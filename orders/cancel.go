package orders

import (
	"cmp"
	"context"

	"hookline/dispatcher"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

const maxCancelReason = 2000

// Cancellation says why an order is cancelled, and by whom.
type Cancellation struct {
	Reason string `json:"reason"`
	// CancelledBy is the actor's name when it is empty.
	CancelledBy input.Text `json:"cancelledBy"`
}

// Cancel emits order.cancelled for an order of the actor's account, once.
func (o *Orders) Cancel(ctx context.Context, actor models.Actor, orderID string, c Cancellation) (event *models.Event, err error) {
	if err := actor.MayCreate(); err != nil {
		return nil, err
	}
	orderID = input.ID(orderID)
	// Looked for first, so that no row is ever tried for an id that no event can have.
	if _, err := labelEvent(o.d.DB.Read(ctx), actor.AccountID, orderID); err != nil {
		return nil, err
	}
	if err := c.tidy(actor); err != nil {
		return nil, err
	}
	err = o.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		order, err := o.lockOrder(tx, actor.AccountID, orderID)
		if err != nil {
			return err
		}
		if order.Cancelled {
			return problem.Conflict("already_cancelled", "This order is already cancelled.")
		}
		if event, err = emitCancelled(tx, order, c); err != nil {
			return err
		}
		order.Cancelled = true
		if err := tx.UpdateOrder(order); err != nil {
			return err
		}
		return tx.Audit(actor, order.AccountID, "order.cancelled", orderID, clip(c.Reason, maxReason))
	})
	return event, err
}

func (c *Cancellation) tidy(actor models.Actor) error {
	switch c.Reason = input.Trim(c.Reason); {
	case c.Reason == "":
		return problem.Invalid("reason", "reason is required: say why the order is cancelled.")
	case len(c.Reason) > maxCancelReason:
		return problem.Invalid("reason", "reason is too long: the limit is %d bytes.", maxCancelReason)
	}
	by, err := input.Line("cancelledBy", string(c.CancelledBy), models.MaxLabelLength)
	c.CancelledBy = input.Text(cmp.Or(by, actor.Name))
	return err
}

func emitCancelled(tx *dispatcher.Tx, order *models.Order, c Cancellation) (*models.Event, error) {
	s, err := readSnapshot(tx.Conn, order.AccountID, order.OrderID)
	if err != nil {
		return nil, err
	}
	err = s.add("cancellation", struct {
		Cancellation
		CancelledAt models.Time `json:"cancelledAt"`
	}{c, tx.Now})
	if err != nil {
		return nil, err
	}
	return s.emit(tx, models.OrderCancelled)
}

// readCancellation reads back the block of an order.cancelled that was listed without its data.
func readCancellation(conn *models.Conn, listed *models.Event) (Cancellation, error) {
	event, err := conn.Event(models.OfAccount(listed.AccountID), listed.ID)
	if err != nil {
		return Cancellation{}, err
	}
	block := object(object(event.Data).get("cancellation").Raw)
	return Cancellation{Reason: clip(block.text("reason"), maxCancelReason), CancelledBy: input.Text(clip(block.text("cancelledBy"), models.MaxLabelLength))}, nil
}
