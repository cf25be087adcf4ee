package script

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"sync/atomic"
	"time"
)

// wallSteps is how many timers in a row make up the wall-clock limit. A server
// that was frozen loses one of them, however long it slept.
const wallSteps = 10

var (
	errDied    = errors.New("the script process died")
	errStalled = errors.New("the script process did not answer in time")
)

// child is the server's end of a script process. It serves one run at a time.
type child struct {
	cmd       *exec.Cmd
	in        io.WriteCloser
	out       *os.File
	replies   *bufio.Reader
	exited    chan struct{}
	killed    atomic.Bool
	cpu       time.Duration // all that it had used at its last answer
	idleTimer *time.Timer   // guarded by Pool.mu
}

func startChild() (c *child, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("starting a script process: %w", err)
		}
	}()
	// This name stays the running binary even when its file has been replaced.
	path := "/proc/self/exe"
	if runtime.GOOS != "linux" {
		if path, err = os.Executable(); err != nil {
			return nil, err
		}
	}
	// Not cmd.StdoutPipe, which Wait closes with a last answer still unread.
	out, childOut, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer childOut.Close()
	cmd := &exec.Cmd{
		Path: path,
		Args: []string{"hookline", childArgument},
		// Nothing is inherited. Without TZ, Date would use the host's zone.
		Env:         []string{"TZ=UTC"},
		Stdout:      childOut,
		SysProcAttr: ownGroup(),
	}
	in, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		out.Close()
		return nil, err
	}
	started := &child{cmd: cmd, in: in, out: out, replies: bufio.NewReaderSize(out, pipeBuffer), exited: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // cmd.ProcessState says how it ended
		close(started.exited)
	}()
	return started, nil
}

// awaitReady reads the greeting, which sets a child that could not start apart
// from one that a script has crashed.
func (c *child) awaitReady(ctx context.Context, wallLimit time.Duration) error {
	defer c.guard(ctx, wallLimit)()
	if _, err := c.read(); err != nil {
		return fmt.Errorf("starting a script process: %w", err)
	}
	return nil
}

// ask sends a request and reads its reply. After an error the child has ended.
func (c *child) ask(ctx context.Context, req request, wallLimit time.Duration) (rep reply, err error) {
	stop := c.guard(ctx, wallLimit)
	if _, err = c.in.Write(req.encode()); err == nil {
		rep, err = c.read()
	}
	stop()
	if err == nil {
		return rep, nil
	}
	stalled := c.killed.Load()
	c.end()
	switch state := c.cmd.ProcessState; {
	case !stalled:
		return reply{}, errDied
	case state != nil && state.UserTime()+state.SystemTime()-c.cpu > req.cpuLimit:
		return reply{}, &Error{Message: overTime(req.cpuLimit)}
	}
	return reply{}, errStalled
}

func (c *child) read() (reply, error) {
	rep, err := readReply(c.replies)
	if err == nil {
		c.cpu = rep.cpu
	}
	return rep, err
}

// guard kills the child when ctx ends or wallLimit passes, until stop is called.
func (c *child) guard(ctx context.Context, wallLimit time.Duration) (stop func()) {
	// Whichever of kill and stop comes first wins, so a kill never hits a later run.
	var over atomic.Bool
	kill := func() {
		if over.CompareAndSwap(false, true) {
			c.kill()
		}
	}
	var countDown func(steps int) *time.Timer
	countDown = func(steps int) *time.Timer {
		return time.AfterFunc(wallLimit/wallSteps, func() {
			if steps == 1 {
				kill()
			} else if !over.Load() {
				countDown(steps - 1)
			}
		})
	}
	first, unwatch := countDown(wallSteps), context.AfterFunc(ctx, kill)
	return func() {
		first.Stop()
		unwatch()
		if over.Swap(true) {
			c.killed.Store(true)
		}
	}
}

func (c *child) kill() {
	c.killed.Store(true)
	_ = c.cmd.Process.Kill() // fails only if it has ended already
}

// end kills the child and waits for it.
func (c *child) end() {
	c.kill()
	<-c.exited
	c.closePipes()
}

func (c *child) closePipes() {
	c.in.Close()
	c.out.Close()
}
