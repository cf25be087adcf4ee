package orders

import (
	"time"

	"hookline/dispatcher"
)

// Orders holds the lifecycle's operations.
type Orders struct {
	d       *dispatcher.Dispatcher
	keySets *keySets
}

// New returns the operations on d's database, and puts the day close and the
// pruning on d's schedule. Call it before d starts.
func New(d *dispatcher.Dispatcher) *Orders {
	o := &Orders{d: d, keySets: newKeySets(d.Client, d.Clock)}
	d.Every("close-days", closeInterval, o.startClosing)
	d.EveryInSteps("prune-orders", min(max(d.Retention/10, time.Second), 30*time.Second), o.pruneSome)
	return o
}
