// Command withpostgres runs a command with a scratch PostgreSQL in
// HOOKLINE_TEST_POSTGRES, and ends by naming what the tests had to do without.
//
//	go run ./internal/pgtest/withpostgres -- go test ./...
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"

	"hookline/internal/pgtest"
)

func main() {
	args := os.Args[1:]
	if len(args) > 0 && args[0] == "--" {
		args = args[1:]
	}
	if len(args) == 0 {
		fmt.Fprintln(os.Stderr, "usage: withpostgres -- COMMAND...")
		os.Exit(2)
	}
	os.Exit(run(args))
}

func run(args []string) (exitCode int) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }

	skipped := missingBrowserTools()
	if !pgtest.Available() {
		switch server, err := pgtest.Start(pgtest.Options{}); {
		case errors.Is(err, pgtest.ErrNotInstalled):
			skipped = append(skipped, "every test on PostgreSQL: install it, or set "+pgtest.ServerVariable)
		case err != nil:
			fmt.Fprintln(os.Stderr, err)
			return 1
		default:
			defer server.Stop()
			cmd.Env = append(os.Environ(), pgtest.ServerVariable+"="+server.URL())
		}
	}

	err := cmd.Run()
	if len(skipped) > 0 {
		rule := strings.Repeat("!", 78)
		fmt.Fprintf(os.Stderr, "\n%s\nSKIPPED %s\n%s\n", rule, strings.Join(skipped, "\nSKIPPED "), rule)
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return max(exit.ExitCode(), 1)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func missingBrowserTools() (skipped []string) {
	if pgtest.Chromium() == "" {
		return []string{"every browser test: install Chromium, or set HOOKLINE_TEST_CHROMIUM"}
	}
	if _, err := os.Stat(os.Getenv("HOOKLINE_TEST_AXE")); err != nil {
		return []string{"the accessibility checks: make test fetches axe-core when npm is installed"}
	}
	return nil
}
