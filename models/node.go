package models

import (
	"context"
	"time"

	"hookline/internal/ids"
	"hookline/internal/pipeline"
)

// DeadAfter is how long a node may be silent before it counts as dead.
const DeadAfter = 12 * time.Second

func newNodeID() string { return ids.Token("")[:12] }

// Node returns this process's id among the nodes, which also names its connections.
func (db *DB) Node() string { return db.node }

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

// EndStalled ends the transactions that a dead node or a cut link has left open on
// PostgreSQL, which frees their locks, and counts them.
func (db *DB) EndStalled(ctx context.Context) (int, error) {
	if !db.postgres {
		return 0, nil
	}
	dead, err := scan[string](db.Read(ctx).gorm.Raw("SELECT id FROM nodes WHERE seen_at <= "+postgresNow+" - ?", DeadAfter.Milliseconds()))
	if err != nil {
		return 0, err
	}
	return pipeline.EndStalled(ctx, db.reader, dead, stallLimit)
}
