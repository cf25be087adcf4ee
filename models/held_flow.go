package models

import (
	"time"

	"gorm.io/gorm"
)

// HoldCause says why a node keeps a flow waiting.
type HoldCause string

// The causes.
const (
	// HeldByNode is a node that is out of slots, or of memory for them.
	HeldByNode HoldCause = "node"
	// HeldByHost is a receiver that has its share of a node, and is not answering.
	HeldByHost HoldCause = "host"
	// HeldByAccount is an account that has all that one account may.
	HeldByAccount HoldCause = "account"
)

// HoldCauses lists the causes.
func HoldCauses() []HoldCause { return []HoldCause{HeldByNode, HeldByHost, HeldByAccount} }

// HeldFlow is a flow that has work due, for which a node has no room.
type HeldFlow struct {
	FlowID, Node, AccountID string
	Cause                   HoldCause
	// Host is set for HeldByHost, unless a secret has it.
	Host string
}

var insertHeldFlows = bulkInsert("held_flows", "",
	textColumn("flow_id", func(h *HeldFlow) string { return h.FlowID }),
	textColumn("node", func(h *HeldFlow) string { return h.Node }),
	textColumn("account_id", func(h *HeldFlow) string { return h.AccountID }),
	textColumn("cause", func(h *HeldFlow) HoldCause { return h.Cause }),
	textColumn("host", func(h *HeldFlow) string { return h.Host }),
)

// ReplaceHeldFlows makes held all that a node says of the given flows.
func (c *Conn) ReplaceHeldFlows(node string, flowIDs []string, held []*HeldFlow) error {
	if err := c.gorm.Exec("DELETE FROM held_flows WHERE node = ? AND ?", node, c.in("flow_id", flowIDs)).Error; err != nil {
		return err
	}
	return insertHeldFlows.run(c, held)
}

// ClearHeldFlows removes what nodes said that have been forgotten.
func (c *Conn) ClearHeldFlows() error {
	return c.gorm.Exec("DELETE FROM held_flows WHERE node NOT IN (SELECT id FROM nodes)").Error
}

// Witnesses are the nodes whose word counts: Self, which on SQLite has no beat, and
// those whose last beat is younger than MaxAge.
type Witnesses struct {
	Self   string
	MaxAge time.Duration
}

// heldFlows leaves out a flow whose backlog is gone, as when another node had room for it.
func (c *Conn) heldFlows(s Scope, w Witnesses) *gorm.DB {
	return c.scoped(s).Table("held_flows").
		Where("(node = ? OR node IN (SELECT id FROM nodes WHERE seen_at > "+c.databaseNow()+" - ?))", w.Self, w.MaxAge.Milliseconds()).
		Where("EXISTS (SELECT 1 FROM flow_gates WHERE flow_gates.flow_id = held_flows.flow_id AND waiting + retrying > 0)")
}

// HoldsOf says why each of the given flows is kept waiting, if it is.
func (c *Conn) HoldsOf(s Scope, w Witnesses, flowIDs []string) (map[string]HoldCause, error) {
	rows, err := scan[HeldFlow](c.heldFlows(s, w).Select("flow_id, cause").Where(c.in("flow_id", flowIDs)).Order("cause"))
	causes := make(map[string]HoldCause, len(rows))
	for _, row := range rows {
		causes[row.FlowID] = row.Cause
	}
	return causes, err
}

// Shortage sums the flows that one node keeps waiting for one cause and host.
type Shortage struct {
	Node            string
	Cause           HoldCause
	Host            string
	Flows, Accounts int
}

// Shortages reads up to limit of them, those of a whole node first and then the largest.
func (c *Conn) Shortages(s Scope, w Witnesses, limit int) ([]Shortage, error) {
	return scan[Shortage](c.heldFlows(s, w).Select("node, cause, host, count(*) AS flows, count(DISTINCT account_id) AS accounts").
		Group("node, cause, host").Order("cause DESC, flows DESC, node, host").Limit(limit))
}
