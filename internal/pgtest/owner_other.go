//go:build !unix

package pgtest

import "os/exec"

// handOver has nothing to do where there is no root.
func handOver(...string) (asOwner func(*exec.Cmd), err error) { return func(*exec.Cmd) {}, nil }
