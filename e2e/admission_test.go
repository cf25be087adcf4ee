package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"hookline/e2e/rig"
	"hookline/models"
)

// onEveryNode runs a test with a client for each node: one on SQLite, three on PostgreSQL.
func onEveryNode(t *testing.T, test func(*testing.T, *shop, []*rig.Client)) {
	eachShop(t, func(t *testing.T, s *shop) {
		clients := []*rig.Client{s.Client}
		for s.node.Dispatcher.DB.Shared() && len(clients) < 3 {
			clients = append(clients, s.Via(s.node.Peer().URL.String()))
		}
		test(t, s, clients)
	})
}

func TestHangingReceiverHoldsUpNoOther(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.receiver.Hang()
		s.flow(`"eventTypes":["order.completed"],"timeoutSeconds":60`)
		healthy := rig.NewReceiver(t)
		s.Flow(healthy.URL, `"eventTypes":["order.cancelled"]`)
		s.PublishMany(1000, numbered)
		s.Await(s.Publish("order.cancelled", `{}`).Text("executionIds.0"), models.StatusSuccess)
		s.receiver.Await(64)
		s.Get("/executions?status=running&limit=500").Has("data.#", "64")
	})
}

func TestMaxConcurrencyHoldsOverNodes(t *testing.T) {
	onEveryNode(t, func(_ *testing.T, s *shop, clients []*rig.Client) {
		answers := s.receiver.Hang()
		s.flow(`"maxConcurrency":3`)
		rig.Together(12, func(i int) { clients[i%len(clients)].Post("/events", `{"type":"order.completed","data":{}}`) })
		for done := range 9 {
			s.receiver.Await(done + 3)
			s.Get("/executions?status=running").Has("data.#", "3")
			s.wantRequests(done + 3)
			answers <- http.StatusOK
		}
		close(answers)
		s.AwaitCount("/executions?status=success", 12)
		s.wantRequests(12)
	})
}

func TestRateHoldsOverNodes(t *testing.T) {
	onEveryNode(t, func(t *testing.T, s *shop, clients []*rig.Client) {
		s.flow(`"ratePerSecond":0.01`)
		for i := range 4 {
			clients[i%len(clients)].Send(numbered(i))
		}
		for sent := 1; sent <= 4; sent++ {
			s.AwaitCount("/executions?status=success", sent)
			rig.Must(t, s.node.Dispatcher.Sweep(t.Context()))
			s.Get("/executions?status=waiting").Has("data.#", fmt.Sprint(4-sent))
			s.receiver.Next().Has("data.n", fmt.Sprint(sent-1))
			s.node.Clock.Advance(100 * time.Second)
		}
	})
}

func TestRateSpacesRequestsThatAreAdmittedTogether(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(`"ratePerSecond":40`)
		published := s.PublishMany(30, numbered)
		for i, id := range published.Get("data.#.executionIds.0").Array() {
			e := s.Await(id.Str, models.StatusSuccess)
			if waited := e.Get("attempts.0.startedAt").Time().Sub(e.Get("createdAt").Time()); waited < time.Duration(i)*25*time.Millisecond {
				t.Errorf("request %d left after %v, before its slot", i, waited)
			}
		}
	})
}

func TestOrderedFlowSendsEachEntityInOrderOverNodes(t *testing.T) {
	onEveryNode(t, func(t *testing.T, s *shop, clients []*rig.Client) {
		var mu sync.Mutex
		delivered := map[string][]string{}
		s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			if d.Text("data.n") == "2" && d.Header.Get("X-Hookline-Attempt") == "1" {
				w.WriteHeader(http.StatusInternalServerError)
				return
			}
			mu.Lock()
			defer mu.Unlock()
			delivered[d.Text("data.orderId")] = append(delivered[d.Text("data.orderId")], d.Text("data.n"))
		})
		s.flow(`"ordered":true,"retryOnFailure":true,"retryDelaysSeconds":[0]`)
		rig.Together(5, func(order int) {
			for n := range 6 {
				clients[n%len(clients)].Post("/events", fmt.Sprintf(`{"type":"order.completed","data":{"orderId":%d,"n":%d}}`, order, n))
			}
		})
		s.AwaitCount("/executions?status=success", 30)
		mu.Lock()
		defer mu.Unlock()
		for order, got := range delivered {
			if !slices.Equal(got, []string{"0", "1", "2", "3", "4", "5"}) {
				t.Errorf("order %s arrived as %v", order, got)
			}
		}
	})
}

func TestOrderedFlowHoldsOnlyTheEntityThatIsStuck(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			if d.Text("data.n") == "0" {
				w.WriteHeader(http.StatusInternalServerError)
			}
		})
		flow := s.flow(`"ordered":true,"retryOnFailure":true,"retryDelaysSeconds":[600],"enabled":false`)
		stuck := s.PublishMany(450, func(i int) string { return fmt.Sprintf(`{"orderId":"stuck","n":%d}`, i) })
		other := s.Send(`{"orderId":"other"}`)
		s.Patch(flow, `{"enabled":true}`)
		s.Await(other, models.StatusSuccess)
		first := stuck.Text("data.0.executionIds.0")
		s.awaitRetry(first, 1)
		s.wantRequests(2)

		// The dead letter lets the next go.
		s.node.Clock.Advance(10 * time.Minute)
		s.Await(first, models.StatusDeadLetter)
		s.receiver.Await(4)[3].Has("data.n", "1")
		s.Patch(flow, `{"ordered":false}`)
		s.AwaitCount("/executions?status=success&limit=500", 450)
	})
}

func TestBecomingOrderedRespectsWhatIsUnderWay(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		answers := s.receiver.Hang()
		flow := s.flow()
		s.Send(`{"orderId":"A"}`)
		s.Patch(flow, `{"ordered":true}`)
		second := s.Send(`{"orderId":"A"}`)
		s.Get("/executions/"+second).Has("status", "waiting")
		close(answers)
		s.Await(second, models.StatusSuccess)
	})
}

func TestSavedChangeAppliesToTheNextEventOnEveryNode(t *testing.T) {
	onEveryNode(t, func(_ *testing.T, s *shop, clients []*rig.Client) {
		flow := s.flow()
		for i := range 6 {
			clients[i%len(clients)].Patch(flow, fmt.Sprintf(`{"eventTypes":["turn.n%d"],"body":"%d"}`, i, i))
			next := clients[(i+1)%len(clients)]
			next.Publish(fmt.Sprintf("turn.n%d", i-1), `{}`).Has("executionIds", "[]")
			next.Publish(fmt.Sprintf("turn.n%d", i), `{}`)
			s.receiver.Next().Has("@this", fmt.Sprint(i))
		}
	})
}
