package harness

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// ErrNoCommit is BuildCommit's error without git, or in a copy that lacks the history.
var ErrNoCommit = errors.New("git or the commit is missing")

// BuildCommit builds hookline as it was at a commit, in an empty folder, and returns the binary.
func BuildCommit(ctx context.Context, commit, dir string) (string, error) {
	root, err := output(ctx, "", "git", "rev-parse", "--show-toplevel")
	if err == nil {
		_, err = output(ctx, root, "git", "cat-file", "-e", commit+"^{commit}")
	}
	if err != nil {
		return "", ErrNoCommit
	}
	archive := filepath.Join(dir, "source.tar")
	if _, err := output(ctx, root, "git", "archive", "-o", archive, commit); err != nil {
		return "", err
	}
	if _, err := output(ctx, dir, "tar", "-xf", archive); err != nil {
		return "", err
	}
	return build(ctx, dir, dir)
}

// build compiles the module around source, or around the working folder, into dir.
func build(ctx context.Context, source, dir string, flags ...string) (string, error) {
	binary := filepath.Join(dir, "hookline")
	_, err := output(ctx, source, "go", slices.Concat([]string{"build", "-o", binary}, flags, []string{"hookline"})...)
	return binary, err
}

func output(ctx context.Context, dir, program string, args ...string) (string, error) {
	var stderr strings.Builder
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.Stderr = dir, &stderr
	command.Env = append(command.Environ(), "CGO_ENABLED=0")
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", command, err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}
