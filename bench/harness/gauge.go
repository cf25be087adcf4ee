package harness

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"sync/atomic"
	"time"
)

const gaugeInterval = 25 * time.Millisecond

// Gauge follows the memory of a server together with the processes that run its scripts.
// Any goroutine may read it.
type Gauge struct {
	peak   atomic.Int64
	killed atomic.Bool
}

// Peak returns the most that they have had at once, in MB.
func (g *Gauge) Peak() float64 { return float64(g.peak.Load()) / 1e6 }

// Killed reports whether the server was killed for passing the ceiling.
func (g *Gauge) Killed() bool { return g.killed.Load() }

// Gauge samples memory until the process ends, and kills it past ceiling MB.
func (p *Process) Gauge(ceiling float64) *Gauge {
	g := &Gauge{}
	go func() {
		for isChild := map[int]bool{}; !p.Ended(); time.Sleep(gaugeInterval) {
			// The kernel's own peak covers what the server had between two samples.
			now := statusBytes(p.PID, "VmRSS:") + p.childrenBytes(isChild)
			g.peak.Store(max(g.peak.Load(), now, statusBytes(p.PID, "VmHWM:")))
			if g.Peak() > ceiling {
				g.killed.Store(true)
				p.Kill()
			}
		}
	}()
	return g
}

// childrenBytes leaves out the pages of the binary, which the children share with the server.
func (p *Process) childrenBytes(isChild map[int]bool) (total int64) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if _, known := isChild[pid]; !known {
			parent, _, _ := readStat(fmt.Sprintf("/proc/%d/stat", pid))
			if parent == p.PID && bytes.Equal(procFile(pid, "cmdline"), procFile(p.PID, "cmdline")) {
				continue // until it has begun its own program, a child shows the server's memory
			}
			isChild[pid] = parent == p.PID
		}
		if isChild[pid] {
			total += statusBytes(pid, "RssAnon:")
		}
	}
	return total
}

// statusBytes is zero for a process that has ended.
func statusBytes(pid int, field string) int64 {
	_, rest, _ := bytes.Cut(procFile(pid, "status"), []byte(field))
	var kibibytes int64
	_, _ = fmt.Sscan(string(rest), &kibibytes)
	return kibibytes << 10
}

func procFile(pid int, name string) []byte {
	content, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, name))
	return content
}
