package handlers

import (
	"context"

	"hookline/internal/fair"
	"hookline/internal/problem"
)

var errNoRoom = problem.Unavailable("This request waited %.0f minutes for earlier large ones to end. Send it again.", fair.RoomPatience.Minutes())

// room is the memory that one body holds. It waits for first only while it holds
// nothing, and takes from last at once all that it can come to. So half-read bodies
// never wait for each other.
type room struct {
	// first may be nil.
	first, last *fair.Hold
}

// cover makes room for size bytes of a body that may come to most.
func (r *room) cover(size, most int) error {
	if size <= fair.SmallBody || r.last.Size() > 0 {
		return nil
	}
	if r.first != nil && size <= fair.EventBody {
		held := r.first.Size()
		if held == 0 {
			return awaitRoom(r.first, size)
		}
		if size <= held || r.first.Resize(size) {
			return nil
		}
	}
	if err := awaitRoom(r.last, most); err != nil {
		return err
	}
	shrink(r.first, 0)
	return nil
}

// shrink gives back all but size bytes.
func (r *room) shrink(size int) {
	shrink(r.first, size)
	shrink(r.last, size)
}

func shrink(hold *fair.Hold, size int) {
	if hold != nil && hold.Size() > size {
		hold.Resize(size)
	}
}

func awaitRoom(hold *fair.Hold, size int) error {
	ctx, cancel := context.WithTimeout(context.Background(), fair.RoomPatience)
	defer cancel()
	if hold.Wait(ctx, size) != nil {
		return errNoRoom
	}
	return nil
}
