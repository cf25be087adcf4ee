package dispatcher

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"hookline/internal/fair"
	"hookline/models"
)

func testChores(t *testing.T) *chores {
	c := newChores(slog.New(slog.DiscardHandler))
	t.Cleanup(c.stop)
	return c
}

func TestAThousandChoresDelayNoOtherAccount(t *testing.T) {
	c := testChores(t)
	var begun atomic.Int32
	for i := range 1000 {
		c.start("hog", strconv.Itoa(i), func(ctx context.Context) (bool, error) {
			begun.Add(1)
			<-ctx.Done()
			return true, ctx.Err()
		})
	}
	payer := make(chan string)
	c.start("shop", "0", func(ctx context.Context) (bool, error) { payer <- fair.Account(ctx); return false, nil })
	if got := <-payer; got != "shop" || begun.Load() > 1 {
		t.Errorf("the chore ran for %q, beside %d of the other account's", got, begun.Load())
	}
}

func TestChoresOfAnAccountAlternate(t *testing.T) {
	c := testChores(t)
	var order []string
	steps := func(name string, n int, err error) Chore {
		return func(context.Context) (bool, error) {
			order, n = append(order, name), n-1
			return n > 0, err
		}
	}
	c.start("shop", "first", func(context.Context) (bool, error) {
		c.start("shop", "long", steps("long", 3, nil))
		c.start("shop", "long", steps("twin", 1, nil))
		c.start("shop", "failing", steps("failing", 3, errors.New("no")))
		c.start("shop", "first", steps("again", 2, nil))
		return false, nil
	})
	c.running.Wait()
	if want := []string{"long", "failing", "again", "long", "again", "long"}; !slices.Equal(order, want) || len(c.lines) != 0 {
		t.Errorf("the steps went %q and left %v, want %q", order, c.lines, want)
	}
}

func TestAnAccountsManyJobsGoBehindOthers(t *testing.T) {
	var counts jobCounts
	const at = models.Time(5000)
	for i := range 1000 {
		if got := counts.priority("hog", at+models.Time(i)); (got == promptly) != (i < fair.PromptJobs) {
			t.Fatalf("job %d has the priority %d", i, got)
		}
	}
	if counts.priority("shop", at) != promptly || counts.priority("hog", at+1000) != promptly {
		t.Error("another account's job, or one for another second, does not go first")
	}
}
