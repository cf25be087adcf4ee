package script

import (
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
)

// ownGroup keeps the console's Ctrl-C from a child, from its first instruction.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// lowerPriority does what the system allows, and a refusal does no harm.
func lowerPriority() {
	_ = windows.SetPriorityClass(windows.CurrentProcess(), windows.BELOW_NORMAL_PRIORITY_CLASS)
}

func requestPipe() *os.File { return os.Stdin }

func cpuTime() time.Duration {
	var created, exited, kernel, user windows.Filetime
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user) // fails only on a bad handle
	return span(kernel) + span(user)
}

func span(t windows.Filetime) time.Duration {
	return time.Duration(int64(t.HighDateTime)<<32|int64(t.LowDateTime)) * 100
}

// residentMemory is unknown here, which leaves the limit that QuickJS keeps.
func residentMemory() int64 { return 0 }

// orphaned cannot tell here. An orphan ends with its run, at the time limit at the latest.
func orphaned(int) bool { return false }
