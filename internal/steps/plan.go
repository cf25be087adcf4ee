package steps

import (
	"slices"

	"hookline/internal/outgoing"
	"hookline/internal/problem"
)

// LoneID is the id of the only step of a flow of one request.
const LoneID = "request"

// Plan is a flow's compiled steps. It is safe for concurrent use.
type Plan struct {
	// Lone is set for a flow of one request, which has no progress or results to keep.
	Lone bool
	// Scripted is set when a step runs a script.
	Scripted bool
	// Steps are as they were given.
	Steps []Step

	// nodes is in the order of All.
	nodes    []*Node
	byID     map[string]*Node
	requests []*Node
}

// Node is a compiled step.
type Node struct {
	*Placed
	// Request is set for a step that sends one.
	Request *outgoing.Compiled

	kind  *Kind
	order int
	// next is the following step of the same list, and first has the first of each of its own lists.
	parent, next *Node
	first        []*Node
	work         work
	routes       []route
	// reads lists the steps that its request's URL, headers and credentials read.
	reads []string
	// bodyRead is set when something depends on the body of its answer.
	bodyRead bool
}

// Effort says what running the step takes.
func (n *Node) Effort() Effort { return n.kind.Effort }

// inside reports whether the step stands, at any depth, in one of outer's lists.
func (n *Node) inside(outer *Node) bool {
	return n.parent != nil && (n.parent == outer || n.parent.inside(outer))
}

// loops lists the each steps around the step, the outermost first.
func (n *Node) loops() (stepIDs []string) {
	for p := n.parent; p != nil; p = p.parent {
		if p.kind.Loops() {
			stepIDs = append(stepIDs, p.ID)
		}
	}
	slices.Reverse(stepIDs)
	return stepIDs
}

// Step returns the step with an id, or nil.
func (p *Plan) Step(id string) *Node { return p.byID[id] }

// Requests lists the steps that send one.
func (p *Plan) Requests() []*Node { return p.requests }

// Current returns the settings that a request of an execution on the pinned plan
// goes with now: those of today's step of that id, if there is one and the
// execution has the steps that it reads.
func (p *Plan) Current(pinned *Plan, id string) *Node {
	today := p.byID[id]
	if today == nil || today.Request == nil || slices.ContainsFunc(today.reads, func(id string) bool { return pinned.byID[id] == nil }) {
		return pinned.byID[id]
	}
	return today
}

// Compile parses steps that Tidy gave.
func Compile(list []Step, rules Rules) (*Plan, error) {
	plan := link(list)
	c := &compiler{plan: plan, rules: rules}
	for _, c.node = range plan.nodes {
		var err error
		if c.node.work, err = c.node.kind.compile(c, c.node); err != nil {
			return nil, problem.Within(c.node.Field, err)
		}
	}
	return plan, nil
}

// CompileLone makes the plan of a flow of one request.
func CompileLone(r *outgoing.Request) (*Plan, error) {
	plan := link([]Step{{ID: LoneID, Type: httpKind.Type}})
	plan.Lone, plan.nodes[0].Field = true, ""
	c := &compiler{plan: plan, node: plan.nodes[0]}
	return plan, c.request(r)
}

// link makes the nodes, and ties each to those that can follow it.
func link(list []Step) *Plan {
	plan := &Plan{Steps: list, byID: map[string]*Node{}}
	for s := range All(list) {
		n := &Node{Placed: s, kind: s.Kind(), order: len(plan.nodes)}
		plan.nodes, plan.byID[s.ID] = append(plan.nodes, n), n
		plan.Scripted = plan.Scripted || n.kind == &transformKind
		if n.kind.Sends() {
			plan.requests = append(plan.requests, n)
		}
	}
	at := func(list []Step, i int) *Node {
		if i >= len(list) {
			return nil
		}
		return plan.byID[list[i].ID]
	}
	for _, n := range plan.nodes {
		if n.next = at(*n.In, n.Index+1); n.Parent != nil {
			n.parent = plan.byID[n.Parent.ID]
		}
		for _, own := range n.Lists() {
			n.first = append(n.first, at(*own.Steps, 0))
		}
	}
	return plan
}
