package dispatcher

import (
	"context"
	"errors"

	"hookline/internal/fair"
	"hookline/internal/problem"
)

var errNoTestRoom = problem.Unavailable("This test waited %.0f minutes for earlier ones to end. Send it again.", fair.TestPatience.Minutes())

// testPools are apart from the slots, so that tests and deliveries never wait for each other.
type testPools struct{ usual, outgrown *fair.Pool }

func newTestPools() testPools {
	return testPools{usual: fair.NewPool(fair.Tests), outgrown: fair.NewPool(fair.OutgrownTests)}
}

// testRoom is the memory that one test holds. One that outgrows what it can have waits
// for a place in which it may reach its limits, so tests under way never wait for each other in a ring.
type testRoom struct{ usual, outgrown *fair.Hold }

func (p testPools) room(payer string) *testRoom {
	who := fair.Holder{Account: payer}
	return &testRoom{usual: p.usual.Hold(who), outgrown: p.outgrown.Hold(who)}
}

// covers reports whether the room has, or could take at once, size bytes. A preview has no room, and always may.
func (r *testRoom) covers(size int) bool {
	return r == nil || size <= r.usual.Size() || r.outgrown.Size() > 0 || r.usual.Resize(size)
}

// await waits for size bytes. Call it with nothing in memory that the room does not cover.
func (r *testRoom) await(ctx context.Context, size int) error {
	ctx, cancel := context.WithTimeout(ctx, fair.TestPatience)
	defer cancel()
	hold := r.usual
	if hold.Size() > 0 {
		hold, size = r.outgrown, 1
	}
	switch err := hold.Wait(ctx, size); {
	case errors.Is(err, context.DeadlineExceeded):
		return errNoTestRoom
	case errors.Is(err, context.Canceled):
		return errTestCutOff
	}
	return nil
}

func (r *testRoom) release() {
	r.usual.Release()
	r.outgrown.Release()
}
