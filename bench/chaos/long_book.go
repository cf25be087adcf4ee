//go:build linux

package main

import (
	"fmt"
	"hash/maphash"
	"net/http"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
)

// book is the long run's ledger. Its orders are numbered, and it keeps hashes in
// place of ids and bodies, so a million of them take under 100 MB.
type book struct {
	// The ledger has the lock, the tally and the wrongs.
	*ledger
	seed maphash.Seed

	topics     []*topic
	orders     []order
	deliveries []delivery
	batches    []batch
}

// topic is one event type of one account, with the flows that take it.
type topic struct {
	number    int
	account   harness.Account
	eventType string
	flowIDs   []string
	// accepted counts its events that got 202, and owed their deliveries that have had no answer.
	accepted, owed int
}

// batch is the orders of one request, which may be only one.
type batch struct {
	first, size int32
}

type order struct {
	// promised is the sum of the hashes of the executions that the 202 named.
	promised uint64
	// firstDelivery has one more after it for each further flow of the topic.
	firstDelivery int32
	topic         uint8
	accepted      bool
}

type delivery struct {
	// execution is 0 until a request has arrived.
	execution, body uint64
	answered        bool
}

const orderPrefix = "order-"

func orderID(n int) string { return fmt.Sprintf("%s%030d", orderPrefix, n) }

// refusedOrder picks the one order in 256 that the receiver answers with a 500.
func refusedOrder(n int) bool { return n%256 == 255 }

func (b *book) hash(text string) uint64 { return maphash.String(b.seed, text) }

// find returns an order's number. The caller holds mu.
func (b *book) find(id string) (n int, known bool) {
	n, err := strconv.Atoi(strings.TrimPrefix(id, orderPrefix))
	if known = err == nil && n >= 0 && n < len(b.orders); !known {
		b.wrong("order %q was never published", id)
	}
	return n, known
}

// reserve numbers the orders of a request.
func (b *book) reserve(t *topic, size int) batch {
	b.mu.Lock()
	defer b.mu.Unlock()
	reserved := batch{first: int32(len(b.orders)), size: int32(size)}
	for range size {
		b.orders = append(b.orders, order{topic: uint8(t.number), firstDelivery: int32(len(b.deliveries))})
		b.deliveries = append(b.deliveries, make([]delivery, len(t.flowIDs))...)
	}
	if size > 1 {
		b.batches = append(b.batches, reserved)
	}
	return reserved
}

// body is the request that publishes the orders. With keys it may be sent again.
func (orders batch) body(t *topic, keys bool) (body []byte) {
	for n := int(orders.first); n < int(orders.first+orders.size); n++ {
		body = fmt.Appendf(body, `,{"type":%q,`, t.eventType)
		if keys {
			body = fmt.Appendf(body, `"idempotencyKey":"%d",`, n)
		}
		body = append(harness.AppendOrder(append(body, `"data":`...), orderID(n), n), '}')
	}
	if orders.size == 1 {
		return body[1:]
	}
	return fmt.Appendf(nil, `{"events":[%s]}`, body[1:])
}

// send publishes the orders to the node at a URL, and notes the answer.
func (b *book) send(url string, t *topic, orders batch, body []byte) (accepted bool) {
	account, path, receipts := t.account, "/events", "[@this]"
	if account.URL = url; orders.size > 1 {
		path, receipts = "/events/batch", "data"
	}
	answer, err := account.Do(http.MethodPost, path, body)
	var promised []uint64
	for _, receipt := range gjson.GetBytes(answer.Body, receipts).Array() {
		var sum uint64
		for _, id := range receipt.Get("executionIds").Array() {
			sum += b.hash(id.Str)
		}
		promised = append(promised, sum)
	}

	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.count(answer, err, int(orders.size)) {
		return false
	}
	if len(promised) != int(orders.size) {
		b.wrong("a request with %d events got %d receipts", orders.size, len(promised))
		return true
	}
	for i, sum := range promised {
		o := &b.orders[int(orders.first)+i]
		o.accepted, o.promised = true, sum
	}
	t.accepted, t.owed = t.accepted+len(promised), t.owed+len(promised)*len(t.flowIDs)
	return true
}

// receiver answers the requests of one of a topic's flows.
func (b *book) receiver(t *topic) fasthttp.RequestHandler {
	return func(c *fasthttp.RequestCtx) {
		body, flow := c.PostBody(), c.QueryArgs().GetUintOrZero("flow")
		id, execution, sum := harness.OrderID(body), b.hash(gjson.GetBytes(body, "event.id").Str), maphash.Bytes(b.seed, body)
		stayed := harness.Linger(c, answerDelay)

		b.mu.Lock()
		defer b.mu.Unlock()
		n, known := b.find(id)
		if !known {
			return
		}
		if int(b.orders[n].topic) != t.number {
			b.wrong("%s came to a flow of another account or type", id)
			return
		}
		got := &b.deliveries[int(b.orders[n].firstDelivery)+flow]
		if got.execution != 0 {
			if b.repeats++; got.execution != execution || got.body != sum {
				b.wrong("%s came again to flow %s with another id or body", id, t.flowIDs[flow])
			}
		}
		got.execution, got.body = execution, sum
		if !stayed {
			b.cuts++
		} else if !got.answered {
			got.answered = true
			t.owed--
		}
		if refusedOrder(n) {
			c.SetStatusCode(http.StatusInternalServerError)
		}
	}
}

// progress returns a topic's counts.
func (b *book) progress(t *topic) (accepted, owed int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return t.accepted, t.owed
}
