package clock

import (
	"sync/atomic"
	"time"
)

// Clock runs with the system's time, plus however far it has been moved. The
// zero value is the real time.
type Clock struct {
	offset atomic.Int64
}

// Now returns the time in UTC.
func (c *Clock) Now() time.Time {
	return time.Now().Add(time.Duration(c.offset.Load())).UTC()
}

// NowOrNil makes a Clock River's time source, so that its timers move too.
func (c *Clock) NowOrNil() *time.Time {
	if c.offset.Load() == 0 {
		return nil
	}
	return new(c.Now())
}

// Advance moves the clock by d.
func (c *Clock) Advance(d time.Duration) { c.offset.Add(int64(d)) }

// Set moves the clock to t, from where it runs on.
func (c *Clock) Set(t time.Time) { c.offset.Store(int64(time.Until(t))) }
