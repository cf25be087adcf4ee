//go:build linux

package main

import (
	"hash/crc32"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/tidwall/gjson"
	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
)

// requestSteps names the requests that the flows of five steps make, in their order.
var requestSteps = []string{"open", "row0", "row1", "close"}

// trail is the ledger of the receiver of flows with steps.
type trail struct {
	// holding keeps the receiver from answering one step of each order.
	holding atomic.Bool

	mu sync.Mutex
	// arrivals has each order's requests as they came.
	arrivals map[string][]arrival
	// held counts the requests being held, by step.
	held   map[string]int
	faults []fault
}

type arrival struct {
	step, id, body string
	// token is what it was answered, and no other request was.
	token string
	at    time.Time
}

// place is one step of one execution.
type place struct{ executionID, step string }

// fault is a kill or a freeze. It allows one repeat of each request that was in flight.
type fault struct {
	inFlight map[place]bool
	// wokenAt is when a frozen node went on, and zero for a kill.
	wokenAt time.Time
}

func newTrail() *trail { return &trail{arrivals: map[string][]arrival{}, held: map[string]int{}} }

func (t *trail) receive(c *fasthttp.RequestCtx) {
	body := string(c.PostBody())
	orderID := gjson.Get(body, "orderId").Str
	a := arrival{step: gjson.Get(body, "step").Str, id: string(c.Request.Header.Peek("X-Hookline-Execution-Id")), body: body, token: uuid.NewString()}
	t.mu.Lock()
	a.at = time.Now()
	t.arrivals[orderID] = append(t.arrivals[orderID], a)
	t.mu.Unlock()

	// To hold every request would stop all new orders at their first step.
	picked := a.step == requestSteps[crc32.ChecksumIEEE([]byte(orderID))%uint32(len(requestSteps))]
	if harness.Linger(c, answerDelay) && picked && t.holding.Load() {
		t.countHeld(a.step, +1)
		for stayed := true; stayed && t.holding.Load(); {
			stayed = harness.Linger(c, answerDelay)
		}
		t.countHeld(a.step, -1)
	}
	c.SetContentType("application/json")
	c.SetBodyString(`{"token":"` + a.token + `"}`)
}

func (t *trail) countHeld(step string, n int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.held[step] += n
}

// holds reports whether n requests of every step are being held.
func (t *trail) holds(n int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return !slices.ContainsFunc(requestSteps, func(step string) bool { return t.held[step] < n })
}

func (t *trail) strike(f fault) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.faults = append(t.faults, f)
}
