package dispatcher

import (
	"sync"
	"time"

	"golang.org/x/sync/singleflight"

	"hookline/models"
)

// accountIdleTime is how long an account that sees no event stays in memory.
const accountIdleTime = 10 * time.Minute

// accountCache holds the last version seen of each account in use. A transaction
// checks the version before it relies on one.
type accountCache struct {
	// owners has the account of each of their flows.
	byID, owners sync.Map
	reads        singleflight.Group
}

func (c *accountCache) last(id string) *account {
	value, _ := c.byID.Load(id)
	a, _ := value.(*account)
	return a
}

// at returns an account if it is here in that version.
func (c *accountCache) at(stored models.Version) *account {
	a := c.last(stored.ID)
	if a == nil || a.version != stored.Version {
		return nil
	}
	a.usedAt.Store(time.Now().Unix())
	return a
}

// owner returns a flow's account, or nothing if that is not here.
func (c *accountCache) owner(flowID string) string {
	value, _ := c.owners.Load(flowID)
	accountID, _ := value.(string)
	return accountID
}

func (c *accountCache) keep(a *account) {
	a.usedAt.Store(time.Now().Unix())
	previous, _ := c.byID.Swap(a.id, a)
	if old, ok := previous.(*account); ok {
		c.disown(old, a.flowByID)
	}
	for id := range a.flowByID {
		c.owners.LoadOrStore(id, a.id)
	}
}

func (c *accountCache) disown(a *account, except map[string]*flow) {
	for id := range a.flowByID {
		if except[id] == nil {
			c.owners.Delete(id)
		}
	}
}

func (c *accountCache) dropIdle() {
	horizon := time.Now().Add(-accountIdleTime).Unix()
	c.byID.Range(func(id, value any) bool {
		if a, ok := value.(*account); ok && a.usedAt.Load() < horizon && c.byID.CompareAndDelete(id, a) {
			c.disown(a, nil)
		}
		return true
	})
}
