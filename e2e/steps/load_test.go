package steps

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"hookline/e2e/rig"
)

func TestManyExecutionsRunEachStepOnceThroughFailuresAndRestarts(t *testing.T) {
	// More than an account may have scripts under way.
	const orders = 250
	eachShop(t, func(t *testing.T, s *shop) {
		body := `"body":{"n":"{{trigger.data.n}}","dice":"{{steps.dice}}"}`
		s.flow(list(script("dice", "return Math.random()"), post("a", body), emit("sale.booked"), wait("none", 0), post("b", body)),
			`"maxConcurrency":1000,"retryOnFailure":true,"retryDelaysSeconds":[0]`)
		var calls atomic.Int64
		s.handle("/b", func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
			if d.Header.Get("X-Hookline-Attempt") == "1" && calls.Add(1)%3 == 0 {
				w.WriteHeader(http.StatusBadGateway)
			}
		})
		s.PublishMany(orders, func(i int) string { return fmt.Sprintf(`{"n":%d}`, i) })
		for _, requests := range []int{orders / 2, orders} {
			s.receiver.Await(requests)
			s.node.Restart()
		}
		s.Until("/executions?status=waiting", func(rig.Answer) bool { return s.node.Rows("executions WHERE status = 'success'") == orders })

		bodies, ids, reachedB := map[string]bool{}, map[string]bool{}, map[string]bool{}
		for _, d := range s.receiver.All() {
			bodies[d.Body], ids[d.Header.Get(idHeader)] = true, true
			reachedB[d.Body] = reachedB[d.Body] || d.URI == "/b"
		}
		for body, reached := range reachedB {
			if !reached {
				t.Errorf("%s never reached the last step", body)
			}
		}
		got := fmt.Sprint(len(bodies), len(ids), s.node.Rows("events WHERE type = 'sale.booked'"), s.node.Rows("step_runs"))
		same(t, "the count of bodies, ids, emits and steps", got, fmt.Sprint(orders, 2*orders, orders, 5*orders))
	})
}
