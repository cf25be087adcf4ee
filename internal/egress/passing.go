package egress

import (
	"errors"
	"io"
	"sync"
	"time"
)

// passingTime is how long a body is kept after it has been written. A connection that
// was unfit for it says so within that, and the request is then repeated on another.
const passingTime = 250 * time.Millisecond

var errBodyGone = errors.New("the body is no longer at hand")

// Passing is a large body that is let go of once it has been written, so that a
// request which waits long for its answer holds no memory for it.
type Passing struct {
	size int
	gone func()

	mu     sync.Mutex
	data   []byte
	timer  *time.Timer
	missed bool
}

// NewPassing takes over data, and calls gone if it lets go of it before Close.
func NewPassing(data []byte, gone func()) *Passing {
	return &Passing{size: len(data), data: data, gone: gone}
}

// Close lets go of the body. It reports whether the request failed only because it
// had to be repeated when its body was gone.
func (p *Passing) Close() (missed bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.keep()
	p.data = nil
	return p.missed
}

func (p *Passing) keep() {
	if p.timer != nil {
		p.timer.Stop()
		p.timer = nil
	}
}

func (p *Passing) open() (io.ReadCloser, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.keep()
	if p.missed = p.data == nil; p.missed {
		return nil, errBodyGone
	}
	return io.NopCloser(&passingReader{body: p}), nil
}

func (p *Passing) letGo() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.data, p.timer = nil, nil
		p.gone()
	}
}

type passingReader struct {
	body *Passing
	at   int
}

func (r *passingReader) Read(into []byte) (int, error) {
	p := r.body
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case r.at == p.size:
		return 0, io.EOF
	case p.data == nil:
		p.missed = true
		return 0, errBodyGone
	}
	n := copy(into, p.data[r.at:])
	if r.at += n; r.at == p.size {
		p.keep()
		p.timer = time.AfterFunc(passingTime, p.letGo)
	}
	return n, nil
}
