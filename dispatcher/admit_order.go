package dispatcher

import (
	"slices"

	"hookline/models"
)

// orderedLookahead is how many executions an ordered flow examines in one turn
// at the least, so that a long line for one entity is passed quickly.
const orderedLookahead = 200

// ready reads up to limit waiting executions that may start, oldest first.
//
// In an ordered flow each entity has a lane, and only the first in a lane may
// start. The others are marked as held, so that no later turn reads them again.
func (a admission) ready(limit int) ([]*models.Execution, error) {
	g := a.gate
	if !a.flow.Config.Ordered {
		waiting, err := a.tx.Waiting(g.FlowID, g.DiscardThrough, limit)
		a.spend(len(waiting) + queryRows)
		return waiting, err
	}
	lookahead := max(limit, orderedLookahead)
	waiting, err := a.tx.Waiting(g.FlowID, g.DiscardThrough, lookahead)
	if err != nil {
		return nil, err
	}
	a.spend(len(waiting)/4 + queryRows)
	var ready []*models.Execution
	taken := map[string]bool{}
	for _, e := range waiting {
		free, err := a.enterLane(e, taken)
		if err != nil {
			return nil, err
		}
		if free {
			ready = append(ready, e)
		}
		if len(ready) == limit {
			return ready, nil
		}
	}
	if len(waiting) == lookahead && len(ready) < len(waiting) {
		a.tx.AdmitLater(g.FlowID)
	}
	return ready, nil
}

// enterLane puts e into its entity's lane, and reports whether it is the first there.
func (a admission) enterLane(e *models.Execution, taken map[string]bool) (bool, error) {
	if e.EntityID == "" {
		return true, nil
	}
	behind := taken[e.EntityID]
	if !behind {
		a.spend(1)
		head, err := a.tx.LaneHead(e.FlowID, e.EntityID)
		if err != nil {
			return false, err
		}
		behind = head != nil && head.Place < e.Place
	}
	taken[e.EntityID] = true
	if behind {
		e.DueAt = models.Held
	}
	if behind || e.Lane == "" {
		e.Lane = e.EntityID
		a.tx.save(e)
	}
	return !behind, nil
}

// freeLanes lets the next execution go in each lane where one has finished.
func (tx *Tx) freeLanes(g *gate) error {
	slices.Sort(g.freedLanes)
	lanes := slices.Compact(g.freedLanes)
	g.freedLanes = nil
	for _, lane := range lanes {
		head, err := tx.LaneHead(g.FlowID, lane)
		if err != nil {
			return err
		}
		if head != nil && head.DueAt == models.Held {
			head.DueAt = 0
			tx.save(head)
		}
	}
	return tx.flush()
}
