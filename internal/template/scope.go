package template

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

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

	// RequestID is what receivers drop repeats by, where that is not ExecutionID.
	RequestID string
	// Steps holds what the earlier steps gave, by their ids.
	Steps map[string]Output
	// Item is the JSON of an each step's element, and nil outside one.
	Item  []byte
	Index int

	// Masked renders for people to read, with mask.Mark for secrets and for what sensitive steps gave.
	Masked bool
	// Revealed collects what has been rendered of sensitive steps, which an answer may echo.
	Revealed []string
	// Work grows with what loops and filters do. MaxWork, unless 0, is a lower limit than the usual for one template's.
	Work, MaxWork int
}

// Output is what a step gave, as compact JSON.
type Output struct {
	JSON      []byte
	Sensitive bool
	// Lost marks a sensitive one that went with the secret key. To read it is an error.
	Lost bool
}

// leastRevealed is the length below which a value is too likely to occur by chance to be masked in an answer.
const leastRevealed = 6

func (s *Scope) reveal(raw string) {
	if value := gjson.Parse(raw); value.Type == gjson.JSON {
		for _, member := range value.ForEach {
			s.reveal(member.Raw)
		}
	} else if text := plainText(raw); len(text) >= leastRevealed {
		s.Revealed = append(s.Revealed, strings.Clone(text))
	}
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
	{path: "trigger.event.id", get: func(s *Scope) string { return cmp.Or(s.RequestID, s.ExecutionID) }},
	{path: "trigger.event.type", get: func(s *Scope) string { return s.EventType }},
	{path: "trigger.event.createdAt", get: func(s *Scope) string { return s.EventCreatedAt }},
	{path: "trigger.event.emittedAt", get: func(s *Scope) string { return s.EventCreatedAt }},
	{path: "trigger.event.sourceId", get: func(s *Scope) string { return s.SourceID }},
	{path: "execution.id", get: func(s *Scope) string { return s.ExecutionID }},
	{path: "queue.id", get: func(s *Scope) string { return s.ExecutionID }},
	{path: "queue.attempt", get: func(s *Scope) string { return strconv.Itoa(s.Attempt) }},
	{path: "queue.triggerType", get: func(s *Scope) string { return s.EventType }},
	{path: "queue.triggerEntityId", get: func(s *Scope) string { return s.EntityID }, optional: true},
	{path: "flow.id", get: func(s *Scope) string { return s.FlowID }, perFlow: true},
	{path: "flow.name", get: func(s *Scope) string { return s.FlowName }, perFlow: true},
	{path: "account.id", get: func(s *Scope) string { return s.AccountID }, perFlow: true},
	{path: "store.code", get: func(s *Scope) string { return s.StoreCode }, optional: true},
	{path: "store.vendor", get: func(s *Scope) string { return s.Vendor }, optional: true},
}

// Variables lists the paths that exist besides trigger.data, steps, item, index and secret.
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
