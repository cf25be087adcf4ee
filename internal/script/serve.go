package script

import (
	"bufio"
	"os"
	"os/signal"
	"runtime"
	"syscall"
)

const childArgument = "--script-process"

// init turns any binary that links this package into a script process when it
// is started as one, before its main can run.
func init() {
	if len(os.Args) != 2 || os.Args[1] != childArgument {
		return
	}
	// init is locked to a thread, which would make every wake-up a thread switch.
	go func() {
		serve()
		os.Exit(0)
	}()
	select {}
}

// serve answers requests until the server closes the pipe, as its death does too.
func serve() {
	// A service manager signals every process at once, while the server still
	// has runs to finish.
	signal.Ignore(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	lowerPriority()
	runtime.GOMAXPROCS(1)

	in := bufio.NewReaderSize(requestPipe(), pipeBuffer)
	dog := &watchdog{}
	go dog.patrol(os.Getppid())
	kept := newKeptVMs()
	send(reply{})
	for {
		req, err := readRequest(in)
		if err != nil {
			return
		}
		answer(req, kept, dog)
	}
}

func answer(req request, kept *keptVMs, dog *watchdog) {
	m := kept.take(req.Job)
	if m == nil {
		m = newVM()
	}
	var rep reply
	dog.watch(m, req.cpuLimit)
	if req.checkOnly {
		rep.fault = m.check(req.Source)
	} else {
		rep.value, rep.fault = m.run(req.Job)
	}
	dog.release()
	if m.interrupted.Load() {
		// The engine records no position for a loop, so its line would mislead.
		rep.value, rep.fault = nil, &Error{Message: overTime(req.cpuLimit)}
	}
	rep.logs = m.console.drain()
	// Only the end of the process is sure to give that much memory back.
	rep.last = rep.fault != nil && rep.fault.Message == overMemory
	send(rep)
	if !rep.last {
		kept.put(req.Job, m)
	}
}

func send(rep reply) {
	rep.cpu = cpuTime()
	if _, err := os.Stdout.Write(rep.encode()); err != nil {
		os.Exit(1)
	}
}
