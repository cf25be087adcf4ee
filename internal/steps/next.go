package steps

import (
	"maps"
	"slices"
	"time"
)

// The bounds of one execution. Lists inside lists could ask for billions of steps.
const (
	MaxRuns = 100_000
	// MaxStored is in bytes of results and logs.
	MaxStored = 1 << 30
)

// Outcome is how a step went.
type Outcome struct {
	// Output is compact JSON, or nil.
	Output    []byte
	Sensitive bool
	Logs      []string
	// Enter is which of the step's lists comes next, counted from 1. 0 is none.
	Enter int
	// Count is how often a loop takes its list.
	Count   int
	Failure *Failure
	// Stop ends the execution well, even in a failed step's route.
	Stop bool

	// Until asks for a wait before the next step.
	Until time.Time
	// Event asks for an event to be published, after which the step is finished with Emitted.
	Event *Event
	// Interrupted is set when the step could not be run, through no fault of its own.
	Interrupted error
}

// After says what comes next, once the step that at names has had an outcome. It
// is a pure function, and all that decides the way through a flow.
func (p *Plan) After(at Progress, o Outcome) Progress {
	n, next := p.byID[at.At], at
	next.Runs++
	next.Stored += len(o.Output)
	for _, line := range o.Logs {
		next.Stored += len(line)
	}
	kept := Kept{Run: next.Runs, Size: len(o.Output), Sensitive: o.Sensitive}
	if n.kind.Gives && o.Output != nil {
		next.Outputs = with(at.Outputs, n.ID, kept)
	}
	switch {
	case o.Stop:
		next.Failure, next.Resume = nil, nil
		return next.end()
	case o.Failure != nil:
		if next.fail(at, *o.Failure); o.Enter == 0 {
			return next.end()
		}
		next.Failing = append(slices.Clip(next.Failing), n.ID)
	case o.Enter == 0:
		return p.past(next, n)
	case n.kind.Loops() && n.first[0] != nil:
		next.Loops = append(slices.Clip(next.Loops), Loop{Step: n.ID, List: kept, Count: o.Count})
	}
	if first := n.first[o.Enter-1]; first != nil {
		return next.arrive(first)
	}
	return p.past(next, n)
}

// fail keeps the first failure, which is the cause of any other. A stop step in
// its route has the last word on what the dead letter says.
func (p *Progress) fail(before Progress, f Failure) {
	f.Step = before.At
	if p.Failure == nil {
		p.Resume = &before
	}
	if p.Failure == nil || f.Code == CodeStopped {
		p.Failure = &f
	}
}

// past moves on from a step that is over, with all that it holds.
func (p *Plan) past(at Progress, n *Node) Progress {
	for ; n != nil && !slices.Contains(at.Failing, n.ID); n = n.parent {
		if last := len(at.Loops) - 1; last >= 0 && at.Loops[last].Step == n.ID {
			if at.Loops[last].Index+1 < at.Loops[last].Count {
				return p.again(at, n)
			}
			at.Loops = at.Loops[:last]
		}
		if n.next != nil {
			return at.arrive(n.next)
		}
	}
	return at.end()
}

// again takes a loop to its next item. What the last item's steps gave is
// dropped, so that one which is skipped this time reads as missing.
func (p *Plan) again(at Progress, loop *Node) Progress {
	at.Loops, at.Outputs = slices.Clone(at.Loops), maps.Clone(at.Outputs)
	at.Loops[len(at.Loops)-1].Index++
	maps.DeleteFunc(at.Outputs, func(id string, _ Kept) bool { return p.byID[id] != nil && p.byID[id].inside(loop) })
	return at.arrive(loop.first[0])
}

// arrive gives a request its number at once, so that its id is stored before it is sent.
func (p Progress) arrive(n *Node) Progress {
	if p.At, p.Pending = n.ID, (Pending{}); n.kind.Sends() {
		p.Pending.Number = p.Requests
		p.Requests++
	}
	return p
}

func (p Progress) end() Progress {
	return Progress{Runs: p.Runs, Requests: p.Requests, Stored: p.Stored, Failure: p.Failure, Resume: p.Resume}
}

func with[K comparable, V any](m map[K]V, key K, value V) map[K]V {
	grown := make(map[K]V, len(m)+1)
	maps.Copy(grown, m)
	grown[key] = value
	return grown
}
