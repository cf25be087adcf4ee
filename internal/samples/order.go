package samples

import (
	"encoding/json"
	"fmt"
)

var (
	menu = []struct {
		name, category, note string
		cents                uint
	}{
		{"Smash burger", "mains", "No onions", 3290},
		{"Pão de queijo (6)", "starters", "Extra warm", 1450},
		{"Grilled chicken bowl", "mains", "Dressing on the side", 3800},
		{"Cassava fries", "sides", "Salt & lime", 1600},
		{"Passion fruit juice", "drinks", "No sugar", 1150},
		{"Mushroom risotto", "mains", "Half the cheese", 4420},
		{"Coconut flan", "desserts", "Two spoons", 1390},
	}
	channels = []struct{ code, name, fulfillment string }{
		{"app", "Mobile app", "delivery"},
		{"kiosk", "Self-service kiosk", "dine_in"},
		{"web", "Website", "pickup"},
		{"pos", "Counter", "takeaway"},
	}
	paymentTypes = []string{"credit_card", "pix", "debit_card", "cash", "voucher"}
)

// Order returns a completed order of about 1.5 KB as compact JSON. n decides its
// lines, channel and payment.
func Order(orderID, storeCode string, n int) []byte {
	seed := uint(n)
	channel := channels[seed%uint(len(channels))]
	id, _ := json.Marshal(orderID) // a string always marshals
	store, _ := json.Marshal(storeCode)

	out := fmt.Appendf(make([]byte, 0, 2048), `{"orderId":%s,"orderCode":"B-%04d","businessDayDate":"2026-04-03",`+
		`"createdAt":"2026-04-03T15:%02d:%02d.000Z","status":"COMPLETED","paymentStatus":"SUCCEEDED",`+
		`"store":{"code":%s,"name":"Corner Kitchen"},"channel":{"code":"%s","name":"%s"},`+
		`"client":{"id":"c-%05d","name":"Sample customer","email":"customer@example.com","loyaltyPoints":%d},`+
		`"fulfillment":{"type":"%s","promisedMinutes":%d,"instructions":"Please include napkins and cutlery"},"orderLines":[`,
		id, seed%10000, seed%30, seed%60, store, channel.code, channel.name, seed*7%100000, seed%900, channel.fulfillment, 15+seed%4*5)
	var subtotal uint
	for line := range 5 + seed%2 {
		at := (seed + line*3) % uint(len(menu))
		item, quantity := menu[at], 1+(seed/2+line)%3
		subtotal += item.cents * quantity
		out = fmt.Appendf(out, `{"line":%d,"sku":"%06d","name":"%s","category":"%s","quantity":%d,`+
			`"unitPrice":%s,"total":%s,"note":"%s"},`,
			line+1, 2040+at, item.name, item.category, quantity, money(item.cents), money(item.cents*quantity), item.note)
	}
	service := subtotal / 10
	total := money(subtotal + service)
	return fmt.Appendf(out[:len(out)-1], `],"payments":{"currency":"BRL","subtotal":%s,"serviceFee":%s,"total":%s,`+
		`"methods":[{"type":"%s","amount":%s}]},"device":{"code":"TILL-2","appVersion":"4.18.0"},`+
		`"operator":{"code":"shift-b"},"kds":{"stations":["grill","bar"]},"metadata":{"table":%d,"firstOrder":%t}}`,
		money(subtotal), money(service), total, paymentTypes[seed%uint(len(paymentTypes))], total, 1+seed%24, seed%9 == 0)
}

func money(cents uint) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }
