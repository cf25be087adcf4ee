package demo

import (
	"context"
	"fmt"
	"net/http"

	"hookline/internal/ids"
)

var stores = []struct{ code, name, timezone, closesAt, series string }{
	{"downtown", "Downtown", "America/Sao_Paulo", "04:00", "1"},
	{"harbour", "Harbour", "America/Recife", "23:30", "2"},
	{"airport", "Airport", "America/Manaus", "02:00", "3"},
}

// setUp makes the stores, partners and flows, and serves what the flows send to.
func (m *Demo) setUp(ctx context.Context, mux *http.ServeMux) error {
	for _, s := range stores {
		body := fmt.Sprintf(`{"name":%q,"timezone":%q,"closesAt":%q,"vendor":"corner-kitchen","fiscalConfig":{"model":65,"series":%s,"environment":"test"}}`,
			s.name, s.timezone, s.closesAt, s.series)
		if _, err := m.api.call(ctx, http.MethodPut, "/stores/"+s.code, body, http.StatusCreated); err != nil {
			return err
		}
	}
	if _, err := m.api.call(ctx, http.MethodPut, "/secrets/ACCOUNTING_TOKEN", `{"value":"`+ids.Token("")+`"}`, http.StatusCreated); err != nil {
		return err
	}
	billerID, asBiller, err := m.addPartner(ctx, "Biller", "fiscal")
	if err != nil {
		return err
	}
	kitchenID, asKitchen, err := m.addPartner(ctx, "Kitchen display", "kds")
	if err != nil {
		return err
	}
	for _, flow := range []struct {
		name, path, settings string
		receiver             http.Handler
	}{
		{"Alerts to the team chat", "/chat", `"eventTypes":["webhook.*"],"body":"{\"text\":\"{{trigger.event.type}} at {{trigger.data.endpointUrl}}\"}"`, accepting},
		{"Accounting", "/accounting", `"preset":"standard","eventTypes":["order.invoiced","order.reversed","store.business_day_closed"],` +
			`"auth":{"type":"bearer","token":"{{secret.ACCOUNTING_TOKEN}}"}`, accepting},
		{"Order tracking", "/tracking", `"eventTypes":["order.status_updated"],"ordered":true,` +
			`"body":"{\"order\":\"{{trigger.data.orderCode}}\",\"status\":\"{{trigger.data.kitchen.status}}\"}"`, accepting},
		{"Loyalty points", "/loyalty", `"eventTypes":["order.completed"],"retryOnFailure":true,"retryCount":1`,
			newUnreliable(accepting, "The points service is overloaded. Try again later.", 0, 2, 0, 0, 1, 0, 0, 0, 1)},
		{"Orders to the kitchen", "/kitchen", `"preset":"partner","eventTypes":["order.completed"],"retryOnFailure":false,"partnerId":"` + kitchenID + `"`,
			newKitchen(ctx, m, asKitchen)},
		{"Orders to the biller", "/biller", `"preset":"partner","eventTypes":["order.completed","order.cancelled"],"partnerId":"` + billerID + `"`,
			newBiller(ctx, m, asBiller)},
	} {
		mux.Handle(flow.path, flow.receiver)
		body := fmt.Sprintf(`{"name":%q,"url":%q,%s}`, flow.name, m.outsideURL+flow.path, flow.settings)
		if err := m.api.post(ctx, "/flows", body, http.StatusCreated); err != nil {
			return err
		}
	}
	return m.addERP(ctx, mux)
}

// addPartner returns a new partner's id, and a client with its key.
func (m *Demo) addPartner(ctx context.Context, name, reports string) (string, client, error) {
	partner, err := m.api.call(ctx, http.MethodPost, "/partners", fmt.Sprintf(`{"name":%q,"reports":[%q]}`, name, reports), http.StatusCreated)
	as := m.api
	as.header, as.credential = "x-api-key", partner.Get("apiKey").Str
	return partner.Get("id").Str, as, err
}
