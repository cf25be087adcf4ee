package script

import (
	"strconv"
	"testing"

	"hookline/internal/fair"
)

// counter returns how many runs its VM has seen, then does what the context asks.
const counter = `function transform(c) {
	Math.runs = (Math.runs ?? 0) + 1;
	if (c.hoard) Math.hoard = new ArrayBuffer(3 << 20);
	if (c.borrow) new ArrayBuffer(30 << 20);
	if (c.recurse) transform(c);
	if (c.fail) throw new Error();
	return Math.runs;
}`

func TestAVMIsSharedOnlyWithinItsEngine(t *testing.T) {
	p := newTestPool(t)
	for _, c := range []struct {
		name string
		job  Job
		want string
	}{
		{"first", Job{Account: "a", Engine: "e", Source: counter}, "1"},
		{"another engine", Job{Account: "a", Engine: "f", Source: counter}, "1"},
		{"another account", Job{Account: "b", Engine: "e", Source: counter}, "1"},
		{"another source", Job{Account: "a", Engine: "e", Source: counter + " "}, "1"},
		{"no engine", Job{Account: "a", Source: counter}, "1"},
		{"no engine again", Job{Account: "a", Source: counter}, "1"},
		{"the same", Job{Account: "a", Engine: "e", Source: counter}, "2"},
	} {
		if got := mustRun(t, p, c.job); got != c.want {
			t.Errorf("%s: the VM has seen %s runs, want %s", c.name, got, c.want)
		}
	}
}

func TestAVMIsKeptOnlyIfSoundAndSmall(t *testing.T) {
	p := newTestPool(t)
	for context, want := range map[string]string{`{"fail":1}`: "2", `{"borrow":1}`: "2", `{"hoard":1}`: "1", `{"recurse":1}`: "1"} {
		_, _ = p.Run(t.Context(), Job{Engine: context, Source: counter, Context: []byte(context)})
		if got := mustRun(t, p, Job{Engine: context, Source: counter}); got != want {
			t.Errorf("after %s the VM has seen %s runs, want %s", context, got, want)
		}
	}
}

func TestTheVMUnusedForLongestMakesRoom(t *testing.T) {
	p := newTestPool(t)
	for i := range fair.KeptVMs + 1 {
		mustRun(t, p, Job{Engine: strconv.Itoa(i), Source: counter})
	}
	if got := mustRun(t, p, Job{Engine: "1", Source: counter}) + mustRun(t, p, Job{Engine: "0", Source: counter}); got != "21" {
		t.Errorf("the second and first VM have seen %s runs, want 2 and 1", got)
	}
}

func TestVariablesStartFreshOnEachRun(t *testing.T) {
	p := newTestPool(t)
	source := "let a = 0; var b = b ?? 0;" + body("undeclared = (globalThis.undeclared ?? 0) + 1; return [++a, ++b, undeclared]")
	for range 3 {
		if got := mustRun(t, p, Job{Engine: "e", Source: source}); got != "[1,1,1]" {
			t.Fatalf("got %s", got)
		}
	}
}
