package dispatcher

import (
	"slices"
	"strconv"
	"sync"
	"testing"

	"hookline/internal/fair"
	"hookline/models"
)

// node is a capacity that tests fill with turns which never end.
type node struct {
	*capacity
	t      *testing.T
	sends  sync.WaitGroup
	events int
}

func (n *node) flow(id, url string) *flow {
	config := models.Presets()[0].NewConfig()
	config.Name, config.URL, config.EventTypes = id, url, []string{"*"}
	f, err := compileFlow(&models.Flow{ID: id, Config: config})
	if err != nil {
		n.t.Fatal(err)
	}
	return f
}

// start takes room for a turn with an event of a size, which is a new one unless it is named.
func (n *node) start(accountID string, f *flow, size int, eventID string) *request {
	if n.events++; eventID == "" {
		eventID = strconv.Itoa(n.events)
	}
	r := newRequest(&account{id: accountID}, f)
	if r.size = size; !n.reserve(r, []*models.Execution{{EventID: eventID, Size: size}}, &n.sends) {
		return nil
	}
	return r
}

func (n *node) fill(accountID string, f *flow, size int) (taken []*request) {
	for range 1000 {
		r := n.start(accountID, f, size, "")
		if r == nil {
			break
		}
		taken = append(taken, r)
	}
	return taken
}

func TestHangingNeighboursLeaveRoom(t *testing.T) {
	for name, c := range map[string]struct {
		accounts, flows, size int
		oneHost               bool
		want                  fair.Shortage
	}{
		"a partner of 80 accounts": {accounts: 80, flows: 1, size: 500, oneHost: true, want: fair.Silent},
		"few accounts, wide flows": {accounts: 3, flows: 2, size: 500, want: fair.Crowded},
		"many accounts and hosts":  {accounts: 150, flows: 3, size: 500, want: fair.Crowded},
		"large events":             {accounts: 10, flows: 4, size: 1 << 20, want: fair.Crowded},
	} {
		t.Run(name, func(t *testing.T) {
			n := &node{capacity: newCapacity(), t: t}
			var hanging []*request
			for a := range c.accounts {
				for f := range c.flows {
					id, host := strconv.Itoa(a)+"-"+strconv.Itoa(f), "partner"
					if !c.oneHost {
						host = "host" + id
					}
					hanging = append(hanging, n.fill(strconv.Itoa(a), n.flow(id, "https://"+host+".example/"), c.size)...)
				}
			}
			if !slices.ContainsFunc(n.shortages(), func(s shortage) bool { return s.Cause == c.want }) {
				t.Errorf("no flow is said to wait for the %s", c.want)
			}
			healthy := n.start("healthy", n.flow("healthy", "https://healthy.example/"), 100<<10, "")
			if healthy == nil {
				t.Fatalf("a healthy account has no room beside %d requests", len(hanging))
			}
			if woken := n.release(append(hanging, healthy)...); len(woken) == 0 {
				t.Error("the freed room woke no flow")
			}
			if slots, bytes := n.slots.Used(), n.bytes.Used(); slots != 0 || bytes != 0 || len(n.capacity.events) != 0 || len(n.shortages()) != 0 {
				t.Errorf("%d slots, %d bytes, %d events and %v are left", slots, bytes, len(n.capacity.events), n.shortages())
			}
		})
	}
}

func TestALargeEventCountsOnceForAllItsFlows(t *testing.T) {
	n := &node{capacity: newCapacity(), t: t}
	const size = 1 << 20
	first := n.start("shop", n.flow("a", "https://a.example/"), size, "event")
	alone := n.bytes.Used()
	second := n.start("shop", n.flow("b", "https://b.example/"), size, "event")
	if more := n.bytes.Used() - alone; more != alone-size {
		t.Errorf("the first turn counts %d bytes and the second %d, want %d less", alone, more, size)
	}
	event := &models.Event{ID: "event"}
	if n.share(first.room.event, event); n.share(second.room.event, &models.Event{ID: "event"}) != event {
		t.Error("the second turn has a copy of its own")
	}
}

func TestWaitingScriptsLeaveTheSlotsOfRequests(t *testing.T) {
	n := &node{capacity: newCapacity(), t: t}
	f, scripts := n.flow("scripted", "https://a.example/"), 0
	for ; ; scripts++ {
		r := newRequest(&account{id: "shop"}, f)
		if r.scripted = true; !n.reserve(r, []*models.Execution{{}}, &n.sends) {
			break
		}
	}
	if want := fair.ScriptSlots.Tiers[0].Account; scripts != want {
		t.Errorf("one flow has %d scripts under way, want %d", scripts, want)
	}
	if plain := len(n.fill("shop", n.flow("plain", "https://b.example/"), 100)); plain != 1000 {
		t.Errorf("its account's other flow has room for %d requests", plain)
	}
}
