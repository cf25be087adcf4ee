package models

// Fanout is an event whose executions are not all written yet.
type Fanout struct {
	AccountID, EventID string
	// AfterFlowID is the last flow, in the order of their ids, that has been dealt with.
	AfterFlowID string
	// Size is the length of the event's data.
	Size int
}

var insertFanouts = bulkInsert("fanouts", "",
	textColumn("account_id", func(f *Fanout) string { return f.AccountID }),
	textColumn("event_id", func(f *Fanout) string { return f.EventID }),
	textColumn("after_flow_id", func(f *Fanout) string { return f.AfterFlowID }),
	intColumn("size", func(f *Fanout) int { return f.Size }),
)

// InsertFanouts stores fan-outs.
func (c *Conn) InsertFanouts(fanouts []*Fanout) error { return insertFanouts.run(c, fanouts) }

// NextFanouts reads an account's oldest fan-outs.
func (c *Conn) NextFanouts(accountID string, limit int) ([]Fanout, error) {
	return allIn[Fanout](byKey, c.scoped(OfAccount(accountID)).Order("event_id").Limit(limit))
}

// LastFanout returns the last of the events that has a fan-out, or nothing.
func (c *Conn) LastFanout(accountID string, eventIDs []string) (eventID string, _ error) {
	last, err := allIn[Fanout](byKey, c.scoped(OfAccount(accountID)).Where(c.in("event_id", eventIDs)).Order("event_id DESC").Limit(1))
	if len(last) == 0 {
		return "", err
	}
	return last[0].EventID, err
}

// FanoutAccountIDs lists the accounts that have fan-outs.
func (c *Conn) FanoutAccountIDs() ([]string, error) {
	return scan[string](c.gorm.Raw("SELECT DISTINCT account_id FROM fanouts"))
}

// AdvanceFanouts moves the events' fan-outs from one flow on to another, or ends them if
// that is empty. It changes nothing, and reports false, unless it finds them all there and unlocked.
func (c *Conn) AdvanceFanouts(accountID string, eventIDs []string, from, to string) (bool, error) {
	found, err := scan[string](c.skipLocked(c.scoped(OfAccount(accountID)).Table("fanouts").Select("event_id").
		Where(c.in("event_id", eventIDs)).Where("after_flow_id = ?", from)))
	if err != nil || len(found) < len(eventIDs) {
		return false, err
	}
	if to == "" {
		return true, c.gorm.Exec("DELETE FROM fanouts WHERE account_id = ? AND ?", accountID, c.in("event_id", eventIDs)).Error
	}
	return true, c.gorm.Exec("UPDATE fanouts SET after_flow_id = ? WHERE account_id = ? AND ?", to, accountID, c.in("event_id", eventIDs)).Error
}

// FirstExecutionIDs reads the ids of the executions that the events got when they were
// published, by event and oldest first.
func (c *Conn) FirstExecutionIDs(eventIDs []string) (map[string][]string, error) {
	type execution struct{ ID, EventID string }
	rows, err := allIn[execution](byKey, c.gorm.Table("executions").Where(c.in("event_id", eventIDs)).
		Where(unindexed("origin")+" = ?", OriginPublish).Select("id, event_id").Order(unindexed("id")))
	byEvent := make(map[string][]string, len(eventIDs))
	for _, e := range rows {
		byEvent[e.EventID] = append(byEvent[e.EventID], e.ID)
	}
	return byEvent, err
}
