package harness

import (
	"bytes"
	"fmt"
	"strconv"
	"time"

	"github.com/google/uuid"

	"hookline/internal/samples"
)

// Stores is how many stores the orders come from.
const Stores = 20

const (
	orderHead  = `{"orderId":"`
	idLength   = 36
	stampField = `"sentAt":"`
)

// epoch makes stamps monotonic: publishers and receivers are in one process.
var epoch = time.Now()

// orderTails holds what follows the order's id, so that making an order is two copies.
var orderTails = func() (tails [3 * Stores][]byte) {
	for n := range tails {
		tails[n] = samples.Order("", StoreCode(n), n)[len(orderHead):]
	}
	return tails
}()

// StoreCode returns the store of the nth order.
func StoreCode(n int) string { return fmt.Sprintf("store-%02d", n%Stores) }

// AppendOrder appends the nth order, of about 1.5 KB, stamped with the time of this call.
func AppendOrder(out []byte, orderID string, n int) []byte {
	tail := orderTails[n%len(orderTails)]
	out = append(append(append(out, orderHead...), orderID...), tail[:len(tail)-1]...)
	out = strconv.AppendInt(append(out, ","+stampField...), int64(time.Since(epoch)), 10)
	return append(out, `"}`...)
}

// Event returns a request that publishes the nth order under a new random id.
func Event(eventType string, n int) []byte {
	out := append(append(append(make([]byte, 0, 2048), `{"type":"`...), eventType...), `","data":`...)
	return append(AppendOrder(out, uuid.NewString(), n), '}')
}

// LargeEvent is Event with order lines added until it has nearly size bytes.
func LargeEvent(eventType string, n, size int) []byte {
	const line = `{"line":0,"sku":"002040","name":"Smash burger","category":"mains","quantity":1,"unitPrice":32.90,"total":32.90},`
	event, lines := Event(eventType, n), []byte(`"orderLines":[`)
	more := bytes.Repeat([]byte(line), max(size-len(event), 0)/len(line))
	return bytes.Replace(event, lines, append(lines[:len(lines):len(lines)], more...), 1)
}

// OrderID returns the id of the order in an event or a delivery.
func OrderID(body []byte) string {
	_, rest, _ := bytes.Cut(body, []byte(orderHead))
	return string(rest[:min(idLength, len(rest))])
}

// Age returns how long ago the order in a delivery was made.
func Age(body []byte) time.Duration {
	stamp, _, _ := bytes.Cut(body[bytes.LastIndex(body, []byte(stampField))+len(stampField):], []byte(`"`))
	made, _ := strconv.ParseInt(string(stamp), 10, 64)
	return time.Since(epoch) - time.Duration(made)
}
