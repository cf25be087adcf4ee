package fair

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// stoppedClock moves only by advance.
func stoppedClock() (now func() time.Time, advance func(time.Duration)) {
	at := time.Unix(1_800_000_000, 0)
	return func() time.Time { return at }, func(d time.Duration) { at = at.Add(d) }
}

func stoppedPool(rule Rule) (p *Pool, advance func(time.Duration)) {
	p = NewPool(rule)
	p.now, advance = stoppedClock()
	return p, advance
}

// grab takes holds of a size until one is refused.
func grab(p *Pool, who Holder, size int) (holds []*Hold) {
	for h := p.Hold(who); h.Resize(size); h = p.Hold(who) {
		holds = append(holds, h)
	}
	return holds
}

// line starts a wait, and returns once the hold is in the line.
func line(ctx context.Context, h *Hold, size int) <-chan error {
	waiting := func() int {
		h.pool.mu.Lock()
		defer h.pool.mu.Unlock()
		return len(h.pool.waiting)
	}
	before, done := waiting(), make(chan error, 1)
	go func() { done <- h.Wait(ctx, size) }()
	for waiting() == before && len(done) == 0 {
		runtime.Gosched()
	}
	return done
}

func TestWhatEachHolderGets(t *testing.T) {
	type step struct {
		who        Holder
		size, want int
		then       Shortage
	}
	a, b, c := Holder{Account: "a"}, Holder{Account: "b"}, Holder{Account: "c"}
	tiered := Rule{Tiers: []Tier{{Size: 10, Account: 6}, {Size: 4, Account: 2}}}
	for name, test := range map[string]struct {
		rule  Rule
		steps []step
	}{
		"later tiers are for those who hold little":   {tiered, []step{{a, 1, 6, ""}, {b, 1, 4, Crowded}, {c, 1, 2, Crowded}, {a, 1, 0, ""}}},
		"only the first tier takes what is too large": {tiered, []step{{a, 100, 1, ""}, {b, 3, 0, Crowded}, {b, 2, 1, Crowded}}},
		"a flow has a limit inside its account's": {
			Rule{Tiers: []Tier{{Size: 10, Account: 5, Flow: 3}}},
			[]step{{Holder{"a", "f", ""}, 1, 3, ""}, {Holder{"a", "g", ""}, 1, 2, ""}},
		},
		"a silent host has one share over all accounts": {
			Rule{Tiers: []Tier{{Size: 20, Account: 10}}, Silent: Silence{Past: 4, Flow: 1, Tiers: 1}},
			[]step{{Holder{"a", "f", "h"}, 1, 4, Silent}, {Holder{"b", "g", "h"}, 1, 1, Silent}, {Holder{"b", "i", "other"}, 1, 4, Silent}},
		},
	} {
		p, _ := stoppedPool(test.rule)
		for i, s := range test.steps {
			if got := len(grab(p, s.who, s.size)); got != s.want || p.Shortage(s.who) != s.then {
				t.Errorf("%s, step %d: got %d holds and shortage %q, want %d and %q", name, i, got, p.Shortage(s.who), s.want, s.then)
			}
		}
	}
}

func TestWhatIsEarnedLastsIntoTheNextSecond(t *testing.T) {
	p, advance := stoppedPool(Rule{Tiers: []Tier{{Size: 100, Account: 1, Earned: 3}}})
	who := Holder{Account: "a"}
	h := grab(p, who, 1)[0]
	for range 5 {
		h.Earn()
	}
	h.Release()
	for second, want := range []int{4, 4, 1} {
		if got := p.Room(who); got != want {
			t.Errorf("after %d s there is room for %d, want %d", second, got, want)
		}
		advance(time.Second)
	}
	if grab(p, Holder{Account: "b"}, 1)[0].Earn(); p.accounts.byName["a"] != nil {
		t.Error("an account that holds nothing is remembered")
	}
}

func TestFreedRoomGoesToWhoeverHoldsLeast(t *testing.T) {
	p, _ := stoppedPool(Rule{Tiers: []Tier{{Size: 3, Account: 3}}})
	held := grab(p, Holder{Account: "much"}, 1)
	ctx, cancel := context.WithCancel(t.Context())
	first, second := p.Hold(Holder{Account: "much"}), p.Hold(Holder{Account: "none"})
	firstDone, secondDone := line(ctx, first, 1), line(ctx, second, 1)
	held[0].Release()
	cancel()
	if err := <-secondDone; err != nil || second.Size() != 1 {
		t.Errorf("the account that held nothing got %d, %v", second.Size(), err)
	}
	if err := <-firstDone; !errors.Is(err, context.Canceled) {
		t.Errorf("the other got %v", err)
	}
	if held[1].Release(); first.Size() != 0 {
		t.Error("a wait that had ended was served")
	}
}

func TestAFlowAtItsLimitKeepsNoOtherOfItsAccountWaiting(t *testing.T) {
	p, _ := stoppedPool(Rule{Tiers: []Tier{{Size: 2, Account: 2, Flow: 1}}})
	grab(p, Holder{Flow: "full"}, 1)
	leaving, other := grab(p, Holder{Flow: "leaving"}, 1)[0], p.Hold(Holder{Flow: "other"})
	line(t.Context(), p.Hold(Holder{Flow: "full"}), 1)
	line(t.Context(), other, 1)
	if leaving.Release(); other.Size() != 1 {
		t.Error("it still waits")
	}
}

func TestAfterGreedyAccountsANewcomerStillFits(t *testing.T) {
	for name, test := range map[string]struct {
		rule                     Rule
		accounts, each, newcomer int
	}{
		"slots":                {Slots, 80, 1, 1},
		"events of 1 MiB":      {EventBodies, 1000, mb, 100 * kb},
		"events of 100 KiB":    {EventBodies, 80, 100 * kb, 100 * kb},
		"the largest batch":    {BatchBodies, 1, 16 * mb, 16 * mb},
		"many largest batches": {BatchBodies, 1000, 16 * mb, 4 * mb},
		"forms":                {OtherBodies, 1000, mb, 100 * kb},
		"replies":              {Replies, 1000, 16 * mb, 2 * mb},
		"the longest reply":    {Replies, 1, 17 * mb, 17 * mb},
		"large tests":          {Tests, 1000, mb, 2 * TestBytes},
		"small tests":          {Tests, 40, TestBytes, 2 * TestBytes},
	} {
		p, _ := stoppedPool(test.rule)
		for i := range test.accounts {
			grab(p, Holder{Account: fmt.Sprint(i), Flow: fmt.Sprint(i), Host: "hangs"}, test.each)
		}
		if !p.Fits(Holder{Account: "new", Flow: "new"}, test.newcomer) {
			t.Errorf("%s: no room is left", name)
		}
	}
}

func TestAPoolKeepsItsBooks(t *testing.T) {
	const largest = 12
	rapid.Check(t, func(t *rapid.T) {
		rule := Rule{Tiers: rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Tier {
			return Tier{rapid.IntRange(1, 20).Draw(t, "size"), rapid.IntRange(1, 20).Draw(t, "account"), rapid.IntRange(0, 8).Draw(t, "flow"), rapid.IntRange(0, 3).Draw(t, "earned")}
		}), 1, 4).Draw(t, "tiers"), Silent: Silence{Past: rapid.IntRange(0, 10).Draw(t, "past"), Flow: 1, Tiers: 2}}
		p, advance := stoppedPool(rule)
		holds := make([]*Hold, 12)
		for i := range holds {
			holds[i] = p.Hold(Holder{Account: fmt.Sprint(i % 3), Flow: fmt.Sprint(i % 6), Host: fmt.Sprint(i % 2)})
		}
		pick := func(t *rapid.T) *Hold { return holds[rapid.IntRange(0, len(holds)-1).Draw(t, "hold")] }
		t.Repeat(map[string]func(*rapid.T){
			"resize": func(t *rapid.T) {
				h, size := pick(t), rapid.IntRange(0, largest).Draw(t, "size")
				before, fits, room := h.Size(), p.Fits(h.who, size), p.Room(h.who)
				ok := h.Resize(size)
				switch {
				case ok && h.Size() != size, !ok && h.Size() != before:
					t.Fatalf("from %d to %d gave %v and %d", before, size, ok, h.Size())
				case !ok && size <= before:
					t.Fatal("it could not shrink")
				case before == 0 && (ok != fits || !ok && size <= room):
					t.Fatalf("Fits said %v and Room %d, but taking %d gave %v", fits, room, size, ok)
				}
			},
			"earn": func(t *rapid.T) { pick(t).Earn() },
			"tick": func(*rapid.T) { advance(time.Second) },
			"": func(t *rapid.T) {
				byTier, byAccount, total := make([]int, len(rule.Tiers)), map[string]int{}, 0
				for _, h := range holds {
					byTier[h.tier] += h.size
					byAccount[h.who.Account] += h.size
					total += h.size
				}
				for i, tier := range rule.Tiers {
					if i == 0 {
						tier.Size += largest - 1
					}
					if byTier[i] != p.used[i] || byTier[i] > tier.Size {
						t.Fatalf("tier %d holds %d of %d, and has booked %d", i, byTier[i], tier.Size, p.used[i])
					}
				}
				for account, held := range byAccount {
					if booked := p.accounts.of(account).held; booked != held || p.Used() != total {
						t.Fatalf("account %s holds %d, and has booked %d", account, held, booked)
					}
				}
			},
		})
	})
}

func TestEveryWaiterIsServedInTheEnd(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, _ := stoppedPool(Rule{Tiers: []Tier{{Size: 8, Account: 5, Flow: 3}, {Size: 4, Account: 2}}})
		var holds []*Hold
		for _, size := range rapid.SliceOfN(rapid.IntRange(1, 30), 1, 20).Draw(t, "sizes") {
			flow := rapid.IntRange(0, 5).Draw(t, "flow")
			holds = append(holds, p.Hold(Holder{Account: fmt.Sprint(flow % 3), Flow: fmt.Sprint(flow)}))
			line(t.Context(), holds[len(holds)-1], size)
		}
		for range holds {
			for _, w := range p.waiting {
				if p.Fits(w.hold.who, w.size) {
					t.Fatalf("%v waits for %d, which fits", w.hold.who, w.size)
				}
			}
			served := slices.DeleteFunc(slices.Clone(holds), func(h *Hold) bool { return h.Size() == 0 })
			if len(served) == 0 {
				t.Fatalf("%d wait for an empty pool", len(p.waiting))
			}
			served[rapid.IntRange(0, len(served)-1).Draw(t, "released")].Release()
		}
		if p.Used() != 0 || len(p.waiting)+len(p.accounts.byName)+len(p.flows.byName) != 0 {
			t.Fatalf("something is left: %d used, %d waiting", p.Used(), len(p.waiting))
		}
	})
}
