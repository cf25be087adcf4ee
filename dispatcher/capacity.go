package dispatcher

import (
	"sync"
	"time"

	"hookline/internal/fair"
	"hookline/models"
)

const (
	// starvedLook bounds the work that freed room causes. The sweep reaches the rest.
	starvedLook = 32
	// afterBytes is how many executions a flow reads at a time once it has run out of
	// bytes, since few of them will fit.
	afterBytes = 8
)

// capacity is this node's room for turns, shared by the rules in internal/fair. It
// also lists the claims that the node holds, and the flows that wait for room.
type capacity struct {
	slots, scripts, bytes, answers *fair.Pool

	mu     sync.Mutex
	closed bool
	// starved is by account, and then by flow.
	starved   map[string]map[string]demand
	events    map[string]*sharedEvent
	lastClaim int64
	claims    map[int64]struct{}
}

// demand is what a flow's next turn asks for.
type demand struct {
	fair.Holder
	// version is the flow's. Another may ask for something else.
	version  string
	scripted bool
	bytes    int
}

func newCapacity() *capacity {
	return &capacity{
		slots: fair.NewPool(fair.Slots), scripts: fair.NewPool(fair.ScriptSlots), bytes: fair.NewPool(fair.SlotBytes), answers: fair.NewPool(fair.AnswerBytes),
		starved: map[string]map[string]demand{}, events: map[string]*sharedEvent{}, claims: map[int64]struct{}{},
		// Starting from the time keeps the claims of different processes apart.
		lastClaim: time.Now().UnixNano(),
	}
}

// room is how many more turns a flow may try to start. A flow with none is woken when it has.
func (c *capacity) room(d demand) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if last, ok := c.starved[d.Account][d.Flow]; ok && last.version == d.version {
		d = last
	}
	room := c.roomFor(d)
	if room == 0 {
		c.starve(d)
	}
	return room
}

func (c *capacity) roomFor(d demand) int {
	if c.closed || !c.bytes.Fits(d.Holder, d.bytes) {
		return 0
	}
	room := c.slots.Room(d.Holder)
	if d.scripted {
		room = min(room, c.scripts.Room(d.Holder))
	}
	if d.bytes > fair.SmallBytes {
		room = min(room, afterBytes)
	}
	return room
}

func (c *capacity) starve(d demand) {
	if c.starved[d.Account] == nil {
		c.starved[d.Account] = map[string]demand{}
	}
	c.starved[d.Account][d.Flow] = d
}

func (c *capacity) feed(d demand) {
	if delete(c.starved[d.Account], d.Flow); len(c.starved[d.Account]) == 0 {
		delete(c.starved, d.Account)
	}
}

// reserve gives the members' turn its room and a claim, or notes that its flow waits. It
// adds to sends under the same lock as close, so that a stopping node waits for every request.
func (c *capacity) reserve(r *request, members []*models.Execution, sends *sync.WaitGroup) bool {
	who := fair.Holder{Account: r.account.id, Flow: r.flow.ID, Host: r.host()}
	c.mu.Lock()
	defer c.mu.Unlock()
	room, bytes := c.take(r, who, members)
	d := demand{Holder: who, version: r.flow.Version, scripted: r.scripted, bytes: bytes}
	if room == nil {
		c.starve(d)
		return false
	}
	c.feed(d)
	c.lastClaim++
	r.room, r.claim = room, c.lastClaim
	c.claims[r.claim] = struct{}{}
	sends.Add(1)
	return true
}

// enter counts a test among the sends, unless the node is stopping. Tests have a pool of their own.
func (c *capacity) enter(sends *sync.WaitGroup) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.closed {
		sends.Add(1)
	}
	return !c.closed
}

// release frees the turns' room, and returns flows that can use it. A second call frees nothing.
func (c *capacity) release(requests ...*request) (flowIDs []string) {
	if len(requests) == 0 {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	freed := map[string]int{}
	for _, r := range requests {
		if r.room != nil {
			c.vacate(r.room)
			r.room = nil
			freed[r.account.id]++
		}
	}
	return c.wakeLocked(freed)
}

// wake returns flows that can use the bytes that one of an account's turns has let go of.
func (c *capacity) wake(accountID string) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.wakeLocked(map[string]int{accountID: 1})
}

// wakeLocked wakes about two flows for each turn: one of its account's, and one of any.
func (c *capacity) wakeLocked(freed map[string]int) (flowIDs []string) {
	look := func(accountID string, flows, most int) {
		for _, d := range c.starved[accountID] {
			if c.roomFor(d) > 0 {
				c.feed(d)
				flowIDs, most = append(flowIDs, d.Flow), most-1
			}
			if flows--; flows == 0 || most == 0 {
				return
			}
		}
	}
	turns := 0
	for accountID, n := range freed {
		look(accountID, starvedLook, n)
		turns += n
	}
	accounts, enough := starvedLook, len(flowIDs)+turns
	for accountID := range c.starved {
		if accounts--; accounts < 0 || len(flowIDs) >= enough {
			break
		}
		look(accountID, 1, 1)
	}
	return flowIDs
}

// shortage is a flow that has work due and is kept waiting. Cause is empty when its
// account has all that one account may.
type shortage struct {
	fair.Holder
	Cause fair.Shortage
}

func (c *capacity) shortages() (shortages []shortage) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, flows := range c.starved {
		for _, d := range flows {
			switch {
			case c.closed:
			case c.slots.Room(d.Holder) == 0:
				shortages = append(shortages, shortage{d.Holder, c.slots.Shortage(d.Holder)})
			case !c.bytes.Fits(d.Holder, d.bytes):
				shortages = append(shortages, shortage{d.Holder, c.bytes.Shortage(d.Holder)})
			case d.scripted && c.scripts.Room(d.Holder) == 0:
				shortages = append(shortages, shortage{d.Holder, c.scripts.Shortage(d.Holder)})
			}
		}
	}
	return shortages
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

func (c *capacity) stopping() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.closed
}
