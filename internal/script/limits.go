package script

import (
	"fmt"
	"time"
)

const (
	// MaxSource is the size of the longest script, in bytes.
	MaxSource = 64 << 10
	// MaxResult is the size of the longest result, in bytes of JSON.
	MaxResult = 4 << 20

	maxCPU      = time.Second
	maxMemory   = 64 << 20
	maxCalls    = 2000
	maxDepth    = 128
	maxLogLines = 100
	maxLogBytes = 16 << 10
	maxMessage  = 1 << 10
)

// The messages of the limits.
var (
	overSource  = fmt.Sprintf("the script is longer than its limit of %d KiB", MaxSource>>10)
	overResult  = fmt.Sprintf("the result is larger than its limit of %d MiB", MaxResult>>20)
	overMemory  = fmt.Sprintf("the script needed more than its limit of %d MiB of memory", maxMemory>>20)
	overDepth   = fmt.Sprintf("the result is nested deeper than its limit of %d levels", maxDepth)
	overLogs    = fmt.Sprintf("The rest is left out: a run logs at most %d lines and %d KiB.", maxLogLines, maxLogBytes>>10)
	overStack   = fmt.Sprintf("stack overflow: calls or values are nested deeper than the limit of about %d levels", maxCalls)
	noTransform = "the script must define function transform(context)"
)

func overTime(limit time.Duration) string {
	return fmt.Sprintf("the script ran for longer than its time limit of %g s", limit.Seconds())
}
