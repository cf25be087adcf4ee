package orders

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"hookline/internal/problem"
	"hookline/models"
)

func TestEachReportGetsItsOutcome(t *testing.T) {
	type state = models.OrderState
	const completed, cancelled = models.OrderCompleted, models.OrderCancelled
	var (
		invoiced = state{Invoice: models.FiscalAuthorized}
		reversed = state{Invoice: models.FiscalAuthorized, Reversal: models.FiscalCancelled}
		denied   = state{Invoice: models.FiscalDenied}
		ready    = state{Kitchen: models.KitchenReady}
	)
	for name, c := range map[string]struct {
		before state
		report models.ReportType
		on     string
		after  state
		// want is the emitted type, "ignored", a refusal's code, or "".
		want string
	}{
		"invoice":                     {state{}, models.FiscalAuthorized, completed, invoiced, models.OrderInvoiced},
		"invoice after a rejection":   {state{Invoice: models.FiscalRejected}, models.FiscalAuthorized, completed, invoiced, models.OrderInvoiced},
		"invoice after an error":      {state{Invoice: models.FiscalError}, models.FiscalAuthorized, completed, invoiced, models.OrderInvoiced},
		"rejection":                   {state{}, models.FiscalRejected, completed, state{Invoice: models.FiscalRejected}, ""},
		"denial":                      {state{}, models.FiscalDenied, completed, denied, ""},
		"second denial":               {denied, models.FiscalDenied, completed, denied, "ignored"},
		"invoice after a denial":      {denied, models.FiscalAuthorized, completed, state{}, "event_conflict"},
		"denial after the invoice":    {invoiced, models.FiscalDenied, completed, state{}, "event_conflict"},
		"error after the invoice":     {invoiced, models.FiscalError, completed, state{}, "event_conflict"},
		"second invoice":              {invoiced, models.FiscalAuthorized, completed, state{}, "event_conflict"},
		"invoice on the cancellation": {state{}, models.FiscalAuthorized, cancelled, state{}, "event_conflict"},
		"rejection on another event":  {state{}, models.FiscalRejected, models.OrderInvoiced, state{}, "event_conflict"},
		"reversal":                    {invoiced, models.FiscalCancelled, cancelled, reversed, models.OrderReversed},
		"reversal with no invoice":    {denied, models.FiscalCancelled, cancelled, state{}, "not_invoiced"},
		"reversal on the completion":  {invoiced, models.FiscalCancelled, completed, state{}, "event_conflict"},
		"second reversal":             {reversed, models.FiscalCancelled, cancelled, state{}, "event_conflict"},
		"rejected reversal": {
			invoiced, models.FiscalRejected, cancelled, state{Invoice: models.FiscalAuthorized, Reversal: models.FiscalRejected}, "",
		},
		"reversal after its denial": {
			state{Invoice: models.FiscalAuthorized, Reversal: models.FiscalDenied}, models.FiscalCancelled, cancelled, state{}, "event_conflict",
		},
		"skipped kitchen step":      {state{}, models.KitchenReady, completed, ready, models.OrderStatusUpdated},
		"late kitchen step":         {ready, models.KitchenPreparing, completed, ready, "ignored"},
		"same step, another event":  {ready, models.KitchenReady, models.OrderInvoiced, ready, "ignored"},
		"step of a cancelled order": {state{Cancelled: true}, models.KitchenReady, completed, state{Cancelled: true}, "ignored"},
	} {
		d, err := decide(c.before, c.report, c.on)
		got := d.emit
		if err != nil {
			got = problem.As(err).Code
		} else if d.ignored != "" {
			got = "ignored"
		}
		if got != c.want || d.state != c.after {
			t.Errorf("%s: got %q and %+v, want %q and %+v", name, got, d.state, c.want, c.after)
		}
	}
}

func TestNoOrderOfReportsBreaksAnOrder(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("20260403"); err != nil {
			t.Fatal(err)
		}
	}
	steps := models.KindKitchen.Types()
	reports := rapid.SampledFrom(slices.Concat(models.KindFiscal.Types(), steps))
	events := rapid.SampledFrom([]string{models.OrderCompleted, models.OrderCancelled, models.OrderInvoiced})
	rapid.Check(t, func(t *rapid.T) {
		var state models.OrderState
		emitted := map[string]int{}
		for range 60 {
			report, on := reports.Draw(t, "report"), events.Draw(t, "on")
			state.Cancelled = state.Cancelled || rapid.IntRange(0, 30).Draw(t, "cancel") == 30
			d, err := decide(state, report, on)
			if err != nil {
				continue
			}
			emitted[d.emit]++
			moved := slices.Index(steps, d.state.Kitchen) - slices.Index(steps, state.Kitchen)
			switch {
			case moved < 0, moved > 0 && state.Cancelled, (moved > 0) != (d.emit == models.OrderStatusUpdated):
				t.Fatalf("the kitchen went from %+v to %+v", state, d)
			case emitted[models.OrderInvoiced] > 1:
				t.Fatal("the order was invoiced twice")
			case emitted[models.OrderReversed] > emitted[models.OrderInvoiced]:
				t.Fatal("more was reversed than was invoiced")
			case state.Invoice == models.FiscalDenied && d.state.Invoice != state.Invoice:
				t.Fatal("a denial was undone")
			}
			state = d.state
		}
	})
}
