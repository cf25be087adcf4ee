package script

import "sync"

// console collects a run's log lines. They live outside the VM so that the
// watchdog can send them for a script that never stops.
type console struct {
	mu    sync.Mutex
	lines []string
	size  int
	full  bool
}

// write is writeLog in driver.js. It returns whether there is room for more.
func (c *console) write(args []any) (any, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.full || len(args) == 0 {
		return !c.full, nil
	}
	line, _ := args[0].(string)
	room := maxLogBytes - c.size
	c.full = len(c.lines) == maxLogLines || len(line) > room
	if line = storable(line, room); len(c.lines) < maxLogLines && (line != "" || !c.full) {
		c.lines = append(c.lines, line)
		c.size += len(line)
	}
	if c.full {
		c.lines = append(c.lines, overLogs)
	}
	return !c.full, nil
}

// drain returns the lines and makes room for those of the next run.
func (c *console) drain() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	lines := c.lines
	c.lines, c.size, c.full = nil, 0, false
	return lines
}
