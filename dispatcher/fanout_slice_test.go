package dispatcher

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"hookline/internal/fair"
	"hookline/models"
)

func TestSlicesCoverWhatIsLeftOnceAndStayWithinAShare(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 11))
		flowID := func(i int) string { return fmt.Sprintf("flow%04d", i) }
		flows, density, after := 1+random.IntN(400), random.Float64(), ""
		if random.IntN(2) == 0 {
			after = flowID(random.IntN(flows))
		}
		group := make([]item, 1+random.IntN(groupEvents))
		want, got := make([][]match, len(group)), make([][]match, len(group))
		for i := range group {
			group[i].event = &models.Event{}
			for f := range flows {
				m := match{flowID: flowID(f)}
				if random.IntN(20) == 0 {
					m.conditionErr = errors.ErrUnsupported
				}
				if random.Float64() < density {
					if group[i].matches = append(group[i].matches, m); m.flowID > after {
						want[i] = append(want[i], m)
					}
				}
			}
		}
		parts := sliceUp(group, after)
		for n, p := range parts {
			s := p.slice
			if s.after != after || (s.through == "") != (n == len(parts)-1) || p.rows > fair.ShareRows {
				t.Fatalf("seed %d: slice %d of %d has %d rows from %q through %q, after one through %q", seed, n, len(parts), p.rows, s.after, s.through, after)
			}
			for i, it := range s.items {
				if len(it.matches) > 0 && s.through != "" && it.matches[len(it.matches)-1].flowID > s.through {
					t.Fatalf("seed %d: slice %d goes past %s", seed, n, s.through)
				}
				got[i] = append(got[i], it.matches...)
			}
			after = s.through
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("seed %d: the slices have other executions than were left", seed)
		}
	}
}
