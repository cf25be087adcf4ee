package people

import "hookline/dispatcher"

// People changes who may use Hookline.
type People struct {
	d *dispatcher.Dispatcher
}

// New returns the operations on d's database. d need not be started.
func New(d *dispatcher.Dispatcher) *People { return &People{d: d} }
