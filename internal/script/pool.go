package script

import (
	"context"
	"errors"
	"sync"
	"time"

	"hookline/internal/fair"
)

const (
	maxIdle = 5 * time.Minute
	// maxWall is far above maxCPU, because a busy machine is no fault of the script.
	maxWall = 30 * time.Second
)

var errClosed = errors.New("the pool of script processes is closed")

// Pool runs scripts in child processes. It is safe for concurrent use.
type Pool struct {
	cpuLimit, wallLimit, idleLimit time.Duration

	turns  *fair.Turns
	closed chan struct{}
	alive  sync.WaitGroup

	mu       sync.Mutex
	children map[*child]struct{} // nil once closed
	idle     []*child            // the last was used last, so it has the warmest VMs
}

// NewPool returns a pool that starts its children on first use.
func NewPool() *Pool {
	return &Pool{
		cpuLimit:  maxCPU,
		wallLimit: maxWall,
		idleLimit: maxIdle,
		turns:     fair.NewTurns(fair.Scripts),
		closed:    make(chan struct{}),
		children:  map[*child]struct{}{},
	}
}

// Close ends the children and waits for them. Runs under way fail, though not
// with an *Error.
func (p *Pool) Close() {
	p.mu.Lock()
	if p.children != nil {
		close(p.closed)
	}
	for c := range p.children {
		c.kill()
	}
	for _, c := range p.idle {
		c.idleTimer.Stop()
		c.closePipes()
	}
	p.children, p.idle = nil, nil
	p.mu.Unlock()
	p.alive.Wait()
}

// Run calls the script's transform. An *Error is the script's own fault, and
// comes with the logs so far. After any other error the job may be tried again.
func (p *Pool) Run(ctx context.Context, job Job) (Result, error) {
	if len(job.Context) > maxMemory {
		return Result{}, &Error{Message: overMemory}
	}
	return p.do(ctx, request{Job: job, cpuLimit: p.cpuLimit})
}

// Check returns an *Error if source is too long, has a syntax error or plainly
// defines no transform. It runs none of it.
func (p *Pool) Check(ctx context.Context, account, source string) error {
	_, err := p.do(ctx, request{Job: Job{Account: account, Source: source, Urgent: true}, cpuLimit: p.cpuLimit, checkOnly: true})
	return err
}

func (p *Pool) do(ctx context.Context, req request) (Result, error) {
	if len(req.Source) > MaxSource {
		return Result{}, &Error{Message: overSource}
	}
	for ask := (fair.Ask{Account: req.Account, Urgent: req.Urgent}); ; ask.Urgent, ask.Long = true, true {
		turn, err := p.turns.Take(ctx, ask)
		if err != nil {
			return Result{}, err
		}
		try := req
		if turn.Spare {
			try.cpuLimit = min(req.cpuLimit, fair.ScriptGlimpse)
		}
		result, err := p.run(ctx, try)
		// A script has no effects, so one that is too long for the spare seat can start again.
		fault, failed := errors.AsType[*Error](err)
		turn.Cut = failed && try.cpuLimit < req.cpuLimit && fault.Message == overTime(try.cpuLimit)
		if turn.Done(); !turn.Cut {
			return result, err
		}
	}
}

func (p *Pool) run(ctx context.Context, req request) (Result, error) {
	if err := p.cause(ctx, nil); err != nil {
		return Result{}, err
	}
	// A used child may die of an earlier job, or have been killed while idle. A
	// script has no effects, so it is safe to ask a new child for the verdict.
	if c := p.takeIdle(); c != nil {
		if result, err := p.ask(ctx, c, req); !errors.Is(err, errDied) {
			return result, err
		}
	}
	c, err := p.start(ctx)
	if err != nil {
		return Result{}, err
	}
	return p.askNew(ctx, c, req)
}

// askNew asks a child that has run nothing else, so its death is the script's doing.
func (p *Pool) askNew(ctx context.Context, c *child, req request) (Result, error) {
	result, err := p.ask(ctx, c, req)
	if errors.Is(err, errDied) {
		return Result{}, &Error{Message: "the script crashed the process that ran it (" + c.cmd.ProcessState.String() + ")"}
	}
	return result, err
}

// ask has c do the work, then makes it idle or ends it.
func (p *Pool) ask(ctx context.Context, c *child, req request) (Result, error) {
	rep, err := c.ask(ctx, req, p.wallLimit)
	if err != nil || rep.last || c.killed.Load() {
		c.end()
	} else {
		p.putIdle(c)
	}
	switch {
	case err != nil:
		return Result{}, p.cause(ctx, err)
	case rep.fault != nil:
		return Result{Logs: rep.logs}, rep.fault
	}
	return Result{Value: rep.value, Logs: rep.logs}, nil
}

// cause is why a child was lost: err, unless Hookline itself ended it.
func (p *Pool) cause(ctx context.Context, err error) error {
	select {
	case <-p.closed:
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	default:
		return err
	}
}

func (p *Pool) start(ctx context.Context) (*child, error) {
	c, err := startChild()
	if err != nil {
		return nil, err
	}
	if !p.adopt(c) {
		c.end()
		return nil, errClosed
	}
	if err := c.awaitReady(ctx, p.wallLimit); err != nil {
		c.end()
		return nil, p.cause(ctx, err)
	}
	return c, nil
}

// adopt counts c among the children until it exits, unless the pool is closed.
func (p *Pool) adopt(c *child) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.children == nil {
		return false
	}
	p.children[c] = struct{}{}
	p.alive.Go(func() {
		<-c.exited
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.children, c)
	})
	return true
}
