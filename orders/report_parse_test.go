package orders

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

// FuzzReport holds that any JSON is taken or refused with a cause, that both
// databases can store what is kept of it, and that what is emitted is JSON.
func FuzzReport(f *testing.F) {
	const head = `{"orderId":7,"eventId":"e","eventType":`
	f.Add(head + `"authorized","countryCode":"br","document":{"chaveAcesso":"NFe 35261012ABC34501DE35550010000001231123456784","protocolo":135260000000417}}`)
	f.Add(head + `"cancelled","document":{"xml":"<a/>","x\u006dl":1,"":[]},"error":{"code":1,"message":"a\u0000\ud800"}}`)
	f.Add(head + `"ready","stationName":"Grill","providerEventId":"\u0000","occurredAt":"2026-04-03 12:00:00-03:00"}`)
	f.Fuzz(func(t *testing.T, text string) {
		body, err := input.JSON([]byte(strings.ToValidUTF8(text, "")), input.MaxDepth)
		if err != nil {
			return
		}
		for _, kind := range []models.ReportKind{models.KindFiscal, models.KindKitchen} {
			r := newReport(&models.Partner{}, kind, body, 1)
			err := r.parse(body)
			if kept := r.OrderID + r.ExecutionID + string(r.Type) + r.ProviderEventID + r.Reason; !utf8.ValidString(kept) || strings.Contains(kept, "\x00") {
				t.Fatalf("%s keeps %q", body, kept)
			}
			if err != nil {
				if problem.As(err) == nil {
					t.Fatalf("%s gave %v", body, err)
				}
				continue
			}
			if fiscal := r.document.without("xml").withOutcome(r, emptyObject.with("root", r.authority)); !json.Valid(fiscal) {
				t.Fatalf("%s emits %s", body, fiscal)
			}
		}
	})
}
