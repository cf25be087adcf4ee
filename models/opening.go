package models

import "cmp"

// Opening is what a shared transaction reads before it can decide anything.
type Opening struct {
	Gates []Gate
	// Versions and Claims are as they stand under the gates' locks.
	Versions []Version
	Claims   []Claim
}

// Open is LockGates, AccountVersions and the executions' claims in one round trip.
func (c *Conn) Open(flowIDs, accountIDs, executionIDs []string) (*Opening, error) {
	o := &Opening{}
	return o, cmp.Or(
		lockGates.start(c, flowIDs, &o.Gates),
		accountVersions.start(c, accountIDs, &o.Versions),
		claims.start(c, executionIDs, &o.Claims),
		c.await(),
	)
}
