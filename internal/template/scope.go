package template

import (
	"fmt"
	"strconv"

	"hookline/internal/input"
)

// Scope is what the placeholders of one execution can see. An empty EntityID,
// StoreCode or Vendor counts as missing.
type Scope struct {
	ExecutionID, EventType, EventCreatedAt, SourceID, EntityID string
	FlowID, FlowName, AccountID, StoreCode, Vendor             string
	// Attempt is 1 for an event's first execution on a flow, and 2 for its first replay.
	Attempt int
	// Data is compact, valid JSON.
	Data    []byte
	Secrets map[string]string
}

// variable is a path whose value is text from the Scope.
type variable struct {
	path string
	get  func(*Scope) string
	// perFlow marks a value that all executions of a flow share.
	perFlow bool
	// optional marks a value that is missing when it is empty.
	optional bool
}

var variables = []variable{
	{path: "trigger.event.id", get: func(s *Scope) string { return s.ExecutionID }},
	{path: "trigger.event.type", get: func(s *Scope) string { return s.EventType }},
	{path: "trigger.event.createdAt", get: func(s *Scope) string { return s.EventCreatedAt }},
	{path: "trigger.event.sourceId", get: func(s *Scope) string { return s.SourceID }},
	{path: "execution.id", get: func(s *Scope) string { return s.ExecutionID }},
	{path: "queue.id", get: func(s *Scope) string { return s.ExecutionID }},
	{path: "queue.attempt", get: func(s *Scope) string { return strconv.Itoa(s.Attempt) }},
	{path: "queue.triggerEntityId", get: func(s *Scope) string { return s.EntityID }, optional: true},
	{path: "flow.id", get: func(s *Scope) string { return s.FlowID }, perFlow: true},
	{path: "flow.name", get: func(s *Scope) string { return s.FlowName }, perFlow: true},
	{path: "account.id", get: func(s *Scope) string { return s.AccountID }, perFlow: true},
	{path: "store.code", get: func(s *Scope) string { return s.StoreCode }, optional: true},
	{path: "store.vendor", get: func(s *Scope) string { return s.Vendor }, optional: true},
}

// Variables lists the paths that exist besides trigger.data and secret.
func Variables() []string {
	paths := make([]string, len(variables))
	for i, v := range variables {
		paths[i] = v.path
	}
	return paths
}

// Error says where a template is wrong, and why.
type Error struct {
	Line, Column int
	Reason       string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Reason)
}

func errorAt(src string, offset int, format string, args ...any) *Error {
	line, column := input.Position([]byte(src), offset)
	return &Error{line, column, fmt.Sprintf(format, args...)}
}
