package main

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"hookline/models"
)

// deliveryTroubles need nothing but flows of one request.
var deliveryTroubles = []trouble{
	{name: "hung-partner", prepare: hungPartner},
	{name: "wide-flows", prepare: wideFlows},
	{name: "shared-body", prepare: sharedBody},
	{name: "rendered-bodies", prepare: renderedBodies},
	{name: "wide-batch", prepare: wideBatch},
	{name: "too-wide-batch", prepare: tooWideBatch},
	{name: "slow-conditions", prepare: slowConditions},
	{name: "test-sends", prepare: testSends, healthy: habit{eventBytes: 100_000}},
	// Retention runs at every tenth of its length.
	{name: "wide-retention", prepare: wideRetention, flags: []string{"--retention=10s"}},
}

// 80 accounts each send 200 events to one partner that hangs.
func hungPartner(s *scene) func() {
	accounts, partner, batch := s.accounts(80), s.NewHangingSink(), batchOf(200, anOrder())
	s.flows(1, partner.URL, "", accounts...)
	return func() {
		s.publish(batch, 1, 80*200, accounts...)
		s.hang(partner)
	}
}

// 3 accounts each fill 2 flows of 1,000 requests at once, to a receiver that hangs.
func wideFlows(s *scene) func() {
	accounts, receiver, batch := s.accounts(3), s.NewHangingSink(), batchOf(100, anOrder())
	s.flows(2, receiver.URL, widestFlow, accounts...)
	return func() {
		s.publish(batch, 10, 3*2*1000, accounts...)
		s.hang(receiver)
	}
}

// 2 accounts each send one event of 1 MB to 200 flows that hang.
func sharedBody(s *scene) func() {
	accounts, receiver, batch := s.accounts(2), s.NewHangingSink(), batchOf(1, padded(megabyte))
	s.flows(200, receiver.URL, "", accounts...)
	return func() {
		s.publish(batch, 1, 2*200, accounts...)
		s.hang(receiver)
		s.bodiesHad(megabyte, receiver.Bytes.Load()/receiver.Taken.Load())
	}
}

// 500 events of 60 KB are rendered to 3.6 MB each, for a receiver that hangs.
func renderedBodies(s *scene) func() {
	account, receiver, batch := s.account(), s.NewHangingSink(), batchOf(10, padded(60_000))
	s.flows(1, receiver.URL, widestFlow+","+copiesOfPad(60), account)
	return func() {
		s.publish(batch, 50, 500, account)
		s.hang(receiver)
		s.bodiesHad(3_600_000, receiver.Bytes.Load()/receiver.Taken.Load())
	}
}

// copiesOfPad returns the body field of a flow that repeats an event's padding.
func copiesOfPad(count int) string {
	return fmt.Sprintf(`"body":%q`, `{"text":"`+strings.Repeat("{{trigger.data.pad}}", count)+`"}`)
}

func (s *scene) bodiesHad(want, mean int64) {
	if mean < want {
		s.Failf("the receiver's bodies had %d bytes, not %d", mean, want)
	}
}

// One batch of 1,000 events matches 200 flows. Its answer must wait until all their executions are written.
func wideBatch(s *scene) func() {
	account, batch := s.account(), batchOf(1000, `{"n":1}`)
	url, arrived := s.counter()
	s.flows(200, url, "", account)
	return func() {
		answer, err := account.Do(http.MethodPost, "/events/batch", batch)
		s.Must(err)
		if made := executionsIn(answer.Body); answer.Status != http.StatusAccepted || made != 200_000 {
			s.Failf("the batch got %d with %d executions: %.200s", answer.Status, made, answer.Body)
		}
		s.reached("accepted")
		for _, corner := range []string{"999.executionIds.199", "999.executionIds.0", "0.executionIds.199", "0.executionIds.0"} {
			account.Get("/executions/" + gjson.GetBytes(answer.Body, "data."+corner).Str)
		}
		s.drain(200_000, arrived.Load)
	}
}

// A batch of 1,000 events matches 501 flows, again and again. Each must be refused at once, and store nothing.
func tooWideBatch(s *scene) func() {
	// Refusing takes the matching of every event.
	const atOnce = time.Second
	account, batch := s.account(), batchOf(1000, `{"n":1}`)
	url, _ := s.counter()
	s.flows(501, url, "", account)
	return func() {
		var slowest time.Duration
		for range 10 {
			began := time.Now()
			answer, err := account.Do(http.MethodPost, "/events/batch", batch)
			s.Must(err)
			if slowest = max(slowest, time.Since(began)); answer.Status != http.StatusRequestEntityTooLarge || slowest > atOnce {
				s.Failf("501,000 executions got %d in %.0f ms, not 413 within %s", answer.Status, milliseconds(slowest), atOnce)
			}
		}
		if account.Get("/events?limit=1").Get("data.0").Exists() {
			s.Failf("a refused batch left events behind")
		}
		s.note("413 within %.0f ms", milliseconds(slowest))
	}
}

// 5 flows have a condition that compares 100 numbers with each other. A saved
// secret outdates what the node has kept of the account, and a batch of 200 follows.
func slowConditions(s *scene) func() {
	account, batch := s.account(), batchOf(200, listed(100))
	url, arrived := s.counter()
	s.flows(5, url, `"condition":"data.l.exists(x, data.l.exists(y, x + y < 0))"`, account)
	account.Call(http.MethodPost, "/events/batch", string(batchOf(1, `{"l":[-1]}`)))
	s.Until("the conditions to let an event through", time.Minute, func() bool { return arrived.Load() == 5 })
	return func() {
		account.Call(http.MethodPut, "/secrets/token", `{"value":"the-token-of-the-erp"}`)
		// No pair is below zero, so a condition that ran to its end makes no execution.
		s.publish(batch, 1, 0, account)
	}
}

// 80 test sends of 1 MB hang for a spell. Then the receiver answers, and each must succeed.
func testSends(s *scene) func() {
	answering := make(chan struct{})
	receiver := s.NewSink(func(_ http.ResponseWriter, request *http.Request) {
		select {
		case <-answering:
		case <-request.Context().Done():
		}
	})
	account, test := s.account(), fmt.Appendf(nil, `{"eventType":%q,"data":%s}`, noise, padded(megabyte))
	path := "/flows/" + account.Flow(noise, receiver.URL, "") + "/test"
	return func() {
		hung := make(chan int64, 1)
		time.AfterFunc(spell, func() {
			hung <- receiver.Open.Load()
			close(answering)
		})
		s.together(80, 80, func(int) error {
			answer, err := account.Try(http.MethodPost, path, test)
			if err == nil && gjson.GetBytes(answer, "response.status").Int() != http.StatusOK {
				err = fmt.Errorf("a test send failed: %s", gjson.GetBytes(answer, "error"))
			}
			return err
		})
		s.note("%d hung for %s", <-hung, spell)
		s.await("sent", 80, receiver.Taken.Load)
		s.bodiesHad(megabyte, receiver.Bytes.Load()/80)
	}
}

// Retention meets 250 events with 1,000 executions each. It finds executions
// through their events, so storing the events last is what sets it off.
func wideRetention(s *scene) func() {
	account, db, at := s.account(), s.site.Open(), models.At(time.Now().Add(-time.Hour))
	url, _ := s.counter()
	flowIDs, events := s.flows(1000, url, "", account), make([]*models.Event, 250)
	for n := range events {
		at := at.Add(time.Duration(n) * time.Second)
		events[n] = &models.Event{ID: at.NewID(), AccountID: account.ID, Type: noise, Origin: models.OriginPublish, CreatedAt: at, Data: []byte(`{"n":1}`)}
	}
	const eventsAtOnce = 25
	s.Repeat(2, len(events)/eventsAtOnce, func(step int) error {
		var rows historyRows
		for _, event := range events[step*eventsAtOnce:][:eventsAtOnce] {
			for _, flowID := range flowIDs {
				rows.addDelivered(event, flowID)
			}
		}
		return db.Write(s.Ctx, rows.insert)
	})
	has := func(list string) bool { return account.Get(list + "?limit=1").Get("data.0").Exists() }
	return func() {
		if !has("/executions") {
			s.Failf("the executions were gone before their events came")
		}
		s.Must(db.Write(s.Ctx, func(conn *models.Conn) error { return conn.InsertEvents(events) }))
		s.Until("retention to delete the events", s.patience, func() bool { return !has("/events") })
		s.Until("retention to delete the executions", s.patience-time.Since(s.began), func() bool { return !has("/executions") })
		s.reached("%d executions deleted", len(events)*len(flowIDs))
	}
}

func (rows *historyRows) addDelivered(event *models.Event, flowID string) {
	at := event.CreatedAt
	e := &models.Execution{
		ID: at.NewID(), AccountID: event.AccountID, FlowID: flowID, EventID: event.ID, EventType: event.Type, Origin: models.OriginPublish,
		Ordinal: 1, Size: len(event.Data), CreatedAt: at, Status: models.StatusSuccess, QueuedAt: at, Revision: 1, AttemptCount: 1, StartedAt: at, EndedAt: at + 40,
	}
	rows.executions = append(rows.executions, e)
	rows.attempts = append(rows.attempts, &models.Attempt{
		ExecutionID: e.ID, Claim: 1, Number: 1, FlowRevision: 1, StartedAt: at, DurationMs: 40, URL: "https://erp.example.com/hooks/orders", ResponseStatus: 200,
	})
}
