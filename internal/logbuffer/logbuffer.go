package logbuffer

import (
	"io"
	"sync"
)

// maxPending is how far writers may run ahead. Past it they wait: no line is dropped.
const maxPending = 1 << 20

// Writer passes lines on from a goroutine of its own. It starts at once, and the
// lines that arrive during one write share the next.
type Writer struct {
	mu      sync.Mutex
	changed sync.Cond
	pending []byte
	closed  bool

	to   io.Writer
	done chan struct{}
}

// New returns a Writer that must be closed.
func New(to io.Writer) *Writer {
	w := &Writer{to: to, done: make(chan struct{})}
	w.changed.L = &w.mu
	go w.run()
	return w
}

func (w *Writer) Write(line []byte) (int, error) {
	w.mu.Lock()
	for len(w.pending) >= maxPending && !w.closed {
		w.changed.Wait()
	}
	if w.closed {
		w.mu.Unlock()
		<-w.done
		return w.to.Write(line)
	}
	w.pending = append(w.pending, line...)
	w.mu.Unlock()
	w.changed.Broadcast()
	return len(line), nil
}

// Close writes what is pending. Later lines go straight through.
func (w *Writer) Close() {
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.changed.Broadcast()
	<-w.done
}

func (w *Writer) run() {
	defer close(w.done)
	var lines []byte
	for closed := false; !closed; {
		w.mu.Lock()
		for len(w.pending) == 0 && !w.closed {
			w.changed.Wait()
		}
		lines, w.pending, closed = w.pending, lines[:0], w.closed
		w.mu.Unlock()
		w.changed.Broadcast()
		_, _ = w.to.Write(lines) // the log has nowhere to report its own failure
	}
}
