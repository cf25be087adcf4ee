package dispatcher

import (
	"context"
	"log/slog"

	"hookline/models"
)

// report is what a transaction has to tell the log and the metrics once it has committed.
type report struct {
	accepted   int
	handedBack int
	// attempts has one entry for each request, failed has one for each execution in it.
	attempts []*models.Attempt
	failed   []failedAttempt
	finished []*models.Execution
}

type failedAttempt struct {
	execution *models.Execution
	attempt   *models.Attempt
}

func (d *Dispatcher) tell(r *report) {
	d.metrics.observe(r)
	for _, f := range r.failed {
		d.log(slog.LevelWarn, "attempt failed", f.execution,
			slog.Int("attempt", f.attempt.Number), slog.Int("response_status", f.attempt.ResponseStatus),
			slog.Int64("duration_ms", f.attempt.DurationMs), slog.String("error_code", string(f.attempt.ErrorCode)), slog.String("error", f.attempt.Error))
	}
	for _, e := range r.finished {
		level := slog.LevelInfo
		if e.Status.Undelivered() {
			level = slog.LevelWarn
		}
		d.log(level, "execution finished", e,
			slog.String("status", string(e.Status)), slog.Int("attempts", e.AttemptCount),
			slog.Int64("duration_ms", int64(e.EndedAt-e.CreatedAt)), slog.String("error_code", string(e.ErrorCode)))
	}
	if r.handedBack > 0 {
		d.Logger.Warn("queued interrupted attempts again", "requests", r.handedBack)
	}
}

func (d *Dispatcher) log(level slog.Level, message string, e *models.Execution, more ...slog.Attr) {
	attrs := append(make([]slog.Attr, 0, 10),
		slog.String("execution_id", e.ID), slog.String("account_id", e.AccountID), slog.String("flow_id", e.FlowID),
		slog.String("event_id", e.EventID), slog.String("event_type", e.EventType))
	d.Logger.LogAttrs(context.Background(), level, message, append(attrs, more...)...)
}
