package models

import (
	"cmp"
	"slices"
)

// Opening is what a shared transaction reads before it can decide anything.
type Opening struct {
	Gates []Gate
	// Versions and Claims are as they stand under the gates' locks.
	Versions []Version
	Claims   []Claim
	// Busy lists the flows whose gates OpenAround found locked.
	Busy []string
}

var (
	lockFreeGates = lockGates.skippingLocked()
	gateIDs       = newLookup("flow_gates", "flow_id", func(id *string) []any { return []any{id} })
)

// Open is LockGates, AccountVersions and the executions' claims in one round trip.
func (c *Conn) Open(flowIDs, accountIDs, executionIDs []string) (*Opening, error) {
	return c.OpenAround(flowIDs, nil, accountIDs, executionIDs)
}

// OpenAround is Open, and also locks those gates of the doubtful flows that are free now.
func (c *Conn) OpenAround(flowIDs, doubtfulIDs, accountIDs, executionIDs []string) (*Opening, error) {
	o := &Opening{}
	var free []Gate
	err := cmp.Or(
		lockGates.start(c, flowIDs, &o.Gates),
		lockFreeGates.start(c, doubtfulIDs, &free),
		gateIDs.start(c, doubtfulIDs, &o.Busy),
		accountVersions.start(c, accountIDs, &o.Versions),
		claims.start(c, executionIDs, &o.Claims),
		c.await(),
	)
	held := make(map[string]bool, len(free))
	for i := range free {
		held[free[i].FlowID] = true
	}
	o.Gates, o.Busy = append(o.Gates, free...), slices.DeleteFunc(o.Busy, func(id string) bool { return held[id] })
	return o, err
}
