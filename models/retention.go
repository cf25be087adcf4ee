package models

import "hookline/internal/steps"

// stillNeeded holds for an event that has an execution which is unfinished,
// ended lately, is an open dead letter, or is not written yet.
const stillNeeded = `(EXISTS (SELECT 1 FROM fanouts f WHERE f.account_id = events.account_id AND f.event_id = events.id)
	OR EXISTS (SELECT 1 FROM executions x WHERE x.event_id = events.id AND (
	x.queued OR x.claim <> 0 OR x.ended_at >= ?
	OR EXISTS (SELECT 1 FROM flow_dead_letter d WHERE d.execution_id = x.id))))`

// OldEvent is an event that is older than the retention.
type OldEvent struct {
	ID     string
	Needed bool
}

// OldEvents reads the next events after an id that were made before a time.
func (c *Conn) OldEvents(afterID string, before Time, limit int) ([]OldEvent, error) {
	return scan[OldEvent](c.gorm.Table("events").Select("id, "+stillNeeded+" AS needed", before).
		Where("id > ? AND id < ?", afterID, before.FloorID()).Order("id").Limit(limit))
}

// ProgressByEvent reads how far the executions of events have come, for those that have steps.
func (c *Conn) ProgressByEvent(eventIDs []string) (map[string][]steps.Progress, error) {
	executions, err := all[Execution](c.gorm.Select("event_id", "progress").Where(c.in("event_id", eventIDs)).Where("progress <> ''"))
	byEvent := map[string][]steps.Progress{}
	for i := range executions {
		progress, _ := steps.ParseProgress(executions[i].Progress) // one that cannot be read must not stop retention
		byEvent[executions[i].EventID] = append(byEvent[executions[i].EventID], progress)
	}
	return byEvent, err
}

// PurgeEvents deletes those of the events that nothing has needed since a time,
// with their executions, attempts and steps.
func (c *Conn) PurgeEvents(eventIDs []string, before Time) error {
	// Lock first and judge afterwards, so that a replay which has just kept an event is seen.
	locked, err := scan[string](c.skipLocked(c.gorm.Table("events").Select("id").Where(c.in("id", eventIDs))))
	if err != nil {
		return err
	}
	events, err := scan[Event](c.gorm.Raw("DELETE FROM events WHERE ? AND NOT "+stillNeeded+" RETURNING id, root_id", c.in("id", locked), before))
	if err != nil {
		return err
	}
	var gone, rootIDs []string
	for _, e := range events {
		gone, rootIDs = append(gone, e.ID), append(rootIDs, e.Offspring().RootID)
	}
	if err := c.gorm.Exec("DELETE FROM emit_counts WHERE ?", c.in("root_id", rootIDs)).Error; err != nil {
		return err
	}
	executionIDs, err := scan[string](c.gorm.Raw("DELETE FROM executions WHERE ? RETURNING id", c.in("event_id", gone)))
	if err != nil {
		return err
	}
	if err := c.gorm.Exec("DELETE FROM step_runs WHERE ?", c.in("execution_id", executionIDs)).Error; err != nil {
		return err
	}
	return c.gorm.Exec("DELETE FROM attempts WHERE ?", c.in("execution_id", executionIDs)).Error
}

// PurgeSummaries deletes the finished bulk replays from before one time, and the
// hourly figures from before another.
func (c *Conn) PurgeSummaries(replaysBefore, statsBefore Time) error {
	if err := c.gorm.Exec("DELETE FROM replays WHERE status <> 'running' AND updated_at < ?", replaysBefore).Error; err != nil {
		return err
	}
	return c.gorm.Exec("DELETE FROM flow_stats WHERE hour < ?", statsBefore.Hour()).Error
}
