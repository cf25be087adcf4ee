package fair

import (
	"context"
	"errors"
	"fmt"
)

// ErrNoTurn says that a request ran out of time while it waited for a turn.
var ErrNoTurn = errors.New("no turn came in time")

// Run does a request's work in a turn of the context's account. Someone waits for
// it, so it goes before the account's backlog.
func (t *Turns) Run(ctx context.Context, work func() error) error {
	turn, err := t.Take(ctx, Ask{Account: Account(ctx), Urgent: true})
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNoTurn, err)
	}
	defer turn.Done()
	return work()
}
