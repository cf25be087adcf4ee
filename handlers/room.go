package handlers

import (
	"context"
	"time"

	"golang.org/x/sync/semaphore"

	"hookline/internal/input"
	"hookline/internal/problem"
)

const (
	// smallBody is read freely: the number of connections bounds it.
	smallBody = 16 << 10
	poolBytes = input.MaxBatch
	roomWait  = 10 * time.Second
)

// Larger bodies share two pools, from when they are read until they are answered.
// A body takes from the first only what has arrived, so a client that trickles holds
// next to nothing. When that is spent, or the body must be inflated, it waits for all
// that it may need from the second, so half-read bodies never wait for each other.
var (
	arrivedPool  = semaphore.NewWeighted(poolBytes)
	reservedPool = semaphore.NewWeighted(poolBytes)
)

// room is what one body holds of each pool.
type room struct{ arrived, reserved int64 }

// grow covers size bytes if it can do so at once.
func (r *room) grow(size int) bool {
	more := int64(size-smallBody) - r.arrived
	if more <= 0 || r.reserved > 0 {
		return true
	}
	if !arrivedPool.TryAcquire(more) {
		return false
	}
	r.arrived += more
	return true
}

// reserve waits for the most that the body can come to. Only its first call counts.
func (r *room) reserve(size int) error {
	if r.reserved > 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), roomWait)
	defer cancel()
	if reservedPool.Acquire(ctx, int64(size)) != nil {
		return problem.Unavailable("Hookline is reading as many large requests as it can hold (%d MiB). Send this again.", 2*poolBytes>>20)
	}
	r.release()
	r.reserved = int64(size)
	return nil
}

// shrink trades a reservation for what the body came to, which lets the next one in.
func (r *room) shrink(size int) {
	reserved := r.reserved
	if reserved == 0 {
		return
	}
	if r.reserved = 0; !r.grow(size) {
		r.reserved = min(reserved, int64(size))
	}
	reservedPool.Release(reserved - r.reserved)
}

func (r *room) release() {
	if r.arrived > 0 {
		arrivedPool.Release(r.arrived)
	}
	if r.reserved > 0 {
		reservedPool.Release(r.reserved)
	}
	*r = room{}
}
