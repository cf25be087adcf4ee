package handlers

import (
	"sync"
	"time"

	"golang.org/x/time/rate"

	"hookline/internal/problem"
)

// RateLimit counts each credential's requests on this node.
type RateLimit struct {
	perSecond int
	limiters  sync.Map
}

// NewRateLimit allows each credential perSecond requests a second.
func NewRateLimit(perSecond int) *RateLimit { return &RateLimit{perSecond: perSecond} }

// Allow counts a request of a key or partner that has proved who it is, so the
// table grows only with the credentials that exist.
func (r *RateLimit) Allow(id string) error {
	found, ok := r.limiters.Load(id)
	if !ok {
		found, _ = r.limiters.LoadOrStore(id, rate.NewLimiter(rate.Limit(r.perSecond), r.perSecond))
	}
	if limiter, ok := found.(*rate.Limiter); ok && !limiter.Allow() {
		return problem.TooMany(time.Second, "This key is past its limit of %d requests a second. Wait, or send events in batches.", r.perSecond)
	}
	return nil
}
