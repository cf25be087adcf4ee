package models

import "time"

// Beat records that a node lives.
func (c *Conn) Beat(node string) error {
	return c.gorm.Exec("INSERT INTO nodes (id, seen_at) VALUES (?, "+c.databaseNow()+") ON CONFLICT (id) DO UPDATE SET seen_at = excluded.seen_at", node).Error
}

// LiveNodes lists the nodes whose last beat is younger than maxAge.
func (c *Conn) LiveNodes(maxAge time.Duration) ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT id FROM nodes WHERE seen_at > "+c.databaseNow()+" - ?", maxAge.Milliseconds()))
}

// ForgetNode removes a node that has stopped, and any that died a day ago.
func (c *Conn) ForgetNode(node string) error {
	return c.gorm.Exec("DELETE FROM nodes WHERE id = ? OR seen_at < "+c.databaseNow()+" - ?", node, (24 * time.Hour).Milliseconds()).Error
}
