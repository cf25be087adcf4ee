package dispatcher

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"hookline/internal/fair"
)

// Chore takes one small step of long work, and reports whether more is left.
type Chore = func(context.Context) (more bool, err error)

// StartChore has this node do an account's long work in the background, until none is
// left or a step fails. An account's chores take turns with each other, so a thousand
// cost its neighbours as much as one. A name that is under way is not started twice.
//
// Chores are kept in memory only: a periodic task must find those that are cut short.
func (d *Dispatcher) StartChore(accountID, name string, step Chore) {
	d.chores.start(cmp.Or(accountID, fair.Upkeep), name, step)
}

// chores runs one goroutine for each account that has any.
type chores struct {
	logger  *slog.Logger
	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu    sync.Mutex
	lines map[string]*choreLine
}

// choreLine is an account's chores that wait for their next step.
type choreLine struct {
	names []string
	steps map[string]Chore
}

func newChores(logger *slog.Logger) *chores {
	ctx, cancel := context.WithCancel(context.Background())
	return &chores{logger: logger, ctx: ctx, cancel: cancel, lines: map[string]*choreLine{}}
}

func (c *chores) start(account, name string, step Chore) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ctx.Err() != nil {
		return
	}
	line := c.lines[account]
	if line == nil {
		line = &choreLine{steps: map[string]Chore{}}
		c.lines[account] = line
		c.running.Go(func() { c.work(account) })
	}
	if line.steps[name] == nil {
		line.names, line.steps[name] = append(line.names, name), step
	}
}

// next takes a chore out of the line, so that one which is asked for again during
// what would be its last step gets another.
func (c *chores) next(account string) (name string, step Chore) {
	c.mu.Lock()
	defer c.mu.Unlock()
	line := c.lines[account]
	if len(line.names) == 0 || c.ctx.Err() != nil {
		delete(c.lines, account)
		return "", nil
	}
	name, line.names = line.names[0], line.names[1:]
	step = line.steps[name]
	delete(line.steps, name)
	return name, step
}

func (c *chores) work(account string) {
	for name, step := c.next(account); step != nil; name, step = c.next(account) {
		began := time.Now()
		ctx, cancel := context.WithTimeout(fair.For(c.ctx, account), jobTimeout)
		more, err := step(ctx)
		cancel()
		if err != nil && c.ctx.Err() == nil {
			c.logger.Error("background work failed, and will be taken up again", "account_id", account, "work", name, "error", err)
		} else if more {
			c.start(account, name, step)
		}
		restAfter(c.ctx, began)
	}
}

// stop cuts the chores short. Each step is a transaction, so none is half done.
func (c *chores) stop() {
	c.mu.Lock()
	c.cancel()
	c.mu.Unlock()
	c.running.Wait()
}

// restAfter waits for as long as a step has taken, so that no line of background work has
// the database more than half the time.
func restAfter(ctx context.Context, began time.Time) { rest(ctx, min(time.Since(began), longestRest)) }
