package harness

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// tick is the unit of the times in /proc, on every Linux.
const tick = 10 * time.Millisecond

// CPU returns the processor time that the process and those that run its scripts have used.
func (p *Process) CPU() time.Duration { return p.r.familyCPU(p.PID) }

// PostgresCPU returns the processor time that all of PostgreSQL's processes have
// used, ended ones included. For SQLite it is zero.
func (r *Run) PostgresCPU(db Database) time.Duration {
	if db.Postgres == nil {
		return 0
	}
	pid, err := db.Postgres.PID()
	r.Must(err)
	return r.familyCPU(pid)
}

func (r *Run) familyCPU(pid int) time.Duration {
	_, total, err := readStat(fmt.Sprintf("/proc/%d/stat", pid))
	r.Must(err)
	paths, err := filepath.Glob("/proc/[0-9]*/stat")
	r.Must(err)
	for _, path := range paths {
		if parent, used, err := readStat(path); err == nil && parent == pid {
			total += used
		}
	}
	return total
}

func readStat(path string) (parent int, used time.Duration, _ error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return 0, 0, err
	}
	// The program's name, in brackets, may hold spaces.
	fields := strings.Fields(string(content[strings.LastIndexByte(string(content), ')')+1:]))
	if len(fields) < 15 {
		return 0, 0, fmt.Errorf("%s is too short", path)
	}
	for _, field := range fields[11:15] { // user and system time, its own and its ended children's
		ticks, _ := strconv.Atoi(field)
		used += time.Duration(ticks) * tick
	}
	parent, err = strconv.Atoi(fields[1])
	return parent, used, err
}

// PeakMemory returns the most resident memory that the process has had, in MB.
func (p *Process) PeakMemory() float64 { return p.memory("VmHWM:") }

// Memory returns the resident memory that the process has now, in MB.
func (p *Process) Memory() float64 { return p.memory("VmRSS:") }

func (p *Process) memory(field string) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.PID))
	p.r.Must(err)
	_, rest, _ := strings.Cut(string(status), field)
	var kibibytes float64
	_, err = fmt.Sscan(rest, &kibibytes)
	p.r.Must(err)
	return kibibytes * 1024 / 1e6
}
