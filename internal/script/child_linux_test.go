package script

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// idleChild runs a script, and returns the child that did so.
func idleChild(t *testing.T, p *Pool) *child {
	t.Helper()
	mustRun(t, p, Job{Source: body("")})
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.idle[len(p.idle)-1]
}

func signalChild(t *testing.T, c *child, sig syscall.Signal) {
	t.Helper()
	if err := c.cmd.Process.Signal(sig); err != nil {
		t.Fatal(err)
	}
}

func wantHooklines(t *testing.T, err, want error) {
	t.Helper()
	if _, blamed := errors.AsType[*Error](err); blamed || !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func TestAChildInheritsNothingAndYieldsToTheServer(t *testing.T) {
	pid := idleChild(t, newTestPool(t)).cmd.Process.Pid
	if env, err := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid)); string(env) != "TZ=UTC\x00" {
		t.Errorf("the environment is %q, %v", env, err)
	}
	// The system call returns 20 minus the niceness, so 1 is the lowest.
	server, _ := syscall.Getpriority(syscall.PRIO_PROCESS, 0)
	if got, err := syscall.Getpriority(syscall.PRIO_PROCESS, pid); got != max(server-niceness, 1) {
		t.Errorf("the priority is %d against the server's %d, %v", got, server, err)
	}
}

func TestAChildOutlastsSignalsToStop(t *testing.T) {
	p := newTestPool(t)
	c := idleChild(t, p)
	signalChild(t, c, syscall.SIGINT)
	signalChild(t, c, syscall.SIGTERM)
	if idleChild(t, p) != c {
		t.Error("the child was replaced")
	}
}

func TestAChildKilledWhileIdleFailsNoRun(t *testing.T) {
	p := newTestPool(t)
	signalChild(t, idleChild(t, p), syscall.SIGKILL) // dying
	c := idleChild(t, p)
	signalChild(t, c, syscall.SIGKILL)
	<-c.exited // dead
	idleChild(t, p)
}

func TestTheDeathOfANewChildFailsItsScript(t *testing.T) {
	p := newTestPool(t)
	c, err := p.start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	signalChild(t, c, syscall.SIGKILL)
	_, err = p.askNew(t.Context(), c, request{Job: Job{Source: body("for (;;) {}")}, cpuLimit: p.cpuLimit})
	wantFault(t, err, "crashed")
}

func TestAChildThatGetsNoCPUIsNotTheScriptsFault(t *testing.T) {
	p := newTestPool(t)
	c := idleChild(t, p)
	signalChild(t, c, syscall.SIGSTOP)
	if err := unix.Waitid(unix.P_PID, c.cmd.Process.Pid, nil, unix.WSTOPPED|unix.WNOWAIT, nil); err != nil {
		t.Fatal(err)
	}
	p.wallLimit = 50 * time.Millisecond
	_, err := p.Run(t.Context(), Job{Source: body("")})
	wantHooklines(t, err, errStalled)
}

func TestAnIdleChildIsEnded(t *testing.T) {
	p := newTestPool(t)
	c := idleChild(t, p)
	p.idleLimit = time.Millisecond
	mustRun(t, p, Job{Source: body("")})
	<-c.exited
	mustRun(t, p, Job{Source: body("")})
}

func TestCloseEndsChildrenAndBlamesNoScript(t *testing.T) {
	p := newTestPool(t)
	c, ended := startRun(t, p, stuckInBuiltIn)
	p.Close()
	<-c.exited
	wantHooklines(t, <-ended, errClosed)
	wantHooklines(t, p.Check(t.Context(), "a", body("")), errClosed)
}

// startRun returns once a child has been sent the statements.
func startRun(t *testing.T, p *Pool, statements string) (*child, <-chan error) {
	c := idleChild(t, p)
	sent, ended := make(chan struct{}), make(chan error, 1)
	c.in = signallingPipe{c.in, sent}
	go func() {
		_, err := p.Run(t.Context(), Job{Source: body(statements)})
		ended <- err
	}()
	<-sent
	return c, ended
}

// signallingPipe closes sent once a request has been written.
type signallingPipe struct {
	io.WriteCloser
	sent chan struct{}
}

func (s signallingPipe) Write(b []byte) (int, error) {
	defer close(s.sent)
	return s.WriteCloser.Write(b)
}

func TestFramesOfCallsCountAsMemory(t *testing.T) {
	// Each frame of a bound function holds a copy of its arguments.
	source := "const wide = function () { wide() }.bind(null, ...Array(60000));" + body("wide()")
	_, err := newTestPool(t).Run(t.Context(), Job{Source: source})
	wantFault(t, err, overMemory)
}

func TestChildrenEndWithAKilledServer(t *testing.T) {
	if os.Getenv("SCRIPT_TEST_SERVER") != "" {
		playServer(t)
		return
	}
	server := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	server.Env = append(os.Environ(), "SCRIPT_TEST_SERVER=1")
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = server.Process.Kill(); _ = server.Wait() }()
	line, _ := bufio.NewReader(out).ReadString('\n')
	var exits []unix.PollFd
	for field := range strings.FieldsSeq(line) {
		pid, _ := strconv.Atoi(field)
		fd, err := unix.PidfdOpen(pid, 0)
		if err != nil {
			t.Fatalf("watching %q: %v", line, err)
		}
		defer unix.Close(fd)
		exits = append(exits, unix.PollFd{Fd: int32(fd), Events: unix.POLLIN})
	}
	if len(exits) != 2 {
		t.Fatalf("the server said %q", line)
	}
	if err := server.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	for i := range exits {
		// The timeout is well below the stuck run's own limit.
		n, err := unix.Poll(exits[i:i+1], 10_000)
		for errors.Is(err, unix.EINTR) {
			n, err = unix.Poll(exits[i:i+1], 10_000)
		}
		if n != 1 {
			t.Errorf("child %d outlived the server: %v", i, err)
		}
	}
}

// playServer prints the ids of a stuck child and an idle one, and waits to be killed.
func playServer(t *testing.T) {
	p := newTestPool(t)
	stuck, _ := startRun(t, p, stuckInBuiltIn)
	fmt.Println(stuck.cmd.Process.Pid, idleChild(t, p).cmd.Process.Pid)
	<-stuck.exited
}
