package script

import (
	_ "embed" // for driver.js
	"strings"
	"sync/atomic"
	_ "time/tzdata" // a child never gets as far as the packages that import it for the server

	"modernc.org/quickjs"
	"modernc.org/quickjs/intl"
)

//go:embed driver.js
var driverSource string

// vm is a QuickJS runtime of its own for one script. Only interrupt and console
// may be used from another goroutine.
type vm struct {
	js          *quickjs.VM
	console     console
	interrupted atomic.Bool

	start, finish, allocate quickjs.Value // of driver.js

	loaded  bool
	spoiled bool // a limit cut a run short, which may have left anything behind
}

func newVM() *vm {
	js, err := quickjs.NewVM()
	if err != nil {
		panic(err) // the machine is out of memory, and the server sees the child die
	}
	js.SetMemoryLimit(maxMemory)
	js.SetMaxStackSize(maxCalls)
	return &vm{js: js}
}

func (m *vm) close() {
	for _, function := range m.functions() {
		if function.VM() != nil {
			function.Free()
		}
	}
	m.js.Close()
}

func (m *vm) interrupt() {
	m.interrupted.Store(true)
	m.js.Interrupt()
}

func (m *vm) reusable() bool { return m.loaded && !m.spoiled && !m.interrupted.Load() }

// fitsIn reports whether the VM holds less than size bytes. The engine does not
// tell how much it holds, but it does refuse to go over a limit.
func (m *vm) fitsIn(size uintptr) bool {
	m.js.SetMemoryLimit(size)
	defer m.js.SetMemoryLimit(maxMemory)
	_, err := m.allocate.Call(quickjs.UndefinedValue)
	return err == nil
}

func (m *vm) run(job Job) ([]byte, *Error) {
	if !m.loaded {
		if fault := m.compile(job.Source); fault != nil {
			return nil, fault
		}
		if err := m.load(job.Source); err != nil {
			return nil, explain(err, job.Source)
		}
	}
	text, err := m.call(job.Context)
	if err != nil {
		fault := explain(err, job.Source)
		m.spoiled = m.spoiled || fault.Message == overMemory || fault.Message == overStack
		return nil, fault
	}
	value := []byte(text)
	if fault := checkResult(value); fault != nil {
		return nil, fault
	}
	return value, nil
}

// load sets up driver.js for a source that has compiled on its own, and so
// cannot break out of the function that it is wrapped in.
func (m *vm) load(source string) error {
	// Intl takes as long to set up as all the rest of a VM.
	if strings.Contains(source, "Intl") || strings.Contains(source, "toLocale") {
		if err := intl.Register(m.js, intl.TimeZone("UTC")); err != nil {
			return err
		}
	}
	if err := m.js.RegisterHostFunc("writeLog", m.console.write); err != nil {
		return err
	}
	if err := m.js.RegisterHostFunc("findNulls", findNulls); err != nil {
		return err
	}
	driver, err := m.js.CallValue(driverSource, wrap(source), MaxResult, maxLogBytes, overResult, noTransform)
	if err != nil {
		return err
	}
	defer driver.Free()
	for name, function := range m.functions() {
		atom, err := m.js.NewAtom(name)
		if err != nil {
			return err
		}
		if *function, err = driver.GetPropertyValue(atom); err != nil {
			return err
		}
	}
	m.loaded = true
	return nil
}

func (m *vm) functions() map[string]*quickjs.Value {
	return map[string]*quickjs.Value{"start": &m.start, "finish": &m.finish, "allocate": &m.allocate}
}

// call returns the JSON of what transform makes of context.
func (m *vm) call(context []byte) (string, error) {
	if len(context) == 0 {
		context = []byte("{}")
	}
	if _, err := m.start.Call(quickjs.UndefinedValue, string(context), hasLongInteger(context)); err != nil {
		m.spoiled = true
		return "", err
	}
	if _, err := m.js.ExecutePendingJobs(); err != nil {
		m.spoiled = true
		return "", err
	}
	result, err := m.finish.Call(quickjs.UndefinedValue)
	// A toJSON or a getter may have queued jobs, which must not be left for the next run.
	if _, jobErr := m.js.ExecutePendingJobs(); jobErr != nil {
		m.spoiled = true
		return "", jobErr
	}
	text, _ := result.(string)
	return text, err
}
