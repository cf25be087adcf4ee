package rig

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/tidwall/gjson"

	"hookline/cli"
)

// Root returns the repository's top folder.
func Root(t testing.TB) string {
	t.Helper()
	root, err := moduleRoot()
	Must(t, err)
	return root
}

var moduleRoot = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOMOD").Output()
	return filepath.Dir(strings.TrimSpace(string(out))), err
})

// Building into one place lets the go command skip the link when nothing changed.
var build = sync.OnceValues(func() (string, error) {
	root, err := moduleRoot()
	if err != nil {
		return "", err
	}
	path := filepath.Join(root, ".cache", filepath.Base(os.Args[0]), "hookline")
	command := exec.Command("go", "build", "-o", path, ".")
	command.Dir, command.Env = root, append(os.Environ(), "CGO_ENABLED=0")
	if out, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building hookline: %w\n%s", err, out)
	}
	return path, nil
})

// Binary builds hookline, once, and returns its path.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	Must(t, err)
	return path
}

// Command returns a hookline command on the storage, in a time zone far from UTC.
// It is killed when the test ends.
func Command(t testing.TB, storage cli.Storage, args ...string) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(t.Context(), Binary(t), args...)
	command.Env = append(os.Environ(), "TZ=Asia/Bangkok",
		"HOOKLINE_DATA_DIR="+storage.DataDir, "HOOKLINE_DATABASE_URL="+storage.DatabaseURL, "HOOKLINE_SECRET_KEY="+storage.SecretKey)
	return command
}

// Run runs a hookline command, which must succeed, and returns its standard output.
func Run(t testing.TB, storage cli.Storage, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	command := Command(t, storage, args...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("hookline %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return string(out)
}

// Process is a running hookline command.
type Process struct {
	// URL is the first address that the command printed.
	URL     string
	Storage cli.Storage
	// Output holds its standard output and its log.
	Output *Buffer

	t       testing.TB
	command *exec.Cmd
	ended   context.Context
}

// Serve runs `hookline serve` on a free port until the test ends. It may deliver to 127.0.0.1.
func Serve(t testing.TB, storage cli.Storage, flags ...string) *Process {
	t.Helper()
	return Spawn(t, storage, append([]string{"serve", "--listen=127.0.0.1:0", "--allow-network=127.0.0.1"}, flags...)...)
}

var printedURL = regexp.MustCompile(`(http://127\.0\.0\.1:\d+)\D`)

// Spawn starts a hookline command, and waits until it prints an address.
func Spawn(t testing.TB, storage cli.Storage, args ...string) *Process {
	t.Helper()
	p := &Process{Storage: storage, Output: &Buffer{}, t: t, command: Command(t, storage, args...)}
	p.command.Stdout, p.command.Stderr = p.Output, p.Output
	Must(t, p.command.Start())
	ended, end := context.WithCancel(context.Background())
	p.ended = ended
	go func() {
		_ = p.command.Wait() // Signal reads the exit code
		end()
	}()
	t.Cleanup(func() {
		if <-ended.Done(); t.Failed() {
			t.Logf("the end of hookline's output:\n%s", p.Output.Tail())
		}
	})
	p.URL = p.AwaitOutput(printedURL)[1]
	return p
}

// AwaitOutput waits until the process prints a match, and returns it with its groups.
func (p *Process) AwaitOutput(pattern *regexp.Regexp) (match []string) {
	p.t.Helper()
	until(p.t, "the output "+pattern.String(), nil, func() bool {
		ended := p.ended.Err() != nil
		if match = pattern.FindStringSubmatch(p.Output.String()); match == nil && ended {
			p.t.Fatalf("hookline ended without printing %s", pattern)
		}
		return match != nil
	})
	return match
}

// PID returns the process's id.
func (p *Process) PID() int { return p.command.Process.Pid }

// Signal sends a signal that ends the process, and returns its exit code.
func (p *Process) Signal(signal os.Signal) int {
	p.t.Helper()
	Must(p.t, p.command.Process.Signal(signal))
	until(p.t, "hookline to end", p.ended.Done, func() bool { return p.ended.Err() != nil })
	return p.command.ProcessState.ExitCode()
}

// Account adds an account with the command line, and returns a client with its key.
func (p *Process) Account(name string) *Client {
	p.t.Helper()
	created := gjson.Parse(Run(p.t, p.Storage, "account", "create", name, "--json"))
	return &Client{T: p.t, URL: p.URL, AccountID: created.Get("accountId").Str, Key: created.Get("apiKey").Str}
}
