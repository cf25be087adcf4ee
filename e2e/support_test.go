package e2e

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

// shop is an account with a receiver, on a node that is checked at the end for
// counts that have drifted from the executions.
type shop struct {
	*rig.Client
	t        *testing.T
	node     *rig.Node
	receiver *rig.Receiver
}

func eachShop(t *testing.T, test func(*testing.T, *shop)) {
	rig.Each(t, func(t *testing.T, n *rig.Node) { withShop(t, n, test) })
}

func withShop(t *testing.T, n *rig.Node, test func(*testing.T, *shop)) {
	test(t, &shop{Client: n.Account("Shop"), t: t, node: n, receiver: rig.NewReceiver(t)})
	drifts, err := n.Read().Drifts()
	if err != nil || len(drifts) > 0 {
		t.Errorf("the gates differ from the executions by %+v (%v)", drifts, err)
	}
}

func (s *shop) flow(fields ...string) string {
	s.t.Helper()
	return s.Flow(s.receiver.URL, fields...)
}

func (s *shop) secret(name, value string) {
	s.t.Helper()
	if answer := s.Do(http.MethodPut, "/secrets/"+name, `{"value":`+rig.Quote(value)+`}`); answer.Status/100 != 2 {
		s.t.Fatalf("storing %s: %s", name, answer.Body)
	}
}

// awaitRetry waits until an execution's numbered attempt has failed with a retry
// to come, and returns how long after that attempt's end the retry is due.
func (s *shop) awaitRetry(execution string, attempt int) time.Duration {
	s.t.Helper()
	a := s.Until("/executions/"+execution, func(a rig.Answer) bool {
		return a.Text("status") == string(models.StatusRetrying) && a.Text("attemptCount") == strconv.Itoa(attempt)
	})
	attempts := a.Get("attempts").Array()
	last := attempts[len(attempts)-1]
	ended := last.Get("startedAt").Time().Add(time.Duration(last.Get("durationMs").Int()) * time.Millisecond)
	return a.Get("nextAttemptAt").Time().Sub(ended)
}

// skipRetry checks the delay after a failed attempt, and moves the clock past it.
func (s *shop) skipRetry(execution string, attempt int, want time.Duration) {
	s.t.Helper()
	if got := s.awaitRetry(execution, attempt); got < want || got > want+5*time.Millisecond {
		s.t.Errorf("the delay after attempt %d is %v, want %v", attempt, got, want)
	}
	s.node.Clock.Advance(want)
}

func (s *shop) wantRequests(n int) {
	s.t.Helper()
	if got := len(s.receiver.All()); got != n {
		s.t.Errorf("the receiver got %d requests, want %d", got, n)
	}
}

func numbered(i int) string { return fmt.Sprintf(`{"n":%d}`, i) }

func wantHeaders(t *testing.T, d rig.Delivery, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got := d.Header.Get(pairs[i]); got != pairs[i+1] {
			t.Errorf("%s is %q, want %q", pairs[i], got, pairs[i+1])
		}
	}
}

// allTime is a window that holds every event.
const allTime = `"startTime":"2020-01-01","endTime":"2999-01-01"`
