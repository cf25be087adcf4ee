package cli

import (
	"os"
	"runtime"
)

// heapFloor is added to the heap that the collector paces itself by. A node's live heap is
// a few megabytes, so under load it would otherwise collect a dozen times a second.
const heapFloor = 16 << 20

// holdHeapFloor allocates heapFloor until release. The block is never touched, so it is not
// resident. Whoever tunes the collector through the environment gets no floor.
func holdHeapFloor() (release func()) {
	var block []byte
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		block = make([]byte, heapFloor)
	}
	return func() { runtime.KeepAlive(block) }
}
