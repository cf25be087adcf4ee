package orders

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

// together makes n requests at once.
func together(n int, request func(i int) rig.Answer) []rig.Answer {
	answers, start := make([]rig.Answer, n), make(chan struct{})
	var group sync.WaitGroup
	for i := range answers {
		group.Go(func() {
			<-start
			answers[i] = request(i)
		})
	}
	close(start)
	group.Wait()
	return answers
}

func wantOneWinner(t *testing.T, answers []rig.Answer, losersCode string) {
	t.Helper()
	winners := 0
	for _, a := range answers {
		if a.Status == http.StatusAccepted {
			winners++
		} else {
			refused(a, http.StatusConflict, losersCode)
		}
	}
	if winners != 1 {
		t.Errorf("%d requests were accepted, want 1", winners)
	}
}

func (s sale) via(n *rig.Node) sale {
	p := *s.partner
	p.shop, s.partner = p.shop.Via(n.URL.String()), &p
	return s
}

func TestFiftyCopiesOfAReportOverTwoNodesEmitOneEvent(t *testing.T) {
	t.Parallel()
	first := rig.Start(t, rig.Postgres(t))
	nodes := []*rig.Node{first, first.Peer()}
	p := newPartner(first.Account("Shop"))
	s := p.sell("A-1")

	answers := together(50, func(i int) rig.Answer {
		return s.via(nodes[i%2]).fiscal("authorized", brazilian, fmt.Sprintf(`"providerEventId":%d`, i))
	})
	originals := 0
	for _, a := range answers {
		a.Want(http.StatusAccepted).Has("webhookEventId", answers[0].Text("webhookEventId"))
		if !a.Get("duplicate").Bool() {
			originals++
		}
	}
	if originals != 1 {
		t.Errorf("%d answers were not duplicates, want 1", originals)
	}
	s.events("order.invoiced").Has("data.#", "1")

	var rivals []sale
	for range 10 {
		rivals = append(rivals, p.sell("A-2"))
	}
	wantOneWinner(t, together(10, func(i int) rig.Answer { return rivals[i].via(nodes[i%2]).fiscal("authorized") }), "event_conflict")
	rivals[0].events("order.invoiced").Has("data.#", "1")
}

func TestShuffledAndRepeatedReportsKeepEachOrderSound(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		p := newPartner(n.Account("Shop"))
		random := rand.New(rand.NewPCG(2026, 403))
		steps, invoices, reversals := []string{"preparing", "ready", "dispatched"}, 0, 0
		for order := range 10 {
			id := fmt.Sprint("A-", order)
			events := []sale{p.sell(id), p.sell(id)}
			for round := range 4 {
				if round == 2 {
					events = append(events, events[0].cancel(), p.publish("order.cancelled", id))
				}
				var requests []func() rig.Answer
				for range 4 {
					on := events[random.IntN(len(events))]
					fiscal := []string{"authorized", "authorized", "authorized", "cancelled", "cancelled", "cancelled", "rejected", "error", "denied"}[random.IntN(9)]
					step := steps[random.IntN(len(steps))]
					requests = append(requests, func() rig.Answer { return on.fiscal(fiscal) }, func() rig.Answer { return on.kitchen(step) })
				}
				for _, a := range together(len(requests), func(i int) rig.Answer { return requests[i]() }) {
					if a.Status != http.StatusConflict {
						a.Want(http.StatusAccepted)
					}
				}
			}

			s := events[0]
			invoiced, reversed := s.events(models.OrderInvoiced).Get("data.#").Int(), s.events(models.OrderReversed).Get("data.#").Int()
			if invoiced > 1 || reversed > invoiced {
				t.Errorf("%s has %d invoices and %d reversals", id, invoiced, reversed)
			}
			invoices, reversals = invoices+int(invoiced), reversals+int(reversed)
			newestFirst := texts(s.events(models.OrderStatusUpdated).Get("data.#.data.kitchen.status"))
			for i := 1; i < len(newestFirst); i++ {
				if slices.Index(steps, newestFirst[i]) >= slices.Index(steps, newestFirst[i-1]) {
					t.Errorf("the kitchen of %s went back: newest first, %v", id, newestFirst)
				}
			}
			s.order().Has("kitchenStatus", newestFirst[0])
		}
		if invoices == 0 || reversals == 0 {
			t.Errorf("the seed gave %d invoices and %d reversals, which proves nothing", invoices, reversals)
		}
	})
}
