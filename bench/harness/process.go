package harness

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"time"
)

// Process is a server that this program started. It is killed when its part ends.
type Process struct {
	// URL is the first address that it printed.
	URL string
	PID int

	r       *Run
	command *exec.Cmd
	logFile string
	ended   chan struct{}
}

// Serve starts `hookline serve` on a free port, with its log going to a file.
func (s *Site) Serve(flags ...string) *Process { return s.r.Start(s.serveCommand(flags...)) }

// ServeTogether starts servers without waiting for one before the next.
func (s *Site) ServeTogether(count int) (servers []*Process) {
	for range count {
		servers = append(servers, s.r.launch(s.serveCommand()))
	}
	for _, p := range servers {
		p.awaitStart()
	}
	return servers
}

func (s *Site) serveCommand(flags ...string) *exec.Cmd {
	always := []string{"serve", "--listen=127.0.0.1:0", "--allow-network=127.0.0.1", "--rate-limit=1000000"}
	return s.Command(append(always, flags...)...)
}

var printedURL = regexp.MustCompile(`running at (http://127\.0\.0\.1:\d+)\n`)

// Start runs a command, and waits until it prints "running at" and its address.
func (r *Run) Start(command *exec.Cmd) *Process {
	p := r.launch(command)
	p.awaitStart()
	return p
}

func (r *Run) launch(command *exec.Cmd) *Process {
	p := &Process{r: r, command: command, logFile: filepath.Join(r.TempDir(), "log"), ended: make(chan struct{})}
	log, err := os.Create(p.logFile)
	r.Must(err)
	defer log.Close()
	command.Stdout, command.Stderr = log, log
	r.Must(command.Start())
	p.PID = command.Process.Pid
	go func() {
		_ = command.Wait() // Stop reads the exit code
		close(p.ended)
	}()
	r.Cleanup(p.Kill)
	return p
}

func (p *Process) awaitStart() {
	p.r.Until("a server to start", time.Minute, func() bool {
		ended, log := p.Ended(), p.Log()
		if match := printedURL.FindStringSubmatch(log); match != nil {
			p.URL = match[1]
		} else if ended {
			p.r.Failf("a server ended at its start:\n%s", log)
		}
		return p.URL != ""
	})
}

// Log returns all that the process has printed.
func (p *Process) Log() string {
	log, err := os.ReadFile(p.logFile)
	p.r.Must(err)
	return string(log)
}

// Ended reports whether the process is gone.
func (p *Process) Ended() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// Signal sends a signal.
func (p *Process) Signal(signal os.Signal) { p.r.Must(p.command.Process.Signal(signal)) }

// Kill ends the process with SIGKILL, if it still runs.
func (p *Process) Kill() {
	_ = p.command.Process.Kill()
	<-p.ended
}

// Stop ends the process with SIGTERM, which it must take well.
func (p *Process) Stop() {
	p.Signal(syscall.SIGTERM)
	p.r.Until("a server to stop", time.Minute, p.Ended)
	if code := p.command.ProcessState.ExitCode(); code != 0 {
		log := p.Log()
		p.r.Failf("a server stopped with exit code %d:\n%s", code, log[max(len(log)-2000, 0):])
	}
}
