package demo

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tidwall/gjson"

	"hookline/models"
	"hookline/orders"
)

const (
	fiscalPath  = "/webhooks/fiscal/callback"
	kitchenPath = "/webhooks/kds/order-status"
	stepPause   = 3 * time.Second
)

// delivery is what a partner needs of a body in the partner preset.
type delivery struct{ id, eventType, orderID string }

// readDelivery is false for a body that names no order.
func readDelivery(r *http.Request) (delivery, bool) {
	raw, err := io.ReadAll(r.Body)
	body := gjson.ParseBytes(raw)
	d := delivery{id: body.Get("id").Str, eventType: body.Get("type").Str, orderID: body.Get("data.orderId").String()}
	return d, err == nil && d.id != "" && d.orderID != ""
}

// report is the body of a report on the delivery. fields are more of its JSON.
func (d delivery) report(reportType models.ReportType, fields ...string) string {
	head := fmt.Sprintf(`"orderId":%q,"eventId":%q,"eventType":%q`, d.orderID, d.id, reportType)
	return "{" + strings.Join(append([]string{head}, fields...), ",") + "}"
}

// newBiller invoices each order and reverses the cancelled ones. Now and then it
// first sends a mistyped access key, or a rejection.
func newBiller(ctx context.Context, m *Demo, api client) http.HandlerFunc {
	var count atomic.Int64
	invoice := func(d delivery) (err error) {
		n := count.Add(1)
		key := fmt.Sprintf("35%s0000000000019165001%09d1%08d", m.d.Clock.Now().Format("0601"), n, n*7919%1e8)
		digit := orders.CheckDigit(key)
		authorization := func(digit byte) string {
			return d.report(models.FiscalAuthorized, `"countryCode":"BR"`,
				fmt.Sprintf(`"document":{"chaveAcesso":"%s%c","protocolo":"1352600%08d","numero":%[3]d}`, key, digit, n))
		}
		switch {
		case n%9 == 3:
			err = api.post(ctx, fiscalPath, authorization(digit^1), http.StatusBadRequest)
		case n%13 == 5:
			err = api.post(ctx, fiscalPath, d.report(models.FiscalRejected, `"error":{"code":"778","message":"An item has an unknown product class"}`), http.StatusAccepted)
		}
		if err != nil {
			return err
		}
		return api.post(ctx, fiscalPath, authorization(digit), http.StatusAccepted)
	}
	reverse := func(d delivery) error {
		document := fmt.Sprintf(`"document":{"xml":"<procEventoNFe versao=\"1.00\"/>","protocolo":"1352601%08d","cStat":135}`, count.Load())
		return api.post(ctx, fiscalPath, d.report(models.FiscalCancelled, `"countryCode":"BR"`, document), http.StatusAccepted)
	}
	return func(w http.ResponseWriter, r *http.Request) {
		switch d, ok := readDelivery(r); {
		case ok && d.eventType == models.OrderCompleted:
			m.later(ctx, time.Second, func() error { return invoice(d) })
		case ok && d.eventType == models.OrderCancelled:
			m.later(ctx, time.Second, func() error { return reverse(d) })
		}
		accepting(w, r)
	}
}

// newKitchen takes each order through its three steps. Now and then it is offline.
func newKitchen(ctx context.Context, m *Demo, api client) http.HandlerFunc {
	var count atomic.Int64
	return func(w http.ResponseWriter, r *http.Request) {
		if count.Add(1)%23 == 4 {
			answer(w, http.StatusBadGateway, `{"error":"The display in the kitchen is offline."}`)
			return
		}
		if d, ok := readDelivery(r); ok {
			stations := []string{"Grill", "Pass", "Counter"}
			for i, step := range models.KindKitchen.Types() {
				m.later(ctx, time.Duration(i)*stepPause+stepPause/2, func() error {
					return api.post(ctx, kitchenPath, d.report(step, `"stationName":"`+stations[i]+`"`), http.StatusAccepted)
				})
			}
		}
		accepting(w, r)
	}
}
