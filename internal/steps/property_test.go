package steps

import (
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hookline/internal/ids"
	"hookline/internal/outgoing"
)

// generator makes random flows, whose lists and conditions read randomData.
type generator struct {
	*rand.Rand
	made int
}

const randomData = `{"of0":[],"of1":[10],"of2":[10,11],"of3":[10,11,12]}`

func (g *generator) list(depth, least int) (list []Step) {
	for n := least + g.IntN(4); n > 0 && g.made < MaxSteps; n-- {
		list = append(list, g.step(depth))
	}
	return list
}

func (g *generator) step(depth int) Step {
	g.made++
	s, kind := Step{ID: "s" + strconv.Itoa(g.made)}, g.IntN(14)
	inner := func() []Step {
		if depth == MaxDepth {
			return nil
		}
		return g.list(depth+1, 0)
	}
	switch {
	case kind < 6:
		s.Type, s.URL = "http", "https://erp.test/"
		for _, code := range []int{200, 404, 4, 5, 50, 0} {
			if g.IntN(4) == 0 {
				s.StatusRoutes = append(s.StatusRoutes, Route{StatusCode: new(code), Steps: inner()})
			}
		}
	case kind < 9:
		s.Type, s.Items, s.Steps = "each", fmt.Sprintf("{{trigger.data.of%d}}", g.IntN(4)), inner()
	case kind < 11:
		s.Type, s.If, s.Then, s.Else = "condition", strconv.FormatBool(g.IntN(2) == 0), inner(), inner()
	case kind < 13:
		s.Type, s.Message = "log", "x"
	default:
		s.Type, s.Outcome = "stop", []string{stopWell, stopFail}[g.IntN(2)]
	}
	return s
}

// statusOf is the receiver. A healed one never fails.
func statusOf(seed uint64, place string, healed bool) int {
	h := fnv.New32a()
	_, _ = fmt.Fprint(h, seed, place)
	if n := h.Sum32() >> 8 % 20; n < 5 && !healed {
		return []int{404, 422, 500, 511, 0}[n]
	}
	return 200
}

// reference runs a flow by plain recursion, with nothing stored.
type reference struct {
	seed    uint64
	trace   []string
	gave    map[string]string
	failure string
}

// describe is a step's place, and all that it can read.
func describe(place, item string, gave map[string]string) string {
	return fmt.Sprint(place, " item=", item, " ", gave)
}

// run reports whether the execution goes on.
func (r *reference) run(list []Step, indexes []int) bool {
	for _, s := range list {
		place, item := fmt.Sprint(s.ID, indexes), ""
		if len(indexes) > 0 {
			item = strconv.Itoa(10 + indexes[len(indexes)-1])
		}
		r.trace = append(r.trace, describe(place, item, r.gave))
		goOn := true
		switch s.Type {
		case "http":
			goOn = r.request(s, place, indexes)
		case "condition":
			goOn = r.run(map[string][]Step{"true": s.Then, "false": s.Else}[s.If], indexes)
		case "each":
			for i := 0; goOn && i < int(s.Items[len(s.Items)-3]-'0'); i++ {
				for inner := range All(s.Steps) {
					delete(r.gave, inner.ID)
				}
				goOn = r.run(s.Steps, append(slices.Clone(indexes), i))
			}
		case "stop":
			r.failure, goOn = map[string]string{stopFail: s.ID}[s.Outcome], false
		}
		if !goOn {
			return false
		}
	}
	return true
}

func (r *reference) request(s Step, place string, indexes []int) bool {
	status := statusOf(r.seed, place, false)
	r.gave[s.ID] = strconv.Itoa(status)
	var route []Step
	expected := status == 200
	for _, code := range []int{status / 100, status / 10, status} {
		if i := slices.IndexFunc(s.StatusRoutes, func(r Route) bool { return *r.StatusCode == code }); i >= 0 {
			route, expected = s.StatusRoutes[i].Steps, expected || code >= 100
		}
	}
	if !expected && r.failure == "" {
		r.failure = s.ID
	}
	return r.run(route, indexes) && expected
}

// machine runs a plan as the dispatcher does, and now and then forgets all but what it has stored.
type machine struct {
	t        *testing.T
	seed     uint64
	random   *rand.Rand
	plan     *Plan
	progress string
	stored   map[int][]byte
	trace    []string
	// requests has the place of each request id.
	requests map[string]string
}

func (m *machine) load() *Walk {
	w, err := walkOf(m.plan, randomData), error(nil)
	if w.Progress, err = m.plan.Resume(m.progress); err != nil {
		m.t.Fatalf("seed %d: %v", m.seed, err)
	}
	w.Results = map[int][]byte{}
	for _, kept := range w.Progress.Needs() {
		w.Results[kept.Run] = m.stored[kept.Run]
	}
	return w
}

func (m *machine) run(healed bool) Progress {
	w := m.load()
	for !w.Progress.Ended() {
		place, scope, gave := fmt.Sprint(w.Progress.At, w.Progress.Indexes()), w.Scope(), map[string]string{}
		for id, output := range scope.Steps {
			gave[id], _, _ = strings.Cut(strings.TrimPrefix(string(output.JSON), `{"status":`), ",")
		}
		m.trace = append(m.trace, describe(place, string(scope.Item), gave))

		var o Outcome
		if w.Next().Request == nil {
			o = w.Work()
		} else {
			if other, used := m.requests[scope.RequestID]; used && other != place {
				m.t.Fatalf("seed %d: %s and %s share an id", m.seed, other, place)
			}
			m.requests[scope.RequestID] = place
			o = judge(w, outgoing.Answer{Status: statusOf(m.seed, place, healed), Body: `""`})
		}
		// A transaction that runs again finishes the same step on a second copy.
		before, discarded := w.Progress.String(), *w
		if discarded.Finish(o, w.Now, 0); w.Progress.String() != before {
			m.t.Fatalf("seed %d: finishing a copy changed %s to %s", m.seed, before, w.Progress.String())
		}
		w.Finish(o, w.Now, 0)
		if _, taken := m.stored[w.Progress.Runs]; taken {
			m.t.Fatalf("seed %d: run %d is stored twice", m.seed, w.Progress.Runs)
		}
		if m.stored[w.Progress.Runs], m.progress = o.Output, w.Progress.String(); m.random.IntN(2) == 0 {
			w = m.load()
		}
	}
	return w.Progress
}

func eachRandomFlow(t *testing.T, check func(m *machine, end Progress)) {
	for seed := range uint64(300) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
		plan, err := build(g.list(0, 1))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		m := &machine{t: t, seed: seed, random: g.Rand, plan: plan, stored: map[int][]byte{}, requests: map[string]string{}}
		check(m, m.run(false))
	}
}

func TestRandomFlowsRunAsPlainRecursionDoesWhereverTheyRestart(t *testing.T) {
	eachRandomFlow(t, func(m *machine, end Progress) {
		want := &reference{seed: m.seed, gave: map[string]string{}}
		want.run(m.plan.Steps, nil)
		failure := ""
		if end.Failure != nil {
			failure = end.Failure.Step
		}
		if !slices.Equal(m.trace, want.trace) || failure != want.failure {
			t.Fatalf("seed %d ran\n%s\nand failed at %q, want\n%s\nand %q", m.seed, strings.Join(m.trace, "\n"), failure, strings.Join(want.trace, "\n"), want.failure)
		}
		for n := range end.Requests {
			if m.requests[ids.Sibling(executionID, n)] == "" {
				t.Fatalf("seed %d: request %d was never made, of %v", m.seed, n, m.requests)
			}
		}
	})
}

func TestRearmOfARandomFlowResumesAtItsFirstFailureAndRepeatsNothingBefore(t *testing.T) {
	rearmed := 0
	eachRandomFlow(t, func(m *machine, end Progress) {
		if end.Failure == nil {
			return
		}
		rearmed++
		first, requests := m.trace, maps.Clone(m.requests)
		progress, moved := end.Rearm(m.plan, 1, m.plan)
		m.progress, m.trace = progress.String(), nil
		if place := fmt.Sprint(progress.At, progress.Indexes()); m.plan.Step(progress.At).Request != nil && requests[m.load().RequestID()] != place {
			t.Fatalf("seed %d: %s lost its id", m.seed, place)
		}
		m.run(true)
		done := first[:end.Resume.Runs]
		if !moved || m.trace[0] != first[len(done)] {
			t.Fatalf("seed %d: it resumed at %s, want %s (moved: %v)", m.seed, m.trace[0], first[len(done)], moved)
		}
		for _, again := range m.trace {
			place, _, _ := strings.Cut(again, " item")
			if slices.ContainsFunc(done, func(before string) bool { return strings.HasPrefix(before, place) }) {
				t.Fatalf("seed %d: %s ran twice", m.seed, place)
			}
		}
	})
	if rearmed < 50 {
		t.Errorf("only %d flows failed", rearmed)
	}
}
