package script

import (
	"context"
	"errors"
	"runtime"
	"strconv"
	"testing"
	"time"

	"hookline/internal/fair"
)

// withSeatsTaken returns a pool whose one seat is taken until free is called.
func withSeatsTaken(t *testing.T) (p *Pool, free func()) {
	p = newTestPool(t)
	p.turns = fair.NewTurns(fair.Rota{Seats: 1, Spare: 1, Brief: time.Hour})
	turn, err := p.turns.Take(t.Context(), fair.Ask{Account: "endless"})
	if err != nil {
		t.Fatal(err)
	}
	return p, turn.Done
}

func TestEndlessLoopsOfManyAccountsDelayNoShortScript(t *testing.T) {
	const loops = 60
	p, _ := withSeatsTaken(t)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error, loops)
	for i := range loops {
		go func() {
			_, err := p.Run(ctx, Job{Account: strconv.Itoa(i % 3), Source: body("for (;;) {}")})
			ended <- err
		}()
	}
	for range 5 {
		mustRun(t, p, Job{Account: "other", Source: body("")})
	}
	cancel()
	for range loops {
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Fatalf("a loop ran to its end on the spare seat: %v", err)
		}
	}
}

func TestAScriptTooLongForTheSpareSeatStartsAgainWithItsWholeLimit(t *testing.T) {
	p, free := withSeatsTaken(t)
	p.cpuLimit = 4 * fair.ScriptGlimpse
	mustRun(t, p, Job{Source: body("")})
	ended := make(chan error)
	go func() {
		_, err := p.Run(t.Context(), Job{Account: "long", Source: body("for (;;) {}")})
		ended <- err
	}()
	// The loop has the spare seat once it has taken the idle child, and has left it when another run is through.
	for idle := 1; idle > 0; runtime.Gosched() {
		p.mu.Lock()
		idle = len(p.idle)
		p.mu.Unlock()
	}
	mustRun(t, p, Job{Account: "other", Source: body("")})
	free()
	if err := <-ended; err == nil || err.Error() != overTime(p.cpuLimit) {
		t.Errorf("got %v, want %s", err, overTime(p.cpuLimit))
	}
}
