//go:build unix

package script

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"
)

// niceness gives a child about a third of the weight of a thread of the server.
const niceness = 5

// ownGroup keeps the terminal's Ctrl-C from a child, from its first instruction.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// lowerPriority does what the system allows, and a refusal does no harm.
func lowerPriority() {
	nice, err := syscall.Getpriority(syscall.PRIO_PROCESS, 0)
	if err != nil {
		return
	}
	if runtime.GOOS == "linux" {
		nice = 20 - nice // as the system call returns it
		// When memory runs out, the kernel should end a child rather than the server.
		_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	}
	// On Linux each thread has a priority, and only the group names them all.
	_ = syscall.Setpriority(syscall.PRIO_PGRP, os.Getpid(), nice+niceness)
}

// requestPipe is standard input, read through Go's poller. A read that blocks a
// thread makes the runtime hand its work to another on every request.
func requestPipe() *os.File {
	if syscall.SetNonblock(syscall.Stdin, true) != nil {
		return os.Stdin
	}
	return os.NewFile(uintptr(syscall.Stdin), "requests")
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// residentMemory is the process's private memory in bytes, or 0 where there is no /proc.
func residentMemory() int64 {
	statm, _ := os.ReadFile("/proc/self/statm")
	var size, resident, shared int64
	if _, err := fmt.Sscan(string(statm), &size, &resident, &shared); err != nil {
		return 0
	}
	return (resident - shared) * int64(os.Getpagesize())
}

func orphaned(server int) bool { return os.Getppid() != server }
