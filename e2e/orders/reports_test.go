package orders

import (
	"bytes"
	"compress/gzip"
	"net/http"
	"strings"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

func TestRepeatedReportGetsTheFirstRecordEvenThroughAReplay(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s := p.sell("A-1")
		first := applied(s.fiscal("fiscal.authorized", brazilian, `"providerEventId":"one"`))
		p.shop.Await(s.eventID, models.StatusSuccess)
		replay := s
		replay.eventID = p.shop.Post("/executions/"+s.eventID+"/replay", "").Want(http.StatusAccepted).Text("id")

		for _, again := range []sale{s, replay} {
			got := again.fiscal("authorized", brazilian, `"providerEventId":2`).Want(http.StatusAccepted)
			if want := strings.Replace(first.Body, `"duplicate":false`, `"duplicate":true`, 1); got.Body != want {
				t.Errorf("the repeat got %s, want %s", got.Body, want)
			}
		}
		refused(p.sell("A-1").fiscal("authorized", brazilian), http.StatusConflict, "event_conflict")
		s.events("order.invoiced").Has("data.#", "1")
		p.shop.Get("/partners/"+p.id+"/reports").Has("data.#.outcome", `["refused","applied"]`, "data.1.duplicates", "2", "data.1.providerEventId", "one")
	})
}

func TestFiscalActionMaySucceedAfterAFailureButNotAfterADenial(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s := p.sell("A-1")
		applied(s.fiscal("rejected", `"countryCode":"BR","error":{"code":778,"message":"Bad NCM\u0000"}`))
		s.order().Has("fiscalStatus", "rejected", "timeline.1.report.reason", "Bad NCM (778)")
		applied(s.fiscal("error", `"error":"timeout"`))
		applied(s.fiscal("authorized", `"countryCode":"CL","document":{"folio":7}`))
		refused(s.fiscal("denied"), http.StatusConflict, "event_conflict")
		refused(s.fiscal("cancelled"), http.StatusConflict, "event_conflict")
		cancelled := s.cancel()
		refused(cancelled.fiscal("authorized"), http.StatusConflict, "event_conflict")
		applied(cancelled.fiscal("rejected"))
		s.order().Has("fiscalStatus", "authorized", "reversalStatus", "rejected")
		applied(cancelled.fiscal("cancelled"))
		refused(p.publish("order.cancelled", "A-1").fiscal("cancelled"), http.StatusConflict, "event_conflict")
		s.events("order.reversed").Has("data.#", "1")

		denied := p.sell("A-2")
		applied(denied.fiscal("denied"))
		refused(denied.fiscal("authorized", brazilian), http.StatusConflict, "event_conflict")
		denied.order().Has("fiscalStatus", "denied")
		denied.events("order.invoiced").Has("data.#", "0")
	})
}

func TestKitchenOnlyMovesForwardAndMayReportBeforeItAnswers(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		defer close(p.receiver.Hang())
		s := p.sell("A-1")
		p.receiver.Next()
		applied(s.kitchen("ready"))
		ignored(s.kitchen("preparing"))
		s.kitchen("preparing").Want(http.StatusAccepted).Has("duplicate", "true", "applied", "false")
		s.cancel()
		ignored(s.kitchen("dispatched"))
		s.order().Has("kitchenStatus", "ready")
		s.events("order.status_updated").Has("data.#.data.kitchen.status", `["ready"]`)
	})
}

func TestReportNeedsAnEventThatWasSentToThePartnerForThatOrder(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		p, neighbour, stranger := newPartner(shop), newPartner(shop), newPartner(n.Account("Other"))
		s := p.sell("A-1")
		test := shop.Post("/flows/"+p.flow+"/test", `{"data":{"orderId":"A-1"}}`).Want(http.StatusOK).Text("executionId")
		for _, eventID := range []string{
			"nonsense", "019d5402-77a0-7000-9c18-3b5e0a6f41d2", test, s.order().Text("timeline.0.id"),
			p.sell("A-2").eventID, neighbour.sell("A-1").eventID, stranger.sell("A-1").eventID,
		} {
			refused(sale{p, "A-1", eventID}.kitchen("ready"), http.StatusBadRequest, "unknown_event").Has("error.field", "eventId")
		}
		s.order().Has("kitchenStatus", "null", `timeline.#(kind=="report")#|#`, "7")
		shop.Get("/partners/"+p.id+"/reports?refused=true").Has("data.#", "7", "data.0.code", "unknown_event")

		shop.Patch(neighbour.flow, `{"partnerId":null}`)
		applied(sale{p, "A-1", neighbour.sell("A-1").eventID}.kitchen("ready"))
	})
}

func TestBadReportNamesItsFaultAndChangesNoOrder(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s := p.sell("A-1")
		for _, c := range []struct{ body, field, words string }{
			{`[]`, "null", "JSON object"},
			{`{"orderId":"A-1",}`, "null", "comma"},
			{`{"eventType":"authorized","eventId":"x"}`, "orderId", "data.orderId"},
			{`{"eventType":"authorized","orderId":"A-1"}`, "eventId", "event.id"},
			{s.body("authorized", `"orderId":{}`), "orderId", "object"},
			{s.body("authorized", `"orderId":"a\u0000"`), "orderId", "control"},
			{s.body("authorized", `"orderId":"`+strings.Repeat("é", 9000)+`"`), "orderId", "255"},
			{s.body("order.ready"), "eventType", "fiscal.authorized"},
			{s.body("authorized", `"eventType":"\u0000"`), "eventType", "fiscal.authorized"},
			{s.body("authorized", `"occurredAt":"2026-04-03T12:00:00"`), "occurredAt", "zone"},
			{s.body("authorized", `"countryCode":"Brazil"`), "countryCode", "two letters"},
			{s.body("authorized", `"document":"<xml/>"`), "document", "document.xml"},
			{s.body("authorized", `"countryCode":"BR"`), "document.chaveAcesso", "required"},
			{s.body("authorized", `"document":{"chaveAcesso":"`+accessKey[:43]+`0"}`), "document.chaveAcesso", "check digit"},
		} {
			says(t, p.post(fiscalPath, c.body).Want(http.StatusBadRequest).Has("error.field", c.field), c.words)
		}
		says(t, s.fiscal("authorized", `"pad":"`+strings.Repeat("x", 1<<20)+`"`).Want(http.StatusRequestEntityTooLarge), "1 MiB")
		s.order().Has("fiscalStatus", "null")
		p.shop.Get("/partners/"+p.id+"/reports?refused=true").Has("data.#", "15")
		applied(s.fiscal("authorized", brazilian))
	})
}

func TestOrdinarySpellingsOfAReportAreTaken(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		s := p.sell("9007199254740993")
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		_, err := w.Write([]byte("\ufeff{\r\n\"orderId\":9007199254740993,\"eventId\":\" " + strings.ToUpper(s.eventID) + " \",\"eventType\":\" READY\"}"))
		rig.Must(t, err)
		rig.Must(t, w.Close())
		applied(p.post(kitchenPath, zipped.String(), "Content-Encoding", "gzip", "Content-Type", "application/x-www-form-urlencoded")).Has("eventId", s.eventID)

		const upper = "7B0C6F1E-52D4-4C0B-9A57-3E1F0D2A8C44"
		s = p.sell(upper)
		applied(s.kitchen("ready"))
		p.shop.Get("/orders/"+strings.ToLower(upper)).Has("kitchenStatus", "ready", "timeline.#", "3")

		s = p.sell("P\u00e3o-1")
		applied(sale{p, "Pa\u0303o-1", s.eventID}.kitchen("ready", `"providerEventId":"a\tb\u0000","stationName":"Grill\n2"`))
		s.order().Has("kitchenStatus", "ready", "timeline.1.report.providerEventId", "a\tb")
		s.events("order.status_updated").Has("data.0.data.kitchen.stationName", "Grill\n2")
	})
}

func TestPartnerIsHeldToTheRateLimit(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.SQLite(t), func(s *cli.Settings) { s.RateLimit = 2 })
	p := newPartner(n.Account("Shop"))
	limited := 0
	for _, answer := range together(40, func(int) rig.Answer { return p.post(kitchenPath, "{}") }) {
		if answer.Status == http.StatusTooManyRequests && answer.Header.Get("Retry-After") != "" {
			limited++
		}
	}
	if limited == 0 {
		t.Error("40 reports at once all passed a limit of 2 a second")
	}
}
