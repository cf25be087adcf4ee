package dispatcher

import (
	"hookline/models"
)

// gate is a flow's locked counter row, and what the transaction did to its flow.
type gate struct {
	models.Gate
	stored models.Gate
	// fresh holds the waiting executions that this transaction made.
	fresh []*models.Execution
	// freedLanes holds the lanes in which an execution finished.
	freedLanes []string
	stats      models.Stats
	// wantWake is when admission must next run, if nothing else makes it.
	wantWake models.Time
}

func (g *gate) wakeBy(t models.Time) {
	if g.wantWake == 0 || t < g.wantWake {
		g.wantWake = t
	}
}

func (g *gate) retryDue(now models.Time) bool { return g.Retrying > 0 && g.RetryAt <= now }

func (g *gate) tally(status models.Status, n int) {
	switch status {
	case models.StatusWaiting:
		g.Waiting = max(g.Waiting+n, 0)
	case models.StatusRetrying:
		g.Retrying = max(g.Retrying+n, 0)
	}
}

// move changes an execution's status. Every change goes through here, which
// keeps the gate's counts true.
func (tx *Tx) move(e *models.Execution, status models.Status) *gate {
	g := tx.gates[e.FlowID]
	g.tally(e.Status, -1)
	g.tally(status, +1)
	e.Status = status
	tx.save(e)
	return g
}

// create adds a new execution to the end of its flow's queue or, when its
// condition could not be evaluated, to the dead letters.
func (tx *Tx) create(e *models.Execution, conditionErr error) {
	e.ID, e.CreatedAt = tx.Now.NewID(), tx.Now
	tx.unwritten.note(e)
	tx.unwritten.created = append(tx.unwritten.created, e)
	if conditionErr != nil {
		e.ErrorCode, e.Error = models.CodeCondition, storable("The condition could not be evaluated: "+conditionErr.Error())
		tx.bury(e, 0)
		return
	}
	g := tx.enqueue(e)
	g.fresh = append(g.fresh, e)
}

// enqueue puts an execution at the end of its flow's queue.
func (tx *Tx) enqueue(e *models.Execution) *gate {
	g := tx.move(e, models.StatusWaiting)
	g.LastPlace++
	e.Place, e.QueuedAt, e.DueAt = g.LastPlace, tx.Now, 0
	return g
}

// retryAt queues an execution's next attempt, unless a person has discarded the
// backlog that it belongs to.
func (tx *Tx) retryAt(e *models.Execution, dueAt models.Time) {
	if e.Place <= tx.gates[e.FlowID].DiscardThrough {
		tx.end(e, models.StatusCancelled)
		return
	}
	g := tx.move(e, models.StatusRetrying)
	e.DueAt = dueAt
	if g.Retrying == 1 || dueAt < g.RetryAt {
		g.RetryAt = dueAt
	}
}

// end finishes an execution.
func (tx *Tx) end(e *models.Execution, status models.Status) {
	g := tx.move(e, status)
	if e.Lane != "" {
		g.freedLanes = append(g.freedLanes, e.Lane)
	}
	e.DueAt, e.Lane, e.EndedAt = 0, "", tx.Now
	tx.report.finished = append(tx.report.finished, e)
}

// bury finishes an execution as a dead letter, by the ErrorCode that it has.
func (tx *Tx) bury(e *models.Execution, responseStatus int) {
	if e.ErrorCode.Retried() {
		tx.end(e, models.StatusDeadLetter)
	} else {
		tx.end(e, models.StatusFailed)
	}
	tx.unwritten.deadLetters = append(tx.unwritten.deadLetters, &models.DeadLetter{
		ExecutionID: e.ID, ID: tx.Now.NewID(), AccountID: e.AccountID, FlowID: e.FlowID,
		EventID: e.EventID, EventType: e.EventType, EntityID: e.EntityID, AttemptCount: e.AttemptCount,
		ErrorCode: e.ErrorCode, ResponseStatus: responseStatus, Error: e.Error, FailedAt: tx.Now,
	})
	tx.alertDeadLetter(e)
}

// executionOf returns an execution of the event on a flow, yet to be created.
func executionOf(event *models.Event, flowID string) *models.Execution {
	return &models.Execution{
		AccountID: event.AccountID, FlowID: flowID, EventID: event.ID, EventType: event.Type,
		StoreCode: event.StoreCode, Vendor: event.Vendor, EntityID: event.EntityID,
		Origin: models.OriginPublish, Ordinal: 1, Size: len(event.Data),
	}
}
