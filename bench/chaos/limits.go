//go:build linux

package main

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tidwall/gjson"
	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
)

// watched is what the receiver of one flow with a limit saw.
type watched struct {
	mu         sync.Mutex
	open, peak int
	// numbers has each request's data.n, in the order of arrival.
	numbers []int
	lastAt  time.Time
}

// watch adds a flow whose receiver takes delay to answer, and publishes count
// events to it over all nodes. Many publishers at once press on a limit even on a slow machine.
func (d *drill) watch(eventType, fields string, publishers, count int, delay time.Duration) *watched {
	w := &watched{}
	d.api().Flow(eventType, d.Receive(func(c *fasthttp.RequestCtx) {
		w.mu.Lock()
		w.open++
		w.peak, w.lastAt = max(w.peak, w.open), time.Now()
		w.numbers = append(w.numbers, int(gjson.GetBytes(c.PostBody(), "data.n").Int()))
		w.mu.Unlock()
		harness.Linger(c, delay)
		w.mu.Lock()
		w.open--
		w.mu.Unlock()
	}), fields)
	d.Repeat(publishers, count, func(n int) error {
		event := fmt.Appendf(nil, `{"type":%q,"entityId":"one","data":{"n":%d}}`, eventType, n)
		return d.account.Via(d.nodes[n%len(d.nodes)]).Publish(event)
	})
	return w
}

// threeNodes has no fault: nothing may be sent twice, and each flow's limit holds over all nodes.
func (d *drill) threeNodes() {
	const places, perSecond, slowCount, many = 3, 10, 6, 30
	d.begin(3)
	// The slow receiver takes longer than a node may be silent.
	slowness, count := time.Duration(d.times(16, 50))*time.Second, d.times(60, 400)
	slow := d.watch("limit.slow", `"timeoutSeconds":60`, many, slowCount, slowness)
	began := time.Now()
	paced := d.watch("limit.rate", fmt.Sprintf(`"ratePerSecond":%d`, perSecond), many, count, time.Millisecond)
	narrow := d.watch("limit.concurrency", fmt.Sprintf(`"maxConcurrency":%d`, places), many, count, 250*time.Millisecond)
	ordered := d.watch("limit.order", `"ordered":true`, 1, count, 50*time.Millisecond)
	d.Sleep(slowness - time.Since(began))
	d.settle()
	d.wantNoRepeats()

	for w, want := range map[*watched]int{slow: slowCount, paced: count, narrow: count, ordered: count} {
		w.mu.Lock()
		defer w.mu.Unlock()
		if distinct := slices.Compact(slices.Sorted(slices.Values(w.numbers))); len(w.numbers) != want || len(distinct) != want {
			d.Failf("a flow with a limit sent %v, want %d events once each", w.numbers, want)
		}
	}
	rate := float64(count-1) / paced.lastAt.Sub(began).Seconds()
	switch {
	case narrow.peak > places:
		d.Failf("a flow with maxConcurrency %d had %d requests in flight", places, narrow.peak)
	case rate > perSecond:
		d.Failf("a flow with ratePerSecond %d sent %.1f a second", perSecond, rate)
	case ordered.peak > 1 || !slices.IsSorted(ordered.numbers):
		d.Failf("an ordered flow had %d requests in flight, and sent %v", ordered.peak, ordered.numbers)
	}
	d.note("%d in flight of %d allowed, %.1f a second of %d, order kept, answers after %s sent once", narrow.peak, places, rate, perSecond, slowness)
}
