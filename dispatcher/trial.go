package dispatcher

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"hookline/internal/egress"
	"hookline/internal/problem"
	"hookline/internal/steps"
	"hookline/models"
)

// trialLimits bound a trial, which someone waits for and which is held in memory whole.
type trialLimits struct {
	runs, bytes int
	time        time.Duration
	// items, unless 0, is how many items of each list are taken.
	items int
}

var (
	testLimits    = trialLimits{runs: 5000, bytes: 16 << 20, time: 2 * time.Minute}
	previewLimits = trialLimits{runs: 300, bytes: 8 << 20, time: 3 * time.Second, items: 3}
)

var errTestCutOff = problem.Unavailable("The test was cut off before its end. Try again.")

// trial takes an execution's turns one after the other, outside the queue: with no
// retry, no wait and no event published.
type trial struct {
	d        *Dispatcher
	request  *request
	exchange exchanger
	limits   trialLimits
	room     *testRoom

	// size is that of the results so far, and of the canned responses.
	size int
	// waited is how long it has waited for room.
	waited   time.Duration
	walk     steps.Walk
	attempts []*models.Attempt
	// last is the latest request.
	last    ShownRequest
	missing []string
}

func (t *trial) run(ctx context.Context) (err error) {
	began, canned := time.Now(), t.size
	if t.walk, err = t.d.walk(ctx, t.request); err != nil {
		return err
	}
	t.walk.FewItems = t.limits.items
	t.request.members[0].StartedAt = t.d.Now()
	for w := &t.walk; !w.Progress.Ended(); {
		if t.size-canned > t.limits.bytes || time.Since(began)-t.waited > t.limits.time {
			w.Finish(steps.Failed(steps.CodeLoop, "A test stops after %s, or %d MiB of results. A real execution would go on.",
				t.limits.time, t.limits.bytes>>20), t.d.Clock.Now(), 0)
			break
		}
		res := &result{request: t.request, walk: *w}
		res.walk.Runs = nil
		if err := t.takeTurn(ctx, res); err != nil {
			return err
		}
		if t.size += res.size(); !t.room.covers(t.holds()) {
			if err := t.outgrow(ctx); err != nil {
				return err
			}
		}
		res.walk.Runs = append(w.Runs, res.walk.Runs...)
		*w = res.walk
	}
	t.end()
	return nil
}

// holds is what the trial counts for. A body is most often its event again, and counts in its place.
func (t *trial) holds() int { return t.size + max(t.request.size, len(t.last.Body)) }

func (t *trial) outgrow(ctx context.Context) error {
	began := time.Now()
	defer func() { t.waited += time.Since(began) }()
	return t.room.await(ctx, t.holds())
}

// foresee builds what is shown when no request can be built, and makes room for the real one.
func (t *trial) foresee(ctx context.Context, w *steps.Walk) error {
	for {
		t.d.compute(ctx, func() { t.last = t.request.builder(w).preview(t.d.Clock.Now()) })
		if t.room.covers(t.holds()) {
			t.missing = union(t.missing, t.last.Missing)
			return nil
		}
		t.last = ShownRequest{}
		if err := t.outgrow(ctx); err != nil {
			return err
		}
	}
}

// takeTurn also does what the transaction would do with the result.
func (t *trial) takeTurn(ctx context.Context, res *result) error {
	w, a := &res.walk, &res.attempt
	if w.Next().Request != nil {
		if err := t.foresee(ctx, w); err != nil {
			return err
		}
	}
	t.d.takeTurn(ctx, res, func(ctx context.Context, b *builder, out egress.Request) egress.Response {
		response := t.exchange(ctx, b, out)
		t.d.compute(ctx, func() { t.last = b.show(out) })
		return response
	}, t.limits.runs)
	if res.cutOff {
		return errTestCutOff
	}
	if res.attempted() {
		a.ExecutionID, a.Claim = t.request.members[0].ID, int64(len(t.attempts)+1)
		t.attempts = append(t.attempts, a)
	}
	switch {
	case res.emit != nil:
		skipped := steps.Emitted(res.emit.items[0].event.ID)
		skipped.Logs = []string{"A test publishes nothing. The event would be " + res.emit.items[0].event.Type + "."}
		w.Finish(skipped, w.Now, 0)
	case res.outcome.Failure != nil:
		w.Finish(res.outcome, a.StartedAt.Time(), time.Duration(a.DurationMs)*time.Millisecond)
	case waitOf(w) != 0:
		w.Runs[len(w.Runs)-1].Logs = []string{"A test skips the wait."}
	}
	return nil
}

func (t *trial) end() {
	e := &t.request.members[0].Execution
	e.Status, e.AttemptCount, e.EndedAt = models.StatusSuccess, min(len(t.attempts), 1), t.d.Now()+1
	if f := t.walk.Progress.Failure; f != nil {
		e.Status, e.ErrorCode, e.Error = models.StatusFailed, models.ErrorCode(f.Code), storable(f.Message)
	}
	if !t.walk.Plan.Lone {
		e.Progress = t.walk.Progress.String()
	}
}

func (t *trial) result(ctx context.Context) *TestResult {
	r, m := t.request, &t.request.members[0]
	result := &TestResult{
		Request: t.last, Missing: t.missing, ErrorCode: m.ErrorCode, Error: m.Error, DurationMs: int64(m.EndedAt - m.StartedAt - 1),
		Verdict: t.d.verdict(ctx, r.flow, m.event),
	}
	if n := len(t.attempts); n > 0 {
		result.Attempt = *t.attempts[n-1]
	}
	if result.Request.Headers == nil {
		result.Request.Headers = map[string]string{}
	}
	for i := range t.walk.Runs {
		run := storedRun(&m.Execution, &t.walk.Runs[i], r.flow.Revision)
		run.Sealed = t.walk.Runs[i].Sensitive
		result.Steps = append(result.Steps, viewOf(run))
	}
	return result
}

// CannedResponse stands in for a receiver's answer.
type CannedResponse struct {
	// Status is 200 if left out, and 0 for no answer.
	Status  *int              `json:"status"`
	Headers map[string]string `json:"headers,omitempty"`
	// Body is JSON. A string is the body's text.
	Body json.RawMessage `json:"body,omitempty"`
}

func checkResponses(test Test, plan *steps.Plan) error {
	for _, id := range slices.Sorted(maps.Keys(test.Responses)) {
		field, status := "responses."+id, test.Responses[id].Status
		switch step := plan.Step(id); {
		case !test.DryRun:
			return problem.Invalid("responses", "responses is for a dry run. Add \"dryRun\": true, or leave it out to send for real.")
		case step == nil || step.Request == nil:
			return problem.Invalid(field, "%s names no step of this flow that sends a request. A flow of one request has the step %s.", field, steps.LoneID)
		case status != nil && *status != 0:
			if err := problem.Between(field+".status", *status, 100, 599); err != nil {
				return err
			}
		}
	}
	return nil
}

// answering returns an exchanger that sends nothing.
func answering(responses map[string]CannedResponse) exchanger {
	return func(_ context.Context, b *builder, _ egress.Request) egress.Response {
		// Nothing goes out, so its signature is a fresh one, which is a credential.
		b.unsent = true
		canned := responses[b.step.ID]
		response := egress.Response{Status: *cmp.Or(canned.Status, new(http.StatusOK)), Header: http.Header{}, Body: canned.Body}
		if response.Status == 0 {
			b.fail(models.CodeNetwork, "No answer was given for this step.")
		}
		if text := gjson.ParseBytes(canned.Body); text.Type == gjson.String {
			response.Body = []byte(text.Str)
		}
		for name, value := range canned.Headers {
			response.Header.Set(name, value)
		}
		return response
	}
}
