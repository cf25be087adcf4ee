package dispatcher

import (
	"sync"
	"testing"
	"time"

	"hookline/internal/outgoing"
	"hookline/internal/steps"
	"hookline/models"
)

func TestWhatFollowsAFailedAttempt(t *testing.T) {
	counted := models.FlowConfig{RetryOnFailure: true, RetryCount: new(5), RetryClientErrors: true}
	strict := models.FlowConfig{RetryOnFailure: true, RetryDelaysSeconds: []int{60}, DisableOnGone: true}
	off := models.FlowConfig{RetryCount: new(5)}
	const never = -1
	for name, c := range map[string]struct {
		config     models.FlowConfig
		number     int
		code       models.ErrorCode
		status     int
		retryAfter time.Duration
		want       time.Duration
	}{
		"retries are off":            {off, 1, models.CodeHTTPStatus, 500, 0, never},
		"the first retry":            {counted, 1, models.CodeTimeout, 0, 0, time.Second},
		"the fifth retry":            {counted, 5, models.CodeNetwork, 0, 0, 8 * time.Second},
		"the last attempt":           {counted, 6, models.CodeDNS, 0, 0, never},
		"a blocked address":          {counted, 1, models.CodeBlockedURL, 0, 0, never},
		"no credentials":             {counted, 1, models.CodeAuth, 0, 0, never},
		"a 403 by default":           {counted, 2, models.CodeHTTPStatus, 403, 0, 2 * time.Second},
		"a 410 by default":           {counted, 3, models.CodeHTTPStatus, 410, 0, 4 * time.Second},
		"a 403 when those are off":   {strict, 1, models.CodeHTTPStatus, 403, 0, never},
		"a 408 when those are off":   {strict, 1, models.CodeHTTPStatus, 408, 0, time.Minute},
		"a 429 when those are off":   {strict, 1, models.CodeHTTPStatus, 429, 0, time.Minute},
		"a 410 that disables":        {strict, 1, models.CodeHTTPStatus, 410, 0, never},
		"Retry-After is shorter":     {strict, 1, models.CodeHTTPStatus, 503, time.Second, time.Minute},
		"Retry-After is longer":      {strict, 1, models.CodeHTTPStatus, 503, 5 * time.Minute, 5 * time.Minute},
		"Retry-After is a whole day": {strict, 1, models.CodeHTTPStatus, 503, 24 * time.Hour, time.Hour},
	} {
		var policy outgoing.Policy
		for _, request := range c.config.Requests() {
			policy = request.Policy
		}
		got, retry := nextDelay(&c.config, &policy, &models.Attempt{Number: c.number, ErrorCode: c.code, ResponseStatus: c.status}, c.retryAfter)
		if !retry {
			got = never
		}
		if got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAnAccountCannotFillTheNode(t *testing.T) {
	c, busy, other := newCapacity(), &account{id: "busy"}, &account{id: "other"}
	var sends sync.WaitGroup
	fill := func(a *account, running int) (taken []*request) {
		for {
			r := &request{account: a}
			if !c.reserve(r, running, &sends) {
				return taken
			}
			taken = append(taken, r)
		}
	}
	hanging := fill(busy, flowFloor)
	if len(hanging) != accountShare {
		t.Errorf("hanging flows took %d places, want %d", len(hanging), accountShare)
	}
	if got := c.room(demand{accountID: busy.id}); got != flowFloor {
		t.Errorf("a healthy flow of the same account has room for %d, want %d", got, flowFloor)
	}
	c.await("starved", demand{accountID: busy.id, running: flowFloor})
	if woken := c.release(hanging[0]); len(woken) != 1 || woken[0] != "starved" {
		t.Errorf("a freed place woke %v", woken)
	}
	fill(busy, 0)
	if got := len(fill(other, 0)); got != nodePlaces-accountPlaces {
		t.Errorf("another account got %d places, want %d", got, nodePlaces-accountPlaces)
	}
}

func TestWaitingScriptsLeaveThePlacesOfRequests(t *testing.T) {
	c := newCapacity()
	var sends sync.WaitGroup
	var taken []*request
	for _, id := range []string{"a", "b", "c", "d", "e", "f", "g"} {
		before := len(taken)
		for r := (request{account: &account{id: id}, scripted: true}); c.reserve(&r, len(taken)-before, &sends); {
			taken = append(taken, new(r))
		}
		if got := len(taken) - before; got < 1 || got > accountScripts {
			t.Errorf("the account %s has %d scripts under way", id, got)
		}
	}
	if len(taken) != nodeScripts+2 {
		t.Errorf("the node has %d scripts under way", len(taken))
	}
	if got := c.room(demand{accountID: "a", running: flowFloor}); got != accountShare-accountScripts {
		t.Errorf("a flow with no script has room for %d", got)
	}
	for _, r := range taken {
		c.release(r)
	}
	if c.scripts != 0 || len(c.scriptsByAccount) != 0 {
		t.Errorf("%d and %v are left", c.scripts, c.scriptsByAccount)
	}
}

func TestRetentionTakesFewerEventsWhereTheyHaveManySteps(t *testing.T) {
	progress := map[string][]steps.Progress{"long": {{Runs: 2000}, {Runs: 1000}}, "huge": {{Runs: 1, Stored: 1 << 30}}}
	for want, events := range [][]string{{}, {"huge", "plain"}, {"plain", "long", "long"}, {"plain", "long", "plain"}} {
		if got := purgedTogether(events, progress); got != want {
			t.Errorf("%d of %v go together, want %d", got, events, want)
		}
	}
}
