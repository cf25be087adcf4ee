package dispatcher

import (
	"sync"
	"time"
)

// A node counts its requests in places: one each, and one more for every
// placeBytes of event data, so that sockets and memory are both bounded.
const (
	placeBytes = 64 << 10
	nodePlaces = 5000
	// Past accountShare, a flow of the account may have only flowFloor requests in
	// flight. So hanging receivers stop growing, while the account's healthy flows,
	// which need few, go on up to accountPlaces.
	accountShare  = 2000
	accountPlaces = 3000
	flowFloor     = 16
	// Turns that wait for the few script workers must not fill the places that
	// requests need. Past either bound, a flow may have only one.
	accountScripts = 200
	nodeScripts    = 1000
	// starvedLook bounds the work that one freed place causes. The sweep reaches the rest.
	starvedLook = 32
)

// capacity is this node's room for requests, and its list of the claims it holds.
type capacity struct {
	mu        sync.Mutex
	closed    bool
	used      int
	byAccount map[string]int
	// scripts and scriptsByAccount count the scripted turns.
	scripts          int
	scriptsByAccount map[string]int
	starved          map[string]demand
	lastClaim        int64
	claims           map[int64]struct{}
}

// demand is a flow that asks for room, with how many turns it has.
type demand struct {
	accountID string
	running   int
	scripted  bool
}

func newCapacity() *capacity {
	return &capacity{
		byAccount: map[string]int{}, scriptsByAccount: map[string]int{}, starved: map[string]demand{}, claims: map[int64]struct{}{},
		// Starting from the time keeps the claims of different processes apart.
		lastClaim: time.Now().UnixNano(),
	}
}

// room is how many more turns a flow may start.
func (c *capacity) room(d demand) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.roomLocked(d)
}

func (c *capacity) roomLocked(d demand) int {
	if c.closed {
		return 0
	}
	used := c.byAccount[d.accountID]
	room := min(nodePlaces-c.used, accountPlaces-used, max(accountShare-used, flowFloor-d.running))
	if d.scripted {
		room = min(room, max(min(nodeScripts-c.scripts, accountScripts-c.scriptsByAccount[d.accountID]), 1-d.running))
	}
	return max(room, 0)
}

// reserve takes the request's places and gives it a claim. It adds to sends under
// the same lock as close, so that a stopping node waits for every request.
func (c *capacity) reserve(r *request, running int, sends *sync.WaitGroup) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.roomLocked(demand{accountID: r.account.id, running: running, scripted: r.scripted}) == 0 {
		return false
	}
	if r.scripted {
		c.scripts++
		c.scriptsByAccount[r.account.id]++
	}
	c.used += r.places()
	c.byAccount[r.account.id] += r.places()
	c.lastClaim++
	r.claim = c.lastClaim
	c.claims[r.claim] = struct{}{}
	sends.Add(1)
	return true
}

// await remembers a flow that needs room. It returns false if the node is stopping.
func (c *capacity) await(flowID string, d demand) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.starved[flowID] = d
	return !c.closed
}

// release frees the request's places, and returns a flow that can use them.
func (c *capacity) release(r *request) (flowIDs []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.used -= r.places()
	if c.byAccount[r.account.id] -= r.places(); c.byAccount[r.account.id] == 0 {
		delete(c.byAccount, r.account.id)
	}
	if r.scripted {
		c.scripts--
		if c.scriptsByAccount[r.account.id]--; c.scriptsByAccount[r.account.id] == 0 {
			delete(c.scriptsByAccount, r.account.id)
		}
	}
	looked := 0
	for flowID, f := range c.starved {
		if c.roomLocked(f) > 0 {
			delete(c.starved, flowID)
			return []string{flowID}
		}
		if looked++; looked == starvedLook {
			break
		}
	}
	return nil
}

// forget drops a claim whose result is recorded.
func (c *capacity) forget(claim int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.claims, claim)
}

func (c *capacity) holds(claim int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, ok := c.claims[claim]
	return ok
}

func (c *capacity) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
}
