package script

import (
	"slices"
	"time"
)

// takeIdle returns the child that worked last, or nil if none is idle.
func (p *Pool) takeIdle() *child {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	c := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	c.idleTimer.Stop()
	return c
}

func (p *Pool) putIdle(c *child) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.children == nil {
		c.closePipes()
		return
	}
	p.idle = append(p.idle, c)
	c.idleTimer = time.AfterFunc(p.idleLimit, func() { p.endIfIdle(c) })
}

func (p *Pool) endIfIdle(c *child) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(p.idle, c); i >= 0 {
		p.idle = slices.Delete(p.idle, i, i+1)
		c.kill()
		c.closePipes()
	}
}
