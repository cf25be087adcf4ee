package orders

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
)

func TestOrderGoesThroughItsWholeLifeInTheBinary(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		shop := rig.Serve(t, storage).Account("Shop")
		today := shop.Do(http.MethodPut, "/stores/centro",
			`{"name":"Centro","timezone":"UTC","closesAt":"`+rig.FarFromNow()+`","vendor":"acme","fiscalConfig":{"serie":1.0,"a":"<&>"}}`).
			Want(http.StatusCreated).Text("nextBusinessDayDate")
		p := newPartner(shop)
		const head, tail = `{"orderId":"A-1","store":{"code":"centro"`, `},"channel":{"code":"kiosk"},` + tokens
		const snapshot = head + tail

		shop.Publish("order.completed", snapshot+"}")
		completed := sale{p, "A-1", p.receiver.Next().Has("event.type", "order.completed").Text("event.id")}

		applied(completed.fiscal("fiscal.authorized", `"countryCode":"br"`,
			`"document":{"valor":71.50,"chaveAcesso":"NFe `+accessKey+`","protocolo":"135260000481920"}`)).Has("eventId", completed.eventID)
		wantReleased(t, p.receiver.Next().Has("event.type", "order.invoiced", "_meta.triggerEntityId", "A-1").Text("data"), head+`,"storeFiscalConfig":{"serie":1.0,"a":"<&>"}`+tail+
			`,"fiscal":{"valor":71.50,"chaveAcesso":"`+accessKey+`","protocolo":"135260000481920","countryCode":"BR"}}`)

		previous := "null"
		for _, step := range []string{"preparing", "ready", "dispatched"} {
			applied(completed.kitchen("order."+step, `"stationName":"Grill","occurredAt":"2026-04-03 12:00:00-03:00","metadata":{"screen":2}`))
			wantReleased(t, p.receiver.Next().Has("event.type", "order.status_updated").Text("data"), snapshot+
				`,"kitchen":{"status":"`+step+`","previousStatus":`+previous+`,"stationName":"Grill","occurredAt":"2026-04-03T15:00:00.000Z"}}`)
			previous = `"` + step + `"`
		}

		cancelled := completed.cancel()
		got := p.receiver.Next()
		wantReleased(t, got.Has("event.type", "order.cancelled", "event.id", cancelled.eventID).Text("data"), snapshot+
			`,"cancellation":{"reason":"Late","cancelledBy":"till 2","cancelledAt":"`+got.Text("event.createdAt")+`"}}`)

		applied(cancelled.fiscal("fiscal.cancelled", `"document":{"xml":"<a b=\"c\"/>","cStat":135}`))
		wantReleased(t, p.receiver.Next().Has("event.type", "order.reversed").Text("data"), snapshot+`,"xmlCancelamento":"<a b=\"c\"/>","sefazCancellation":{"cStat":135}}`)
		completed.events("order.reversed").Has("data.0.storeCode", "centro", "data.0.vendor", "acme", "data.0.channel", "kiosk")

		order := completed.order().Has("status", "cancelled", "fiscalStatus", "cancelled", "kitchenStatus", "dispatched", "timeline.0.executions.0.id", completed.eventID)
		if got, want := strings.Join(texts(order.Get("timeline.#.type")), " "), "order.completed fiscal.authorized order.invoiced "+
			"order.preparing order.status_updated order.ready order.status_updated order.dispatched order.status_updated "+
			"order.cancelled fiscal.cancelled order.reversed"; got != want {
			t.Errorf("the timeline is %s", got)
		}

		shop.Post("/stores/centro/close-day", `{"businessDayDate":"`+today+`"}`).Want(http.StatusAccepted)
		p.receiver.Next().Has("event.type", "store.business_day_closed", "data.businessDayDate", today, "data.store", `{"code":"centro","name":"Centro"}`,
			"data.totals", `{"completed":1,"cancelled":1,"invoiced":1,"reversed":1}`)
	})
}

func TestOrderIsCancelledOnce(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s := p.sell("A-1")
		p.shop.Post("/orders/A-1/cancel", `{"reason":" "}`).Want(http.StatusBadRequest).Has("error.field", "reason")
		p.shop.Post("/orders/A-2/cancel", `{"reason":"x"}`).Want(http.StatusNotFound)
		other := n.Account("Other")
		other.Post("/orders/A-1/cancel", `{"reason":"x"}`).Want(http.StatusNotFound)
		other.Do(http.MethodGet, "/orders/A-1", "").Want(http.StatusNotFound)
		s.order().Has("status", "completed", "fiscalStatus", "null", "kitchenStatus", "null")

		answers := together(10, func(int) rig.Answer { return p.shop.Post("/orders/A-1/cancel", `{"reason":"x"}`) })
		wantOneWinner(t, answers, "already_cancelled")
		s.events("order.cancelled").Has("data.#", "1")
	})
}

func TestPublishersOwnEventsCancelButNeverInvoice(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s := p.sell("A-1")
		p.publish("order.invoiced", "A-1")
		p.publish("order.status_updated", "A-1")
		cancelled := p.publish("order.cancelled", "A-1")
		s.order().Has("status", "cancelled", "fiscalStatus", "null", "kitchenStatus", "null")
		refused(p.shop.Post("/orders/A-1/cancel", `{"reason":"x"}`), http.StatusConflict, "already_cancelled")
		ignored(s.kitchen("ready"))

		refused(cancelled.fiscal("cancelled"), http.StatusConflict, "not_invoiced")
		applied(s.fiscal("authorized", brazilian))
		applied(cancelled.fiscal("cancelled"))
		s.events("order.reversed").Has("data.#", "1", "data.0.data.xmlCancelamento", "null", "data.0.data.sefazCancellation", "{}")
	})
}

func TestSnapshotIsTheLatestCompletionWhateverItHolds(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		p.shop.Do(http.MethodPut, "/stores/centro", `{"name":"C","timezone":"UTC","closesAt":"`+rig.FarFromNow()+`","fiscalConfig":{"a":1}}`).Want(http.StatusCreated)
		for _, c := range []struct{ orderID, event, want string }{
			{"list", `"type":"order.completed","entityId":"list","data":[1.0]`, `{"orderId":"list","snapshot":[1.0],"fiscal":{}}`},
			{"empty", `"type":"order.completed","entityId":"empty","data":{}`, `{"fiscal":{}}`},
			{"ref", `"type":"order.completed","entityId":"table 4","data":{"orderId":"ref","fiscal":1,"a":2}`, `{"orderId":"ref","fiscal":{},"a":2}`},
			{"text", `"type":"order.completed","storeCode":"centro","data":{"store":"centro","orderId":"text"}`,
				`{"store":{"code":"centro","storeFiscalConfig":{"a":1}},"orderId":"text","fiscal":{}}`},
			{"a/b ç?", `"type":"order.completed","data":{"orderId":"a/b ç?"}`, `{"orderId":"a/b ç?","fiscal":{}}`},
		} {
			first := p.sell(c.orderID)
			p.shop.Post("/events", "{"+c.event+"}").Want(http.StatusAccepted)
			applied(first.fiscal("authorized"))
			invoiced := p.shop.Get("/orders/" + url.PathEscape(c.orderID)).Text(`timeline.#(type=="order.invoiced").id`)
			wantReleased(t, p.shop.Get("/events/"+invoiced).Text("data"), c.want)
		}

		unfinished := p.publish("order.placed", "B-1")
		applied(unfinished.kitchen("ready"))
		unfinished.order().Has("status", "open", "kitchenStatus", "ready")
		unfinished.events("order.status_updated").Has("data.0.data.orderId", "B-1", "data.0.storeCode", "centro")
	})
}

func TestOrderStateLastsAsLongAsItsEvents(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		gone := p.sell("gone")
		applied(gone.fiscal("authorized"))
		p.shop.AwaitCount("/executions?status=success", 2)
		p.receiver.AnswerStatus(http.StatusInternalServerError)
		kept := p.sell("kept")
		applied(kept.fiscal("authorized"))
		kept.fiscal("nonsense").Want(http.StatusBadRequest)
		p.shop.AwaitCount("/dead-letters", 2)

		n.Clock.Advance(2 * n.Dispatcher.Retention)
		n.Until("retention to delete the delivered events", func() bool {
			_, err := n.Dispatcher.Retain(t.Context())
			rig.Must(t, err)
			return p.shop.Get("/events?entityId=gone").Get("data.#").Int() == 0
		})
		n.Until("the order and the refusal to be pruned", func() bool {
			rig.Must(t, n.App.Orders.Prune(t.Context()))
			return p.shop.Get("/partners/"+p.id+"/reports").Get("data.#.orderId").Raw == `["kept"]`
		})
		kept.fiscal("authorized").Want(http.StatusAccepted).Has("duplicate", "true")
		applied(p.sell("gone").fiscal("authorized"))
	})
}
