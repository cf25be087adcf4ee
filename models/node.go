package models

import "time"

// flowFormat grows with each release whose flows the one before cannot run.
const flowFormat = 2

// Beat records that a node lives.
func (c *Conn) Beat(node string) error {
	return c.gorm.Exec("INSERT INTO nodes (id, flow_format, seen_at) VALUES (?, ?, "+c.databaseNow()+") ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at", node, flowFormat).Error
}

// LiveNodes lists the nodes whose last beat is younger than maxAge.
func (c *Conn) LiveNodes(maxAge time.Duration) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM nodes WHERE seen_at > "+c.databaseNow()+" - ?", maxAge.Milliseconds()))
}

// OlderNodes is LiveNodes for those that cannot run every flow that this one can.
func (c *Conn) OlderNodes(maxAge time.Duration) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM nodes WHERE flow_format < ? AND seen_at > "+c.databaseNow()+" - ?", flowFormat, maxAge.Milliseconds()))
}

// ForgetNode removes a node that has stopped, and any that died a day ago.
func (c *Conn) ForgetNode(node string) error {
	return c.gorm.Exec("DELETE FROM nodes WHERE id = ? OR seen_at < "+c.databaseNow()+" - ?", node, (24 * time.Hour).Milliseconds()).Error
}
