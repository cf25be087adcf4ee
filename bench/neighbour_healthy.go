package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
	"hookline/models"
)

const healthyRate = 50

// habit is how the healthy account differs from one plain flow and orders of 1.5 KB.
type habit struct {
	eventBytes int
	// scripted has a small script make each request's body.
	scripted bool
	// retried has the receiver refuse each first attempt, and the flow retry after a second.
	retried bool
}

// healthy is the account whose waits are measured. An order's id is its index in events.
type healthy struct {
	habit
	scene   *scene
	account harness.Account
	order   []byte

	mu     sync.Mutex
	events []healthyEvent
}

type healthyEvent struct {
	due, answered, arrived time.Time
	refusal                error
	attempts               int
}

func (s *scene) newHealthy(habit habit) *healthy {
	h := &healthy{habit: habit, scene: s, account: s.account(), order: harness.LargeEvent(models.OrderCompleted, 0, habit.eventBytes)}
	switch url := s.Receive(h.receive); {
	case h.scripted:
		s.stepsFlow(h.account, models.OrderCompleted, "", strings.ReplaceAll(scriptAndRequest, "RECEIVER", url))
	case h.retried:
		h.account.Flow(models.OrderCompleted, url, `"retryOnFailure":true,"retryDelaysSeconds":[1]`)
	default:
		h.account.Flow(models.OrderCompleted, url, "")
	}
	return h
}

func (h *healthy) receive(c *fasthttp.RequestCtx) {
	now := time.Now()
	n, err := strconv.Atoi(harness.OrderID(c.PostBody()))
	h.mu.Lock()
	defer h.mu.Unlock()
	if err != nil || n >= len(h.events) {
		return // the event that it should have been counts as lost
	}
	e := &h.events[n]
	if e.attempts++; h.retried && e.attempts == 1 {
		c.SetStatusCode(http.StatusInternalServerError)
	} else if e.arrived.IsZero() {
		e.arrived = now
	}
}

// during publishes on a schedule for as long as fn runs, whatever the answers take.
func (h *healthy) during(fn func()) waits {
	ctx, stop := context.WithCancel(h.scene.Ctx)
	defer stop()
	first, began := len(h.events), time.Now()
	var calls sync.WaitGroup
	calls.Go(func() {
		for due := began; ctx.Err() == nil; due = due.Add(time.Second / healthyRate) {
			time.Sleep(time.Until(due))
			calls.Go(func() { h.publish(due) })
		}
	})
	fn()
	stop()
	deadline := time.Now().Add(h.scene.patience / 3) // for the last events to arrive
	calls.Wait()
	for {
		w := h.tally(first)
		if w.lost == 0 || time.Now().After(deadline) || h.scene.server.Ended() {
			return w
		}
		h.scene.Sleep(50 * time.Millisecond)
	}
}

func (h *healthy) publish(due time.Time) {
	h.mu.Lock()
	n := len(h.events)
	h.events = append(h.events, healthyEvent{due: due})
	h.mu.Unlock()
	id := harness.OrderID(h.order)
	err := h.account.Publish(bytes.Replace(h.order, []byte(id), fmt.Appendf(nil, "%0*d", len(id), n), 1))
	now := time.Now()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.events[n].answered, h.events[n].refusal = now, err
}

// waits is what some healthy events came to. Each one's latency runs from when it was
// due to the later of its answer and its delivery, or to now if it is still missing.
type waits struct {
	outcome
	refused, lost int
	firstRefusal  error
}

func (h *healthy) tally(first int) (w waits) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, e := range h.events[first:] {
		wait := e.answered.Sub(e.due)
		switch {
		case e.refusal != nil:
			w.refused, w.firstRefusal = w.refused+1, cmp.Or(w.firstRefusal, e.refusal)
		case e.arrived.IsZero():
			w.lost, wait = w.lost+1, time.Since(e.due)
		case h.retried:
			wait = max(wait, e.arrived.Sub(e.due)-time.Second)
		default:
			wait = max(wait, e.arrived.Sub(e.due))
		}
		w.latencies = append(w.latencies, wait)
	}
	slices.Sort(w.latencies)
	return w
}

func (w waits) missed() int { return w.refused + w.lost }

func (w waits) misses() string {
	said := text("of %d healthy events %d did not arrive and %d were refused", len(w.latencies), w.lost, w.refused)
	if w.refused > 0 {
		said += fmt.Sprintf(" (%.100s)", w.firstRefusal)
	}
	return said
}
