//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/models"
)

// paths has the steps that an execution of each type must have run.
var paths = map[string][]string{
	delayedType: {"open", "draw", "pause", "book", "close"},
	loopedType:  {"open", "draw", "rows", "row0", "row1", "book", "close"},
}

// story is all that the receiver and the API say of one order.
type story struct {
	arrivals []arrival
	// execution is the answer of GET /executions/{id}.
	execution gjson.Result
	// emitted has the events that it published, and followers their executions.
	emitted, followers []gjson.Result
}

// auditSteps checks the story of each order that got a 202 or was seen anywhere.
func (d *drill) auditSteps() tally {
	d.settle()
	executions, emitted, followers := d.byOrder("/executions?eventType="+delayedType, "/executions?eventType="+loopedType),
		d.byOrder("/events?type="+emittedType), d.byOrder("/executions?flowId="+d.flowID)

	l, t, repeats := d.ledger, d.trail, map[string]int{}
	l.mu.Lock()
	defer l.mu.Unlock()
	t.mu.Lock()
	defer t.mu.Unlock()
	for orderID, e := range l.orders {
		s, stored := story{arrivals: t.arrivals[orderID], emitted: emitted[orderID], followers: followers[orderID]}, executions[orderID]
		if !e.accepted && len(stored)+len(s.arrivals)+len(s.emitted) == 0 {
			continue // refused, and never seen again
		}
		if len(stored) != 1 || e.accepted && stored[0].Get("id").Str != e.promised {
			l.wrong("order %s was promised as %q and has the executions %v", orderID, e.promised, stored)
			continue
		}
		s.execution = d.api().Get("/executions/" + stored[0].Get("id").Str)
		if err := s.check(t.faults); err != nil {
			l.wrong("order %s: %v\n  the receiver saw %+v\n  Hookline has %.3000s", orderID, err, s.arrivals, s.execution.Raw)
		} else if e.accepted {
			l.delivered++
		}
		for _, step := range requestSteps {
			repeats[step] += max(len(s.requests(step))-1, 0)
		}
	}
	var counts []string
	for _, step := range requestSteps {
		if repeats[step] == 0 {
			l.wrong("no fault cut off a request of the step %s", step)
		}
		l.repeats += repeats[step]
		counts = append(counts, fmt.Sprintf("%s %d", step, repeats[step]))
	}
	d.failAt(l.wrongs)
	d.note("repeats, all in flight at a fault: %s; no step skipped; %d emits, once each", strings.Join(counts, ", "), len(emitted))
	return l.tally
}

func (d *drill) byOrder(lists ...string) map[string][]gjson.Result {
	items := map[string][]gjson.Result{}
	for _, list := range lists {
		d.each(list, func(item gjson.Result) {
			orderID := item.Get("entityId").Str
			items[orderID] = append(items[orderID], item)
		})
	}
	return items
}

// check returns the first promise that the story breaks.
func (s story) check(faults []fault) error {
	return cmp.Or(s.checkPath(), s.checkRepeats(faults), s.checkOrder(faults), s.checkEmit(), s.checkCarried())
}

func (s story) requests(step string) []arrival {
	return slices.DeleteFunc(slices.Clone(s.arrivals), func(a arrival) bool { return a.step != step })
}

func (s story) output(stepID, path string) string {
	return s.execution.Get(`steps.#(id=="` + stepID + `").output.` + path).Str
}

// checkPath wants each step stored once, and each request to have arrived, under
// an id of its own, and been given the answer that is stored.
func (s story) checkPath() error {
	var (
		path []string
		ids  = map[string]bool{}
	)
	for _, run := range s.execution.Get("steps").Array() {
		step := run.Get("id").Str + run.Get("indexes.0").Raw
		if path = append(path, step); run.Get("type").Str != "http" {
			continue
		}
		requests, id := s.requests(step), run.Get("requestId").Str
		switch {
		case len(requests) == 0:
			return fmt.Errorf("SKIPPED: %s never reached the receiver", step)
		case requests[0].id != id || ids[id]:
			return fmt.Errorf("%s has no id of its own: it came as %s and is stored as %s", step, requests[0].id, id)
		case !slices.ContainsFunc(requests, func(a arrival) bool { return a.token == run.Get("output.body.token").Str }):
			return fmt.Errorf("%s has stored an answer that it was never given", step)
		}
		ids[id] = true
	}
	status, want := models.Status(s.execution.Get("status").Str), paths[s.execution.Get("eventType").Str]
	if status != models.StatusSuccess || !slices.Equal(path, want) {
		return fmt.Errorf("it ended as %s after %v, want a success after %v", status, path, want)
	}
	return nil
}

// hit returns the faults at which a step of this execution was in flight.
func (s story) hit(faults []fault, step string) []fault {
	at := place{s.execution.Get("id").Str, step}
	return slices.DeleteFunc(slices.Clone(faults), func(f fault) bool { return !f.inFlight[at] })
}

func (s story) checkRepeats(faults []fault) error {
	for _, step := range requestSteps {
		requests := s.requests(step)
		if hits := len(s.hit(faults, step)); len(requests) > 1+hits {
			return fmt.Errorf("REPEATED: %s came %d times, and was in flight at %d faults", step, len(requests), hits)
		}
		if slices.ContainsFunc(requests, func(a arrival) bool { return a.id != requests[0].id || a.body != requests[0].body }) {
			return fmt.Errorf("%s came again with another id or other bytes", step)
		}
	}
	return nil
}

// checkOrder lets a request come after a later one only from a node that was
// frozen as it sent it, and so only as a repeat and once that node has woken.
func (s story) checkOrder(faults []fault) error {
	furthest, seen := 0, map[string]bool{}
	for _, a := range s.arrivals {
		rank := slices.Index(requestSteps, a.step)
		woken := slices.ContainsFunc(s.hit(faults, a.step), func(f fault) bool { return !f.wokenAt.IsZero() && a.at.After(f.wokenAt) })
		if rank < furthest && (!woken || !seen[a.step]) {
			return fmt.Errorf("%s came after %s", a.step, requestSteps[furthest])
		}
		furthest, seen[a.step] = max(furthest, rank), true
	}
	return nil
}

func (s story) checkEmit() error {
	switch {
	case len(s.emitted) != 1:
		return fmt.Errorf("it emitted %d events", len(s.emitted))
	case s.emitted[0].Get("id").Str != s.output("book", "id") || s.emitted[0].Get("data.lot").Str != s.output("draw", "lot"):
		return fmt.Errorf("the emitted event is not the one that its steps made: %s", s.emitted[0].Raw)
	case len(s.followers) != 1 || models.Status(s.followers[0].Get("status").Str) != models.StatusSuccess:
		return fmt.Errorf("the emitted event has the executions %v, want one success", s.followers)
	}
	return nil
}

// checkCarried wants every later step to have read the stored results of the earlier ones.
func (s story) checkCarried() error {
	opened, lot := s.output("open", "body.token"), s.output("draw", "lot")
	if !strings.HasPrefix(lot, opened+"/") {
		return errors.New("the script did not read the stored answer")
	}
	for _, a := range s.arrivals {
		body := gjson.Parse(a.body)
		if a.step != "open" && (body.Get("opened").Str != opened || body.Get("lot").Str != lot) ||
			a.step == "close" && body.Get("emitted").Str != s.output("book", "id") {
			return fmt.Errorf("%s does not carry the stored results", a.step)
		}
	}
	return nil
}
