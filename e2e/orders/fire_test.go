package orders

import (
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/tidwall/sjson"

	"hookline/e2e/rig"
	"hookline/models"
)

const (
	rootFields = `"documentType":"factura","docSubtype":"01","documentNumber":1042,"issuedAt":"2026-04-03","authorizedAt":"2026-04-03T15:28:00Z",` +
		`"authorizationMode":"online","providerDocId":"p-1","pdfUrl":"https://b.example.com/1.pdf?a=1&b=2","xmlUrl":null,"graphic":{"qr":"AAA"}`
	invoiceFields = rootFields + `,"totalAmount":22.90,"taxAmount":"3.10","currencyCode":"COP","provider":{"name":"B"},"metadata":[1],"document":{"cufe":"c1"}`
	authority     = `{` + rootFields + `,"amounts":{"total":22.90,"tax":"3.10","currencyCode":"COP"},"providerIdentity":{"name":"B"},"providerMetadata":[1],"countryData":{"cufe":"c1"}}`
)

// wantReleased checks an event's data, byte for byte, as a program sees it that knows only the fields of release 0.1.
func wantReleased(t *testing.T, data, want string) {
	t.Helper()
	added := strings.Fields(`businessDayId status fiscal.status fiscal.occurredAt fiscal.authority
		kitchen.rank kitchen.source kitchen.providerEventId kitchen.kdsEventLogId kitchen.history
		cancellation.cancellationId cancellation.cancellationReason cancellation.cancellationSource
		cancellation.cancellationType cancellation.cancellationGroup cancellation.cancellationNote cancellation.fiscal`)
	if strings.Contains(data, "sefazCancellation") {
		added = append(added, "cancellation")
	}
	for _, path := range added {
		data, _ = sjson.Delete(data, path)
	}
	if data != want {
		t.Errorf("got %s, want %s", data, want)
	}
}

// asFire sends a report with the partner's key as a bearer token.
func (s sale) asFire(path, eventType string, fields ...string) rig.Answer {
	s.shop.T.Helper()
	return s.shop.Post(path, s.body(eventType, fields...), "Authorization", "Bearer "+s.key).Want(http.StatusAccepted)
}

func (p *partner) sellCompleted(orderID string) sale {
	published := p.shop.Publish(models.OrderCompleted, `{"orderId":"`+orderID+`","status":"COMPLETED"}`)
	return sale{p, orderID, p.executionOf(published.Text("id"))}
}

func TestABillerWrittenForFireInvoicesAndReverses(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		s := newPartner(n.Account("Shop")).sellCompleted("A-1")
		s.asFire(fiscalPath, "fiscal.error", `"failure":"Busy"`)
		s.asFire(fiscalPath, "fiscal.error", `"failure":{"code":"7","message":"Offline"}`).Has("duplicate", "true")
		s.asFire(fiscalPath, "fiscal_graphic", `"graphic":"old"`)
		s.asFire(fiscalPath, "fiscal_graphic", `"graphic":"`+strings.Repeat("Q", 9000)+`END"`).Has("status", "processed")
		s.order().Has("fiscalStatus", "error", "timeline.1.report.reason", "Offline (7)", "timeline.#", "3")
		n.SignIn(models.RoleMerchant, s.shop.AccountID).Get("/orders/A-1").Has("Printable code received", "QEND")

		s.asFire(fiscalPath, "fiscal.authorized", `"country":"co","occurredAt":"2026-04-03T15:28:01Z"`, invoiceFields)
		s.events(models.OrderInvoiced).Has("data.0.data.status", "COMPLETED", "data.0.data.fiscal",
			`{"cufe":"c1","countryCode":"CO","status":"authorized","occurredAt":"2026-04-03T15:28:01.000Z","authority":`+authority+`}`)

		id := s.shop.Post("/orders/A-1/cancel", `{"reason":"Late","cancellationType":"customer","cancellationNote":7}`).Want(http.StatusAccepted).Text("id")
		cancelled := s.shop.Get("/events/"+id).Has("data.status", "CANCELLED", "data.cancellation.[cancellationReason,cancellationSource,cancellationType,cancellationGroup,cancellationNote]",
			`["Late","adapter","customer",null,"7"]`, "data.cancellation.fiscal", `{"status":"authorized","authority":`+authority+`}`)
		rig.Must(t, uuid.Validate(cancelled.Text("data.cancellation.cancellationId")))

		s.eventID = s.executionOf(id)
		s.asFire(fiscalPath, "fiscal.cancelled", `"cancelledAt":"2026-04-04","pdfUrl":"void.pdf","document":{"a.b":1.0}`)
		const same = "[reason,cancelledAt,cancellationId,cancellationSource,cancellationType]"
		s.events(models.OrderReversed).Has("data.0.data.status", "CANCELLED", "data.0.data.cancellation."+same, cancelled.Text("data.cancellation."+same),
			"data.0.data.cancellation.fiscal.[status,authority.cancelledAt,authority.pdfUrl,authority.documentNumber,authority.countryData]",
			`["cancelled","2026-04-04","void.pdf",1042,{"cufe":"c1","a.b":1.0}]`)
	})
}

func TestAKitchenWrittenForFireMovesAndCancels(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		s := newPartner(n.Account("Shop")).sellCompleted("A-1")
		s.asFire(kitchenPath, "order.preparing", `"stationName":"Grill","occurredAt":"2026-04-03T15:30:00Z"`)
		id := s.asFire(kitchenPath, "order.dispatched", `"providerEventId":9,"occurredAt":"2026-04-03T15:40:00Z"`).Text("webhookEventId")
		s.events(models.OrderStatusUpdated).Has("data.0.data.kitchen.[rank,source,providerEventId,kdsEventLogId]", `[3,"kds","9","`+id+`"]`, "data.0.data.kitchen.history",
			`[{"status":"preparing","rank":1,"occurredAt":"2026-04-03T15:30:00.000Z","stationName":"Grill"},`+
				`{"status":"dispatched","rank":3,"occurredAt":"2026-04-03T15:40:00.000Z","stationName":null}]`)

		s.asFire(kitchenPath, "order.cancelled").Has("status", "processed")
		s.asFire(kitchenPath, "order.cancelled").Has("duplicate", "true")
		late := s.asFire(kitchenPath, "order.ready").Has("status", "ignored").Text("webhookEventId")
		s.cancel().asFire(kitchenPath, "order.cancelled").Has("status", "ignored")
		s.events(models.OrderStatusUpdated).Has("data.#", "3", "data.0.data.kitchen.[status,previousStatus,rank,history.#]", `["cancelled","dispatched",null,3]`)

		read := func(p *partner, id string) rig.Answer {
			return s.shop.Do(http.MethodGet, "/webhooks/events/"+id, "", "Authorization", "Bearer "+p.key)
		}
		read(s.partner, id).Want(http.StatusOK).Has("[id,eventType,status,attempts,result.applied,error]", `["`+id+`","order.dispatched","processed",1,true,null]`)
		read(s.partner, late).Has("status", "ignored")
		read(newPartner(s.shop), id).Want(http.StatusNotFound)
	})
}

func TestANewNameRefusesNoReportAndChangesNoReleasedField(t *testing.T) {
	t.Parallel()
	p := newPartner(rig.Start(t, rig.SQLite(t)).Account("Shop"))
	large := strings.Repeat("x", 1000<<10)
	for fields, want := range map[string][]string{
		`"country":"BR"`:                                {"countryCode", "BR"},
		`"country":"Brasil","failure":null`:             {"authority.country", "Brasil"},
		`"country":{"iso":"BR"},"totalAmount":[]`:       {"authority.amounts.total", "[]"},
		`"country":"AR","countryCode":"CL"`:             {"[countryCode,authority.country]", `["CL","AR"]`},
		`"country":"AR","document":{"countryCode":"x"}`: {"countryCode", "x"},
		`"document":{"status":100,"authority":"SEFAZ"}`: {"[status,authority]", `[100,"SEFAZ"]`},
		`"document":{"xml":"` + large + `"}`:            {"authority.countryData.xml", large},
	} {
		s := p.sell(uuid.NewString())
		warned := strings.Contains(applied(s.fiscal("authorized", fields)).Text("message"), "authority.country")
		invoiced := s.events(models.OrderInvoiced).Has("data.0.data.fiscal."+want[0], want[1])
		if warned != invoiced.Get("data.0.data.fiscal.authority.country").Exists() {
			t.Errorf("%.80s: the receipt's warning about country is %v", fields, warned)
		}
		applied(s.cancel().fiscal("cancelled"))
	}
}

func TestAnOrderIDIsTheSameHoweverItsNumberIsWritten(t *testing.T) {
	t.Parallel()
	p := newPartner(rig.Start(t, rig.SQLite(t)).Account("Shop"))
	eventID := p.executionOf(p.shop.Publish(models.OrderCompleted, `{"orderId":77.0}`).Text("id"))
	for id, step := range map[string]string{`77`: "preparing", `"77"`: "ready", `7.7E1`: "dispatched"} {
		p.post(kitchenPath, `{"orderId":`+id+`,"eventId":"`+eventID+`","eventType":"`+step+`"}`).Want(http.StatusAccepted)
	}
	p.shop.Get("/orders/77").Has("kitchenStatus", "dispatched")
}

func TestACancellationFromTheDashboardSaysSo(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t))
	s := newPartner(n.Account("Shop")).sell("A-1")
	n.SignIn(models.RoleMerchant, s.shop.AccountID).Post("/orders/A-1/cancel", "reason", "Late")
	s.events(models.OrderCancelled).Has("data.0.data.cancellation.cancellationSource", "backoffice", "data.0.data.status", "")
}

func TestADayFromBeforeTheStoreCannotBeClosed(t *testing.T) {
	t.Parallel()
	shop := rig.Start(t, rig.SQLite(t)).Account("Shop")
	shop.Do(http.MethodPut, "/stores/centro", `{"name":"Centro","timezone":"UTC","closesAt":"`+rig.FarFromNow()+`"}`).Want(http.StatusCreated)
	refused(shop.Post("/stores/centro/close-day", `{"businessDayDate":"2020-01-01"}`), http.StatusConflict, "day_before_store")
	closed := shop.Post("/stores/centro/close-day", `{"businessDayDate":"`+shop.OpenDay("centro")+`"}`).Want(http.StatusAccepted)
	rig.Must(t, uuid.Validate(closed.Text("businessDayId")))
	shop.Get("/events/"+closed.Text("id")).Has("data.businessDayId", closed.Text("businessDayId"), "data.status", "CLOSED")
}
