package script

import (
	"context"
	"errors"
	"testing"
	"time"
)

// stoppedTurns has three slots, and a clock that only advance moves.
func stoppedTurns() (t *turns, advance func(time.Duration)) {
	now := time.Now()
	t = newTurns(3)
	t.now = func() time.Time { return now }
	return t, func(d time.Duration) { now = now.Add(d) }
}

// ask queues for a slot, and returns a way to see whether it has come.
func ask(t *turns, account string) func() bool {
	granted, _ := t.join(account, false)
	return func() bool {
		select {
		case <-granted:
			return true
		default:
			return false
		}
	}
}

func TestNoAccountHoldsEverySlot(t *testing.T) {
	turns, _ := stoppedTurns()
	first, second, third := ask(turns, "a"), ask(turns, "a"), ask(turns, "a")
	if !first() || !second() || third() {
		t.Fatal("an account should get all the slots but one")
	}
	if !ask(turns, "b")() {
		t.Error("another account had to wait")
	}
	if turns.done("a"); !third() {
		t.Error("a free slot was not passed on")
	}
}

func TestTheLightestUserLatelyGoesFirst(t *testing.T) {
	for quiet, wantNext := range map[time.Duration]string{0: "steady", 10 * halfLife: "burst"} {
		turns, advance := stoppedTurns()
		use := func(account string, d time.Duration) {
			ask(turns, account)
			advance(d)
			turns.done(account)
		}
		use("burst", 5*time.Second)
		advance(quiet)
		use("steady", time.Second)
		for _, account := range []string{"x", "y", "z"} {
			ask(turns, account)
		}
		waiting := map[string]func() bool{"burst": ask(turns, "burst"), "steady": ask(turns, "steady")}
		turns.done("x")
		for account, granted := range waiting {
			if granted() != (account == wantNext) {
				t.Errorf("after %v of quiet, %s should be next", quiet, wantNext)
			}
		}
	}
}

func TestLeavingGivesUpAPlaceOrASlot(t *testing.T) {
	turns, _ := stoppedTurns()
	ask(turns, "a")
	_, leaveSlot := turns.join("a", false)
	_, leavePlace := turns.join("a", false)
	last := ask(turns, "a")
	if leavePlace(); last() {
		t.Fatal("a place in the queue freed a slot")
	}
	if leaveSlot(); !last() {
		t.Error("the slot was lost")
	}
}

func TestQuietAccountsAreForgotten(t *testing.T) {
	turns, advance := stoppedTurns()
	ask(turns, "quiet")
	turns.done("quiet")
	ask(turns, "running")
	advance(2 * memorySpan)
	ask(turns, "new")
	if turns.accounts["quiet"] != nil || turns.accounts["running"] == nil {
		t.Errorf("accounts are %v", turns.accounts)
	}
}

func TestAFloodOfEndlessLoopsDelaysNoOtherAccount(t *testing.T) {
	const loops = 300
	p := newTestPool(t)
	p.turns = newTurns(3)
	// Each arrival reads the clock once, and so does nothing else until a run ends.
	arrived := make(chan struct{}, 4*loops)
	p.turns.now = func() time.Time { arrived <- struct{}{}; return time.Now() }
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, loops)
	for range loops {
		go func() {
			_, err := p.Run(ctx, Job{Account: "flood", Source: body("for (;;) {}")})
			ended <- err
		}()
	}
	for range loops {
		<-arrived
	}
	mustRun(t, p, Job{Account: "other", Source: body("")})
	if len(ended) > 0 {
		t.Error("the other account waited for a loop to end")
	}
	cancel()
	for range loops {
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Fatalf("a cancelled run gave %v", err)
		}
	}
}

func TestAPersonWaitsForNoBacklogOfTheAccount(t *testing.T) {
	turns, _ := stoppedTurns()
	ask(turns, "a")
	ask(turns, "a")
	backlog := ask(turns, "a")
	urgent, _ := turns.join("a", true)
	turns.done("a")
	select {
	case <-urgent:
	default:
		t.Errorf("the free slot did not go to the urgent run; the backlog got it: %v", backlog())
	}
}
