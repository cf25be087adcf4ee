package fair

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Rule says how a Pool is shared.
type Rule struct {
	// Tiers are tried in order. The first takes a hold of any size while it and the
	// account are under their limits, so nothing is too large for ever. Each later one
	// takes only what fits.
	Tiers  []Tier
	Silent Silence
}

// Tier is a part of a pool.
type Tier struct {
	Size int
	// Account and Flow are the most that one may hold, over all tiers, to take from this one. A Flow of 0 is no limit.
	Account, Flow int
	// Earned is how far both limits grow, by one for each hold that has lately ended well.
	// So whoever gets answers speeds up, and whoever hangs does not.
	Earned int
}

// Silence limits what waits for one host, over all accounts. Once that is Past more
// than the host has lately answered, each flow to it gets only Flow more than it has
// had answered, and only from the first Tiers.
type Silence struct{ Past, Flow, Tiers int }

// Size is what the whole pool has.
func (r Rule) Size() (size int) {
	for _, t := range r.Tiers {
		size += t.Size
	}
	return size
}

// Holder is who takes from a pool. Flow and Host may be empty.
type Holder struct{ Account, Flow, Host string }

// Pool is something that is held for a while, and cannot be taken back. It is safe for concurrent use.
type Pool struct {
	rule Rule
	now  func() time.Time

	mu                     sync.Mutex
	used                   []int
	accounts, flows, hosts tallies
	waiting                []*waiter
}

type waiter struct {
	hold    *Hold
	size    int
	granted chan struct{}
}

// NewPool returns an empty pool.
func NewPool(rule Rule) *Pool {
	return &Pool{rule: rule, now: time.Now, used: make([]int, len(rule.Tiers))}
}

// Used is what is held now.
func (p *Pool) Used() (used int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, n := range p.used {
		used += n
	}
	return used
}

// Shortage says why a holder gets less than it asks for.
type Shortage string

// The shortages. A holder that has its own full share meets none.
const (
	// Crowded is a pool whose open tier is spent.
	Crowded Shortage = "node"
	// Silent is a host that has its share and is not answering.
	Silent Shortage = "host"
)

// Shortage returns what, besides its own account, keeps a holder from the open tier.
func (p *Pool) Shortage(who Holder) Shortage {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.accounts.of(who.Account).held >= p.rule.Tiers[0].Account:
		return ""
	case p.silent(who.Host, p.second()):
		return Silent
	case p.used[0] >= p.rule.Tiers[0].Size:
		return Crowded
	}
	return ""
}

// Room is how much the holder can be sure to get now, in holds of size 1.
func (p *Pool) Room(who Holder) (room int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for tier := range p.rule.Tiers {
		room = max(room, p.room(who, tier))
	}
	return room
}

// Fits reports whether the holder could take size now.
func (p *Pool) Fits(who Holder, size int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return size == 0 || p.tierFor(who, size) >= 0
}

func (p *Pool) second() int64 { return p.now().Unix() }

func (p *Pool) silent(host string, second int64) bool {
	h := p.hosts.of(host)
	return p.rule.Silent.Past > 0 && h.held-h.earned(second) >= p.rule.Silent.Past
}

func (p *Pool) room(who Holder, tier int) int {
	t, account, flow, second := p.rule.Tiers[tier], p.accounts.of(who.Account), p.flows.of(who.Flow), p.second()
	room := min(t.Size-p.used[tier], t.Account+min(account.earned(second), t.Earned)-account.held)
	if t.Flow > 0 {
		room = min(room, t.Flow+min(flow.earned(second), t.Earned)-flow.held)
	}
	if s := p.rule.Silent; p.silent(who.Host, second) {
		if tier >= s.Tiers {
			return 0
		}
		room = min(room, s.Flow+flow.earned(second)-flow.held)
	}
	return room
}

func (p *Pool) tierFor(who Holder, size int) int {
	for tier := range p.rule.Tiers {
		if room := p.room(who, tier); room >= size || tier == 0 && room > 0 {
			return tier
		}
	}
	return -1
}

// Hold is what one user of a pool has of it. It starts with nothing.
type Hold struct {
	pool       *Pool
	who        Holder
	tier, size int
}

// Hold returns a hold that has nothing yet.
func (p *Pool) Hold(who Holder) *Hold { return &Hold{pool: p, who: who} }

// Size is what the hold has.
func (h *Hold) Size() int {
	h.pool.mu.Lock()
	defer h.pool.mu.Unlock()
	return h.size
}

// Resize makes the hold that size if the rule allows. Shrinking always succeeds.
func (h *Hold) Resize(size int) bool {
	h.pool.mu.Lock()
	defer h.pool.mu.Unlock()
	return h.resize(size)
}

// Wait is Resize for an empty hold, and waits for room. Those who hold least go first.
func (h *Hold) Wait(ctx context.Context, size int) error {
	p := h.pool
	p.mu.Lock()
	if h.resize(size) {
		p.mu.Unlock()
		return nil
	}
	w := &waiter{hold: h, size: size, granted: make(chan struct{})}
	p.waiting = append(p.waiting, w)
	p.mu.Unlock()
	select {
	case <-w.granted:
		return nil
	case <-ctx.Done():
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	at := slices.Index(p.waiting, w)
	if at < 0 {
		return nil
	}
	p.waiting = slices.Delete(p.waiting, at, at+1)
	return ctx.Err()
}

// Release gives back all that the hold has.
func (h *Hold) Release() { h.Resize(0) }

// Earn notes that the hold's work has ended well: see Tier.Earned.
func (h *Hold) Earn() {
	p := h.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	second := p.second()
	p.accounts.earn(h.who.Account, second)
	p.flows.earn(h.who.Flow, second)
	p.hosts.earn(h.who.Host, second)
}

func (h *Hold) resize(size int) bool {
	before, tier := h.size, h.tier
	if size > before {
		// It is judged as a whole, so that what it has does not count against it.
		h.book(tier, 0)
		if tier = h.pool.tierFor(h.who, size); tier < 0 {
			h.book(h.tier, before)
			return false
		}
	}
	if h.book(tier, size); size < before {
		h.pool.grant()
	}
	return true
}

func (h *Hold) book(tier, size int) {
	p, change := h.pool, size-h.size
	p.used[h.tier] -= h.size
	p.used[tier] += size
	if h.tier, h.size = tier, size; change == 0 {
		return
	}
	p.accounts.add(h.who.Account, change)
	if h.who.Flow != "" {
		p.flows.add(h.who.Flow, change)
	}
	if h.who.Host != "" {
		p.hosts.add(h.who.Host, change)
	}
}

// grant serves the waiters that fit, the accounts that hold least first.
func (p *Pool) grant() {
	for len(p.waiting) > 0 {
		next, least := -1, 0
		// Nothing larger fits where a hold has not, which keeps a long line cheap.
		refused := map[Holder]int{}
		for i, w := range p.waiting {
			who := w.hold.who
			if size, ok := refused[who]; ok && w.size >= size {
				continue
			}
			if p.tierFor(who, w.size) < 0 {
				refused[who] = w.size
			} else if held := p.accounts.of(who.Account).held; next < 0 || held < least {
				next, least = i, held
			}
		}
		if next < 0 {
			return
		}
		w := p.waiting[next]
		w.hold.resize(w.size)
		p.waiting = slices.Delete(p.waiting, next, next+1)
		close(w.granted)
	}
}
