package orders

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"hookline/e2e/rig"
)

const (
	fiscalPath  = "/webhooks/fiscal/callback"
	kitchenPath = "/webhooks/kds/order-status"
	accessKey   = "35261012ABC34501DE35550010000001231123456784"
	brazilian   = `"countryCode":"BR","document":{"chaveAcesso":"` + accessKey + `"}`
	// tokens are what other senders are known to alter.
	tokens = `"z":1,"id":50755254975729665,"total":71.50,"note":"a&b<c> 😀 \u0000 \/ {{secret.x}}"`
)

// partner is a partner with one flow for every event, and that flow's receiver.
type partner struct {
	shop          *rig.Client
	receiver      *rig.Receiver
	id, key, flow string
}

// newPartner may send both kinds of report. fields are more of its JSON.
func newPartner(shop *rig.Client, fields ...string) *partner {
	shop.T.Helper()
	created := shop.Post("/partners", object(`"name":"Partner","reports":["fiscal","kds"]`, fields)).Want(http.StatusCreated)
	p := &partner{shop: shop, receiver: rig.NewReceiver(shop.T), id: created.Text("id"), key: created.Text("apiKey")}
	p.flow = shop.Flow(p.receiver.URL, `"partnerId":"`+p.id+`"`)
	return p
}

func object(head string, fields []string) string {
	return "{" + strings.Join(append([]string{head}, fields...), ",") + "}"
}

// sale is an event of an order, as one partner got it.
type sale struct {
	*partner
	orderID, eventID string
}

func (p *partner) sell(orderID string) sale {
	p.shop.T.Helper()
	return p.publish("order.completed", orderID)
}

func (p *partner) publish(eventType, orderID string) sale {
	p.shop.T.Helper()
	published := p.shop.Publish(eventType, `{"orderId":`+rig.Quote(orderID)+`,"store":{"code":"centro"},`+tokens+`}`)
	return sale{p, orderID, p.executionOf(published.Text("id"))}
}

func (p *partner) executionOf(eventID string) string {
	p.shop.T.Helper()
	return p.shop.Get("/executions?flowId=" + p.flow + "&sourceEventId=" + eventID).Text("data.0.id")
}

// cancel returns the order's order.cancelled event.
func (s sale) cancel() sale {
	s.shop.T.Helper()
	s.eventID = s.executionOf(s.shop.Post("/orders/"+s.orderID+"/cancel", `{"reason":"Late","cancelledBy":"till 2"}`).Want(http.StatusAccepted).Text("id"))
	return s
}

func (s sale) body(eventType string, fields ...string) string {
	return object(fmt.Sprintf(`"orderId":%s,"eventId":%q,"eventType":%q`, rig.Quote(s.orderID), s.eventID, eventType), fields)
}

func (p *partner) post(path, body string, headers ...string) rig.Answer {
	p.shop.T.Helper()
	return p.shop.Post(path, body, append([]string{"Authorization", "", "x-api-key", p.key}, headers...)...)
}

func (s sale) fiscal(eventType string, fields ...string) rig.Answer {
	s.shop.T.Helper()
	return s.post(fiscalPath, s.body(eventType, fields...))
}

func (s sale) kitchen(eventType string, fields ...string) rig.Answer {
	s.shop.T.Helper()
	return s.post(kitchenPath, s.body(eventType, fields...))
}

func (s sale) order() rig.Answer {
	s.shop.T.Helper()
	return s.shop.Get("/orders/" + s.orderID)
}

// events lists the order's events of a type.
func (s sale) events(eventType string) rig.Answer {
	s.shop.T.Helper()
	return s.shop.Get("/events?type=" + eventType + "&entityId=" + s.orderID)
}

func (p *partner) patch(body string) rig.Answer {
	p.shop.T.Helper()
	return p.shop.Do(http.MethodPatch, "/partners/"+p.id, body)
}

func applied(a rig.Answer) rig.Answer {
	return a.Want(http.StatusAccepted).Has("received", "true", "duplicate", "false", "applied", "true")
}

func ignored(a rig.Answer) { a.Want(http.StatusAccepted).Has("duplicate", "false", "applied", "false") }

func refused(a rig.Answer, status int, code string) rig.Answer {
	return a.Want(status).Has("error.code", code)
}

// says checks a refusal's message.
func says(t *testing.T, a rig.Answer, words string) {
	t.Helper()
	if message := a.Text("error.message"); !strings.Contains(message, words) {
		t.Errorf("the message %q does not say %q", message, words)
	}
}

func texts(list gjson.Result) (values []string) {
	for _, value := range list.Array() {
		values = append(values, value.String())
	}
	return values
}
