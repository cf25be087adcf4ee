package steps

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/tidwall/gjson"

	"hookline/internal/condition"
	"hookline/internal/ids"
	"hookline/internal/script"
	"hookline/internal/template"
)

// Walk is an execution in memory. A copy can be moved on without changing the original.
type Walk struct {
	Plan     *Plan
	Progress Progress
	// Results holds what Progress.Needs lists, by run.
	Results map[int][]byte
	// Runs are the steps that this walk has finished.
	Runs []Run

	// Event has what templates read of the execution, and Input what conditions do.
	Event template.Scope
	Input *condition.Input
	// Now is the time at which the next step runs.
	Now time.Time
	// RunScript runs a step's script.
	RunScript func(stepID, source string, context []byte) (script.Result, error)
	// FewItems, unless 0, is the most items of a list that are taken, for a preview.
	FewItems int
}

// Run is one finished step.
type Run struct {
	// Number counts from 1.
	Number int
	Step   *Node
	// Before is the progress that the step ran with.
	Before Progress
	Outcome
	StartedAt time.Time
	Took      time.Duration
}

// Taken names the list that the step went on with, or is empty.
func (r *Run) Taken() string {
	if r.Enter == 0 {
		return ""
	}
	return r.Step.Lists()[r.Enter-1].Field
}

// Next returns the step that comes next, or nil at the end.
func (w *Walk) Next() *Node { return w.Plan.byID[w.Progress.At] }

// RequestID is the id of the next step's request or, for any other step, of the execution.
func (w *Walk) RequestID() string { return ids.Sibling(w.Event.ExecutionID, w.Progress.Pending.Number) }

// Scope returns what the next step's templates can see.
func (w *Walk) Scope() *template.Scope {
	s := w.Event
	if len(w.Progress.Outputs) > 0 {
		s.Steps = make(map[string]template.Output, len(w.Progress.Outputs))
		for id, kept := range w.Progress.Outputs {
			result := w.Results[kept.Run]
			s.Steps[id] = template.Output{JSON: result, Sensitive: kept.Sensitive, Lost: kept.Sensitive && kept.Size > 0 && len(result) == 0}
		}
	}
	if n := len(w.Progress.Loops); n > 0 {
		loop := w.Progress.Loops[n-1]
		s.Item, s.Index = []byte(gjson.GetBytes(w.Results[loop.List.Run], strconv.Itoa(loop.Index)).Raw), loop.Index
	}
	s.RequestID = w.RequestID()
	return &s
}

// shownScope is Scope for a step whose result is shown. Saving refuses its reads of a
// sensitive step, but a re-arm may bring such a result to a revision that has dropped the mark.
func (w *Walk) shownScope() *template.Scope {
	s := w.Scope()
	s.Masked = true
	return s
}

// moment is Scope for conditions and scripts, which see no sensitive step.
func (w *Walk) moment() *condition.Moment {
	s := w.Scope()
	m := &condition.Moment{RequestID: s.RequestID, Steps: make(map[string][]byte, len(s.Steps)), Item: s.Item, Index: s.Index}
	for id, output := range s.Steps {
		if !output.Sensitive {
			m.Steps[id] = output.JSON
		}
	}
	return m
}

// Overrun returns the outcome that ends an execution which has run limit steps or
// stored MaxStored, and otherwise nil.
func (w *Walk) Overrun(limit int) *Outcome {
	switch {
	case w.Progress.Runs >= limit:
		return new(Failed(CodeLoop, "The execution has run %d steps, which is the limit. Use fewer lists inside lists.", limit))
	case w.Progress.Stored >= MaxStored:
		return new(Failed(CodeLoop, "The execution's steps have given %d GiB of results, which is the limit. Use fewer lists inside lists.", MaxStored>>30))
	}
	return nil
}

// Work runs the next step, which must not be a request.
func (w *Walk) Work() Outcome { return w.Next().work(w) }

// Finish records the next step's outcome, and moves on.
func (w *Walk) Finish(o Outcome, startedAt time.Time, took time.Duration) {
	n, before := w.Next(), w.Progress
	o.Sensitive = o.Sensitive || n.Sensitive
	if w.Progress = w.Plan.After(before, o); w.Plan.Lone {
		return
	}
	before.Failure, before.Failing, before.Resume = nil, nil, nil
	w.Runs = append(slices.Clip(w.Runs), Run{Number: w.Progress.Runs, Step: n, Before: before, Outcome: o, StartedAt: startedAt, Took: took})
	needed := w.Progress.Needs()
	results := make(map[int][]byte, len(needed))
	for _, kept := range needed {
		if results[kept.Run] = w.Results[kept.Run]; kept.Run == w.Progress.Runs {
			results[kept.Run] = o.Output
		}
	}
	w.Results = results
}

// Back returns a finished walk as it stood before a step first ran. For a step that it
// did not reach, it has all that the earlier steps gave. It reports false for an unknown step.
func (w *Walk) Back(stepID string) (Walk, bool) {
	back, n := *w, w.Plan.byID[stepID]
	if n == nil {
		return back, false
	}
	back.Results, back.Progress = map[int][]byte{}, Progress{At: stepID, Outputs: map[string]Kept{}}
	for _, r := range w.Runs {
		if r.Step == n {
			back.Progress = r.Before
			break
		}
		back.Results[r.Number] = r.Output
		kept := Kept{Run: r.Number, Sensitive: r.Sensitive}
		if r.Step.kind.Gives && r.Step.order < n.order && r.Output != nil {
			back.Progress.Outputs[r.Step.ID] = kept
		}
		if r.Count > 0 && n.inside(r.Step) {
			back.Progress.Loops = []Loop{{Step: r.Step.ID, List: kept, Count: r.Count}}
		}
	}
	return back, true
}

// Failed is the outcome of a step that failed for good.
func Failed(code, format string, args ...any) Outcome {
	return Outcome{Failure: &Failure{Code: code, Message: fmt.Sprintf(format, args...)}}
}

func unbuilt(field string, err error) Outcome {
	return Failed(CodeTemplate, "%s could not be built: %v", field, err)
}

// member returns a JSON object's member with a text for its value.
func member(name, text string) string {
	return string(template.AppendString(append(template.AppendString(nil, name), ':'), text))
}

func object(name, text string) []byte { return []byte("{" + member(name, text) + "}") }
