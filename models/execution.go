package models

import "slices"

// Status is where an execution stands.
type Status string

// The statuses.
const (
	StatusWaiting    Status = "waiting"
	StatusRunning    Status = "running"
	StatusRetrying   Status = "retrying"
	StatusSuccess    Status = "success"
	StatusFailed     Status = "failed"
	StatusDeadLetter Status = "dead-letter"
	StatusCancelled  Status = "cancelled"
)

// Statuses lists every status.
func Statuses() []Status {
	return []Status{StatusWaiting, StatusRunning, StatusRetrying, StatusSuccess, StatusFailed, StatusDeadLetter, StatusCancelled}
}

// Finished reports whether nothing more happens without a person.
func (s Status) Finished() bool { return s != StatusRunning && !s.queued() }

func (s Status) queued() bool { return s == StatusWaiting || s == StatusRetrying }

// listed is the status as the index by status has it. That leaves out the two
// that nearly every execution passes through.
func (s Status) listed() Status {
	if s == StatusRunning || s == StatusSuccess {
		return ""
	}
	return s
}

// Undelivered reports whether the execution ended as a dead letter, open or closed.
func (s Status) Undelivered() bool { return s == StatusFailed || s == StatusDeadLetter }

// ErrorCode names why an attempt or an execution failed.
type ErrorCode string

// The error codes.
const (
	CodeHTTPStatus ErrorCode = "HTTP_STATUS"
	CodeTimeout    ErrorCode = "TIMEOUT"
	CodeNetwork    ErrorCode = "NETWORK"
	CodeDNS        ErrorCode = "DNS"
	CodeTLS        ErrorCode = "TLS"
	CodeBlockedURL ErrorCode = "BLOCKED_URL"
	CodeAuth       ErrorCode = "AUTH_ERROR"
	CodeTemplate   ErrorCode = "TEMPLATE_ERROR"
	CodeCondition  ErrorCode = "CONDITION_ERROR"
	CodeExpired    ErrorCode = "EXPIRED"
)

var retriedCodes = []ErrorCode{CodeHTTPStatus, CodeTimeout, CodeNetwork, CodeDNS, CodeTLS}

// ErrorCodes lists every error code.
func ErrorCodes() []ErrorCode {
	return append(slices.Clone(retriedCodes), CodeBlockedURL, CodeAuth, CodeTemplate, CodeCondition, CodeExpired)
}

// Retried reports whether the code is a request's failure, which may pass, rather
// than a fault that kept the request from being made.
func (c ErrorCode) Retried() bool { return slices.Contains(retriedCodes, c) }

// Held is the DueAt of an execution that waits behind another of its lane.
const Held Time = -1

// Execution is one flow delivering one event. Its ID is the event.id that the receiver sees.
type Execution struct {
	ID        string
	AccountID string
	FlowID    string
	EventID   string
	EventType string
	StoreCode string
	Vendor    string
	EntityID  string
	Origin    Origin
	ReplayOf  string
	// Ordinal is 1 for the event's first execution on this flow and 2 for its first replay.
	Ordinal int
	// Size is the length of the event's data.
	Size      int
	CreatedAt Time

	Status Status
	// Place is the position in the flow's queue, taken at QueuedAt.
	Place    int64
	QueuedAt Time
	// DueAt is 0 or Held while waiting, and the next attempt's time while retrying.
	DueAt Time
	// Lane is EntityID from when an ordered flow first considers the execution until it finishes.
	Lane string
	// Revision is the flow's revision that the body comes from, or 0 until one is sent.
	Revision int
	BatchID  string
	// Node and Claim name the request in flight. Claim is 0 when there is none.
	Node  string
	Claim int64

	// Rearms counts the re-arms; AttemptCount starts again with each.
	Rearms       int
	AttemptCount int
	StartedAt    Time
	EndedAt      Time
	ErrorCode    ErrorCode
	Error        string
}

// FailedAt returns when the execution became a dead letter, if it is one.
func (e *Execution) FailedAt() Time {
	if e.Status.Undelivered() {
		return e.EndedAt
	}
	return 0
}

// NextAttemptAt returns when the next retry is due, if one is.
func (e *Execution) NextAttemptAt() Time {
	if e.Status == StatusRetrying {
		return e.DueAt
	}
	return 0
}

// Execution reads one execution.
func (c *Conn) Execution(s Scope, id string) (*Execution, error) {
	return one[Execution](c.scopedBy(s).Where("id = ?", id), "execution")
}

// ExecutionsByID reads the executions with the given ids, oldest first.
func (c *Conn) ExecutionsByID(executionIDs []string) ([]*Execution, error) {
	return all[*Execution](c.gorm.Where(c.in("id", executionIDs)).Order("id"))
}

// ExecutionsOfEvents reads every execution of the given events, oldest first.
func (c *Conn) ExecutionsOfEvents(s Scope, eventIDs []string) ([]*Execution, error) {
	return all[*Execution](c.scopedBy(s).Where(c.in("event_id", eventIDs)).Order(unindexed("id")))
}

// FlowExecutionsOfEvents is ExecutionsOfEvents for one flow.
func (c *Conn) FlowExecutionsOfEvents(flowID string, eventIDs []string) ([]*Execution, error) {
	return all[*Execution](c.gorm.Where(unindexed("flow_id")+" = ?", flowID).Where(c.in("event_id", eventIDs)).Order(unindexed("id")))
}

// ExecutionFilter narrows a list of executions.
type ExecutionFilter struct {
	FlowID, EventType, SourceEventID, EntityID, StoreCode string
	Status                                                Status
	Window
}

// Executions lists executions.
func (c *Conn) Executions(s Scope, ef ExecutionFilter, page Page) (List[Execution], error) {
	if ef.Status != "" {
		if err := oneOf("status", ef.Status, Statuses()); err != nil {
			return List[Execution]{}, err
		}
	}
	h := c.scanHistory("executions", s, ef.Window, page)
	h.by("event_id", ef.SourceEventID)
	if ef.EntityID != "" {
		h.drive("event_id IN (SELECT id FROM events WHERE entity_id = ? AND entity_id <> '')", ef.EntityID)
	}
	switch ef.Status {
	case StatusSuccess:
		h.sieve("status", string(ef.Status))
	case StatusRunning:
		h.drive(c.among("id", "SELECT execution_id FROM claims")+" AND status = ?", ef.Status)
	}
	err := h.narrow(criterion{column: "listed_status", value: string(ef.Status.listed()), inAccount: !s.all}, criterion{column: "flow_id", value: ef.FlowID},
		criterion{column: "store_code", value: ef.StoreCode, inAccount: true}, criterion{column: "event_type", value: ef.EventType, inAccount: true})
	if err != nil {
		return List[Execution]{}, err
	}
	return historyPage(h, func(e *Execution) string { return e.ID })
}
