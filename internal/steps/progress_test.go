package steps

import (
	"testing"

	"hookline/internal/outgoing"
)

// failAt runs a plan whose requests succeed, up to one that fails after it was sent.
func failAt(w *Walk, id string) Progress {
	for !w.Progress.Ended() {
		switch next := w.Next(); {
		case next.ID == id:
			w.Progress.Pending.Sent, w.Progress.Pending.Tries = true, 2
			w.Finish(judge(w, outgoing.Answer{Status: 500, Body: `""`}), w.Now, 0)
		case next.Request != nil:
			w.Finish(judge(w, outgoing.Answer{Status: 200, Body: `""`}), w.Now, 0)
		default:
			w.Finish(w.Work(), w.Now, 0)
		}
	}
	return w.Progress
}

func TestRearmMovesToTodaysStepsOnlyWhereTheFailedOneFits(t *testing.T) {
	pinned := planOf(t, post("a"), loop("e", post("b", `"statusRoutes":[{"statusCode":5,"steps":[`+post("chat")+`]}]`)))
	failed := failAt(walkOf(pinned, `{"lines":[1,2]}`), "b")
	for name, c := range map[string]struct {
		today   []string
		moved   bool
		pending Pending
	}{
		"steps added":             {[]string{post("new"), post("a"), loop("e", post("b"), post("c"))}, true, Pending{Number: 1, Sent: true, BodyRevision: 7}},
		"no longer a request":     {[]string{loop("e", note("b", "x"))}, true, Pending{}},
		"gone":                    {[]string{post("a"), loop("e", post("c"))}, false, Pending{Number: 1, Sent: true}},
		"in another loop":         {[]string{post("a"), loop("f", post("b"))}, false, Pending{Number: 1, Sent: true}},
		"before one that has run": {[]string{loop("e", post("b")), post("a")}, false, Pending{Number: 1, Sent: true}},
	} {
		got, moved := failed.Rearm(pinned, 7, planOf(t, c.today...))
		if moved != c.moved || got.Pending != c.pending || got.At != "b" || got.Failure != nil || got.Runs != 4 || got.Requests != 3 || got.Stored != failed.Stored {
			t.Errorf("%s: moved is %v, to %s", name, moved, got.String())
		}
	}
}

func TestRequestFollowsTodaysStepUnlessThatReadsOneWhichTheExecutionLacks(t *testing.T) {
	pinned := planOf(t, post("a"), post("b"), post("c"), post("d"))
	today := planOf(t, post("new"), post("a"), note("b", "x"), post("c", `"headers":{"X-Id":"{{steps.new.body}}"}`))
	for id, want := range map[string]*Plan{"a": today, "b": pinned, "c": pinned, "d": pinned} {
		if today.Current(pinned, id) != want.Step(id) {
			t.Errorf("%s has the wrong revision's settings", id)
		}
	}
}

func TestExecutionIsBoundedInStepsAndBytes(t *testing.T) {
	w := walkOf(planOf(t, note("a", "x"), note("b", "x")), "{}")
	w.Progress.Stored = MaxStored - 5
	if w.Overrun(1) != nil {
		t.Error("it was stopped before either limit")
	}
	w.Finish(Outcome{Output: []byte("123"), Logs: []string{"45"}}, w.Now, 0)
	if o := w.Overrun(MaxRuns); o == nil || o.Failure.Code != CodeLoop {
		t.Errorf("past the bytes the outcome is %+v", o)
	}
	if w.Progress.Stored = 0; w.Overrun(1) == nil {
		t.Error("it went on past the steps")
	}
}

func TestStoredProgressAtAnUnknownStepIsAnError(t *testing.T) {
	for _, stored := range []string{`{"at":"other"}`, `{`} {
		if _, err := planOf(t, post("a")).Resume(stored); err == nil {
			t.Errorf("%s was taken", stored)
		}
	}
}

func TestBackGivesWhatAStepSawOrWouldSee(t *testing.T) {
	w := walkOf(planOf(t, post("a"), loop("e", post("b"), step("c", "condition", `"if":"false","then":[`+post("skipped")+`]`)), post("z")), `{"lines":[7,8]}`)
	failAt(w, "")
	for id, want := range map[string]struct {
		item  string
		steps int
	}{"a": {"", 0}, "b": {"7", 1}, "skipped": {"7", 2}, "z": {"", 2}} {
		back, ok := w.Back(id)
		if scope := back.Scope(); !ok || string(scope.Item) != want.item || len(scope.Steps) != want.steps {
			t.Errorf("%s sees the item %s and %d steps", id, scope.Item, len(scope.Steps))
		}
	}
}
