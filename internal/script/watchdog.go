package script

import (
	"os"
	"sync"
	"time"
)

const (
	patrolEvery = 20 * time.Millisecond
	// grace is the CPU time that an interrupted script has to stop in. One that
	// stops spares the process and its kept VMs.
	grace = 50 * time.Millisecond
	// maxGrowth bounds what QuickJS does not count, such as the frames of calls.
	maxGrowth = 2 * maxMemory
)

// watchdog holds the run under way to its limits, from outside the engine, where
// no catch block or built-in can get in the way.
type watchdog struct {
	mu       sync.Mutex
	vm       *vm // nil between runs
	limit    time.Duration
	began    time.Duration // in CPU time
	resident int64         // bytes at the first patrol of this run, or 0
	runs     int
	wake     chan struct{} // set while patrol sleeps
}

func (w *watchdog) watch(m *vm, limit time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.vm, w.limit, w.began, w.resident = m, limit, cpuTime(), 0
	w.runs++
	if w.wake != nil {
		close(w.wake)
		w.wake = nil
	}
}

// release never returns once the watchdog has answered for the run.
func (w *watchdog) release() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.vm = nil
}

// patrol keeps its own pace while there is work, which costs less than a timer
// for each run, and sleeps when there is none. It is handed the id of the server
// because it may first be scheduled after the server has died.
func (w *watchdog) patrol(server int) {
	seen := 0
	for {
		time.Sleep(patrolEvery)
		w.mu.Lock()
		var wake chan struct{}
		switch {
		case w.runs != seen:
			seen = w.runs
		case w.vm == nil:
			wake = make(chan struct{})
			w.wake = wake
		case orphaned(server):
			os.Exit(1)
		default:
			w.inspect()
		}
		w.mu.Unlock()
		if wake != nil {
			<-wake
		}
	}
}

// inspect runs with w.mu held, on a run that has lasted a whole patrol.
func (w *watchdog) inspect() {
	resident := residentMemory()
	if w.resident == 0 {
		w.resident = resident
	}
	switch used := cpuTime() - w.began; {
	case resident-w.resident > maxGrowth:
		w.abandon(overMemory)
	case used > w.limit+grace:
		w.abandon(overTime(w.limit))
	case used > w.limit:
		w.vm.interrupt()
	}
}

// abandon answers for a run that cannot be stopped, and ends the process.
func (w *watchdog) abandon(message string) {
	send(reply{fault: &Error{Message: message}, logs: w.vm.console.drain(), last: true})
	os.Exit(1)
}
