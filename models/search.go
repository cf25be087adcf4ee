package models

// searchLimit bounds each of the events and the executions that a search finds.
const searchLimit = 100

// Found is what an id leads to, newest first.
type Found struct {
	// Events lack their data.
	Events     []Event
	Executions []Execution
}

// Full reports whether older matches may have been left out.
func (f Found) Full() bool { return len(f.Events) == searchLimit || len(f.Executions) == searchLimit }

// Search finds the events that an id stands for, with their executions. It may be
// an event's own id, an order's, an entity's, or a batch's from a request's headers.
func (c *Conn) Search(s Scope, id string) (found Found, err error) {
	found.Events, err = all[Event](c.scopedBy(s).Omit("data").Where(`id IN (
		SELECT id FROM events WHERE id = ?
		UNION ALL SELECT id FROM events WHERE entity_id = ? AND entity_id <> ''
		UNION ALL SELECT id FROM events WHERE order_ref = ? AND order_ref <> ''
		UNION ALL SELECT event_id FROM executions WHERE batch_id = ? AND batch_id <> '')`, id, id, id, id).
		Order(unindexed("id") + " DESC").Limit(searchLimit))
	if err != nil {
		return found, err
	}
	eventIDs := make([]string, len(found.Events))
	for i := range found.Events {
		eventIDs[i] = found.Events[i].ID
	}
	found.Executions, err = all[Execution](c.scopedBy(s).Where(c.in("event_id", eventIDs)).Order(unindexed("id") + " DESC").Limit(searchLimit))
	return found, err
}
