package dispatcher

import (
	"context"
	"slices"

	"hookline/models"
)

// call is a publisher who waits.
type call struct {
	*publication
	ctx    context.Context
	size   int
	answer chan error
}

// round is the work of one shared transaction.
type round struct {
	calls   []*call
	results []*result
	pokes   []string
}

// open locks the round's gates, and reads its accounts and its results' claims.
func (tx *Tx) open(r round, publications []*publication) (claims, error) {
	flowIDs := slices.Concat(flowsOf(publications), r.pokes, flowsOfResults(r.results))
	accountIDs := pluck(publications, func(p *publication) string { return p.accountID })
	var executionIDs []string
	for _, res := range r.results {
		if res.emit != nil {
			flowIDs, accountIDs = append(flowIDs, flowsOf([]*publication{res.emit})...), append(accountIDs, res.emit.accountID)
		}
		for i := range res.request.members {
			executionIDs = append(executionIDs, res.request.members[i].ID)
		}
	}
	opening, err := tx.Open(distinct(flowIDs), distinct(accountIDs), executionIDs)
	if err != nil {
		return nil, err
	}
	tx.hold(opening.Gates)
	stored := make(claims, len(opening.Claims))
	for i := range opening.Claims {
		stored[opening.Claims[i].ID] = &opening.Claims[i]
	}
	return stored, tx.useVersions(opening.Versions)
}

// claims are those of a round's executions, as stored, by execution.
type claims map[string]*models.Claim

// holds reports whether a result counts, which it does only while its request still
// has the claim. A batch's members gain and lose theirs together.
func (tx *Tx) holds(stored claims, res *result) bool {
	c := stored[res.request.members[0].ID]
	return c != nil && c.Node == tx.d.node && c.Claim == res.request.claim
}

func (r round) answer(err error) {
	for _, waiting := range r.calls {
		waiting.answer <- err
	}
}

func (r round) size() int { return len(r.calls) + len(r.results) + len(r.pokes) }

func (r round) halves() (first, second round) {
	n := r.size() / 2
	first.calls, second.calls = cut(r.calls, &n)
	first.results, second.results = cut(r.results, &n)
	first.pokes, second.pokes = cut(r.pokes, &n)
	return first, second
}

// cut splits items after the first *n, and lowers *n by how many that took.
func cut[T any](items []T, n *int) (head, tail []T) {
	at := min(*n, len(items))
	*n -= at
	return items[:at], items[at:]
}
