package models

import "slices"

// Attempt is one HTTP request of an execution, or a failure to make it.
type Attempt struct {
	ExecutionID string
	Claim       int64
	// StepID is empty for a flow of one request.
	StepID string
	// Rearms is how often the execution had been re-armed; Number starts again with each.
	Rearms int
	Number int
	// FlowRevision is where the URL and the headers came from.
	FlowRevision int
	StartedAt    Time
	DurationMs   int64
	// URL, ResponseExcerpt and Error have every credential masked.
	URL             string
	ResponseStatus  int
	ResponseExcerpt []byte
	ErrorCode       ErrorCode
	Error           string
}

// A result may be written twice when a commit's answer is lost.
var insertAttempts = bulkInsert("attempts", "ON CONFLICT DO NOTHING",
	textColumn("execution_id", func(a *Attempt) string { return a.ExecutionID }),
	intColumn("claim", func(a *Attempt) int64 { return a.Claim }),
	textColumn("step_id", func(a *Attempt) string { return a.StepID }),
	intColumn("rearms", func(a *Attempt) int { return a.Rearms }),
	intColumn("number", func(a *Attempt) int { return a.Number }),
	intColumn("flow_revision", func(a *Attempt) int { return a.FlowRevision }),
	intColumn("started_at", func(a *Attempt) Time { return a.StartedAt }),
	intColumn("duration_ms", func(a *Attempt) int64 { return a.DurationMs }),
	textColumn("url", func(a *Attempt) string { return a.URL }),
	intColumn("response_status", func(a *Attempt) int { return a.ResponseStatus }),
	bytesColumn("response_excerpt", func(a *Attempt) []byte { return a.ResponseExcerpt }),
	textColumn("error_code", func(a *Attempt) ErrorCode { return a.ErrorCode }),
	textColumn("error", func(a *Attempt) string { return a.Error }),
)

// InsertAttempts stores attempts.
func (c *Conn) InsertAttempts(attempts []*Attempt) error { return insertAttempts.run(c, attempts) }

// maxAttemptsRead bounds what one look at an execution costs. Only lists inside lists make more.
const maxAttemptsRead = 5000

// Attempts reads the latest attempts of an execution that the caller has already
// read in its scope, oldest first.
func (c *Conn) Attempts(executionID string) ([]Attempt, error) {
	attempts, err := all[Attempt](c.gorm.Where("execution_id = ?", executionID).Order("started_at DESC, claim DESC").Limit(maxAttemptsRead))
	slices.Reverse(attempts)
	return attempts, err
}
