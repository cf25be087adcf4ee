package cli

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The heap may grow between two collections by the larger of these. Go's default
// is to let it double. That would collect a busy node's few megabytes a dozen times
// a second, and double the memory of one with thousands of requests open.
const (
	leastGrowth   = 20 << 20
	growthPercent = 15
)

// paceCollector sets the growth anew after each collection, until ctx ends. It leaves
// the collector alone if the environment tunes it.
func paceCollector(ctx context.Context) {
	if ctx.Err() != nil || os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	inUse := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}, {Name: "/gc/scan/globals:bytes"}}
	metrics.Read(inUse)
	var total uint64
	for _, sample := range inUse {
		total += sample.Value.Uint64()
	}
	debug.SetGCPercent(max(growthPercent, int(100*leastGrowth/max(total, leastGrowth/4))))
	// The next collection finds this block unused.
	runtime.AddCleanup(new([64]byte), paceCollector, ctx)
}
