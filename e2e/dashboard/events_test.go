package dashboard

import (
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/input"
	"hookline/models"
)

func TestEventPublishedByHandKeepsEveryToken(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		m := newMerchant(t, n)
		m.flow()
		const data = `{"z":50755254975729665,"price":10.50,"note":"a&b<c> 😀 a\u0000","orderId":"A-1"}`
		page := m.Get("/events").Has("No events yet").Follow("Publish an event").Submit("Publish event", "data", strings.ReplaceAll(data, ",", ",\r\n ")).
			Has("It matched 1 flow", `"z": 50755254975729665`, `"price": 10.50`, `a&b<c> 😀 a\u0000`)
		m.receiver.Next().Has("data", data)
		if got := m.Get(page.Path + "/data").Body; got != data {
			t.Errorf("the download is %s", got)
		}
		m.Get("/audit").Has("Published an event")
		page.Follow("Publish a copy").Submit("Publish event", "type", models.OrderCancelled).Want(http.StatusOK)
		m.receiver.Next().Has("data", data)

		list := m.Get("/events").Submit("Filter", "type", models.OrderCancelled, "entityId", " A-1 ")
		if rows := list.Find("tbody tr").Length(); rows != 1 {
			t.Errorf("the filter leaves %d events, want 1", rows)
		}
		if rows := exported(t, list); len(rows) != 2 || rows[1][2] != models.OrderCancelled {
			t.Errorf("the export of that filter is %q", rows)
		}
		list.Submit("Filter", "storeCode", "north").Has("No events match")
	})
}

func TestRefusedEventKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	for _, c := range []struct {
		field, typed, says string
		status             int
	}{
		{"data", "{\r\n“a”: 1}", "line 2", http.StatusBadRequest},
		{"data", "", "required", http.StatusBadRequest},
		{"data", `"` + strings.Repeat("é", input.MaxEvent/2) + `"`, "1 MiB", http.StatusRequestEntityTooLarge},
		{"type", "webhook.delivery.failed", "alerts", http.StatusBadRequest},
	} {
		page := m.Get("/events/new").Submit("Publish event", c.field, c.typed).Want(c.status)
		wantValues(t, page, c.field, c.typed)
		wantIn(t, page, "#field-"+c.field+"-error", c.says)
	}
	m.api.Get("/events").Has("data.#", "0")
}

func TestEventSaysWhyEachFlowDidOrDidNotFire(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	taker := m.flow(`"name":"Takes all"`)
	for _, narrowing := range []string{`"eventTypes":["menu.*"]`, `"storeCodes":["south"]`, `"channels":["app"]`, `"condition":"data.total > 100"`} {
		m.flow(narrowing)
	}
	published := m.api.Publish(models.OrderCompleted, `{"total":5,"store":{"code":"north"}}`)
	m.api.Await(published.Text("executionIds.0"), models.StatusSuccess)
	m.flow(`"name":"Made later"`)

	page := m.Get("/events/"+published.Text("id")).Has("takes only menu.*", "store is north", "has no channel", "The condition is false", "made or changed after this event")
	wantIn(t, page, "#event-flows", "Takes all", "Success")
	wantIn(t, page.Follow("Try in the editor"), "#preview-request", `"total": 5`)

	page.Follow("Replay…").Submit("Replay 1 event").Want(http.StatusOK)
	m.receiver.Await(2)[1].Has("_meta.flowName", "Made later")

	m.Post(taker + "/delete").Want(http.StatusOK)
	wantIn(t, m.Get(page.Path), "#event-flows", "Takes all", "Success", "deleted")
}
