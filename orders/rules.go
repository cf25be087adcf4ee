package orders

import (
	"fmt"
	"slices"

	"hookline/internal/problem"
	"hookline/models"
)

// decision is what an accepted report does to its order.
type decision struct {
	state models.OrderState
	// emit is the type of the event that follows, if one does.
	emit string
	// ignored says why the report changes nothing. It is empty when it does.
	ignored string
}

// decide judges a report that is not a duplicate, made on an event of the type on.
func decide(state models.OrderState, report models.ReportType, on string) (decision, error) {
	switch {
	case slices.Contains(models.KindKitchen.Takes(), report):
		return decideKitchen(state, report), nil
	case report == models.FiscalGraphic && (on == models.OrderCompleted || on == models.OrderCancelled):
		return decision{state: state}, nil
	case on == models.OrderCompleted && report != models.FiscalCancelled:
		return invoicing.decide(state, report)
	case on == models.OrderCancelled && report == models.FiscalCancelled && state.Invoice != models.FiscalAuthorized:
		return decision{}, problem.Conflict("not_invoiced",
			"This order has no invoice to cancel. If you issued one, report fiscal.authorized on its order.completed event first, then send this again.")
	case on == models.OrderCancelled && report != models.FiscalAuthorized:
		return reversing.decide(state, report)
	}
	want := "order.completed event (for the invoice) or order.cancelled event (for its reversal)"
	switch report {
	case models.FiscalAuthorized:
		want = "order.completed event"
	case models.FiscalCancelled:
		want = "order.cancelled event"
	}
	return decision{}, eventConflict("This eventId is of an event of type %s. Send %s with the event.id of the order's %s.", on, report, want).At("eventId")
}

func decideKitchen(state models.OrderState, step models.ReportType) decision {
	// The kitchen's own cancellation comes after every step.
	steps := models.KindKitchen.Takes()
	switch {
	case state.Cancelled && step != models.KitchenCancelled:
		return decision{state: state, ignored: "The order is cancelled."}
	case state.Kitchen == models.KitchenCancelled:
		return decision{state: state, ignored: "The kitchen has cancelled it."}
	case slices.Index(steps, step) <= slices.Index(steps, state.Kitchen):
		return decision{state: state, ignored: fmt.Sprintf("The order is already %s.", state.Kitchen.Status())}
	}
	state.Kitchen = step
	return decision{state: state, emit: models.OrderStatusUpdated}
}

// fiscalAction is something that a biller does once for an order. It may fail
// any number of times, and ends in success or in a denial.
type fiscalAction struct {
	name    string
	success models.ReportType
	emit    string
	outcome func(*models.OrderState) *models.ReportType
}

var (
	invoicing = fiscalAction{
		name: "invoice", success: models.FiscalAuthorized, emit: models.OrderInvoiced,
		outcome: func(s *models.OrderState) *models.ReportType { return &s.Invoice },
	}
	reversing = fiscalAction{
		name: "reversal", success: models.FiscalCancelled, emit: models.OrderReversed,
		outcome: func(s *models.OrderState) *models.ReportType { return &s.Reversal },
	}
)

func (a fiscalAction) decide(state models.OrderState, report models.ReportType) (decision, error) {
	outcome := a.outcome(&state)
	switch {
	case *outcome == a.success && report == a.success:
		return decision{}, eventConflict("This order already has its %s, reported on another event. An order gets only one, so do not send this again.", a.name)
	case *outcome == models.FiscalDenied && report == models.FiscalDenied:
		return decision{state: state, ignored: fmt.Sprintf("The order's %s is already denied.", a.name)}, nil
	case *outcome == a.success || *outcome == models.FiscalDenied:
		return decision{}, eventConflict("This order's %s already ended as %s, which is final. Send no further report about it.", a.name, *outcome)
	}
	if *outcome = report; report == a.success {
		return decision{state: state, emit: a.emit}, nil
	}
	return decision{state: state}, nil
}

func eventConflict(format string, args ...any) *problem.Error {
	return problem.Conflict("event_conflict", format, args...)
}
