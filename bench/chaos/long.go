//go:build linux

package main

import (
	"fmt"
	"hash/maphash"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"
	"time"

	"hookline/bench/harness"
	"hookline/dispatcher"
)

const (
	longAccounts = 6
	// A wide batch has wideEvents, each for wideFlows. The audit keeps a bit for each flow, so 63 is the most.
	wideEvents, wideFlows = 200, 50
	// mostOwed holds back a topic's publishers, so that faults meet deliveries and not only a backlog.
	mostOwed = 2000
	// mostFaults is how many are spread over the run, if each took no time.
	// A small run has fewer, with leastBetween events from one to the next.
	mostFaults, leastBetween = 50, 10_000
	// silence is long enough for the other node to take over.
	silence = dispatcher.DeadAfter + 4*time.Second
)

// longRun is the state of the long scenario.
type longRun struct {
	*drill
	link *link
	// steady topics are published all the time, and wide only in large batches.
	steady []*topic
	wide   *topic
	// wideSent counts the wide batches, and wideCut those that a kill left with only some of their executions.
	wideSent, wideCut int
}

type longFault struct {
	name  string
	cause func()
}

// long causes faults of every kind in turn, under all the load that the machine takes,
// until enough events are accepted and each kind has had its turn.
func (d *drill) long() {
	r := &longRun{drill: d}
	if d.site.Postgres != nil {
		r.link = d.newLink(d.site.Postgres.Address())
		d.via[0] = r.link.address
	}
	d.open(1)
	d.grow(2)
	d.book = &book{ledger: d.ledger, seed: maphash.MakeSeed()}
	for i := range longAccounts {
		account := d.site.NewAccount(d.nodes[0])
		r.steady = append(r.steady, r.addTopic(account, "sale.made", 1))
		if i == 0 {
			r.steady = append(r.steady, r.addTopic(account, "sale.shared", 2))
		}
	}
	r.wide = r.addTopic(d.account, "sale.spread", wideFlows)
	r.startLoad()

	var (
		faults, caused = r.faults(), map[string]int{}
		slowest        time.Duration
		began          = time.Now()
	)
	for i := 0; i < len(faults) || !r.enough(); i++ {
		goal := d.ledger.counts().accepted + max(d.events/mostFaults, leastBetween)
		d.Until("events to be accepted", 10*patience, func() bool { return d.ledger.counts().accepted >= goal || r.enough() })
		fault := faults[i%len(faults)]
		fault.cause()
		took := r.awaitTopics(fault.name)
		caused[fault.name]++
		slowest = max(slowest, took)
		fmt.Fprintf(os.Stderr, "long: %d events accepted in %.0f s; all served %.1f s after %s\n",
			d.ledger.counts().accepted, time.Since(began).Seconds(), took.Seconds(), fault.name)
		d.failAt(d.ledger.wrongsSoFar())
	}
	d.stopLoad()
	// What is still to be written of a wide batch is in no gate's count.
	d.Until("every stored wide batch to have all its executions", patience, func() bool {
		return d.number(fmt.Sprintf(`SELECT (SELECT count(*) FROM events WHERE account_id = '%[1]s' AND type = '%[2]s') * %[3]d
			- (SELECT count(*) FROM executions WHERE account_id = '%[1]s' AND event_type = '%[2]s')`, r.wide.account.ID, r.wide.eventType, wideFlows)) <= 0
	})

	var counts []string
	for _, fault := range faults {
		if n := caused[fault.name]; n > 0 {
			counts = append(counts, fmt.Sprintf("%s ×%d", fault.name, n))
			delete(caused, fault.name)
		}
	}
	d.note("%s; every account served within %.1f s of each; %d wide batches, %d of them cut between slices",
		strings.Join(counts, ", "), slowest.Seconds(), r.wideSent, r.wideCut)
}

func (r *longRun) enough() bool { return r.ledger.counts().accepted >= r.events }

func (r *longRun) addTopic(account harness.Account, eventType string, flows int) *topic {
	t := &topic{number: len(r.book.topics), account: account, eventType: eventType}
	url := r.Receive(r.book.receiver(t))
	for i := range flows {
		t.flowIDs = append(t.flowIDs, account.Flow(eventType, fmt.Sprintf("%s?flow=%d", url, i), `"maxConcurrency":500,"retryOnFailure":false,"timeoutSeconds":60`))
	}
	r.book.topics = append(r.book.topics, t)
	return t
}

// startLoad gives each steady topic publishers of its own, so that one locked gate stops
// only those. The first topics go to every node in turn, and each other keeps to one.
func (r *longRun) startLoad() {
	const workers, roaming, largestBatch = 4, 3, 200
	var stops []func()
	for _, t := range r.steady {
		stops = append(stops, r.meanwhile(workers, 0, func(n int) {
			if _, owed := r.book.progress(t); owed > mostOwed {
				time.Sleep(20 * time.Millisecond)
				return
			}
			size, node := 1, t.number
			if r.enough() {
				time.Sleep(50 * time.Millisecond) // the last faults need only a little load
			} else if n%5 == 0 {
				size += rand.N(largestBatch)
			}
			if t.number < roaming {
				node = n
			}
			r.publish(node, t, r.book.reserve(t, size), n%7 == 0)
		}))
	}
	r.stopLoad = func() {
		for _, stop := range stops {
			stop()
		}
	}
}

// publish sends the orders once or, as a careful publisher does, with idempotency keys until they are accepted.
func (r *longRun) publish(node int, t *topic, orders batch, careful bool) {
	body, began := orders.body(t, careful), time.Now()
	for accepted := false; ; {
		r.route(node, func(at harness.Account) { accepted = r.book.send(at.URL, t, orders, body) })
		if accepted {
			return
		}
		time.Sleep(100 * time.Millisecond)
		if !careful || time.Since(began) > patience || r.Ctx.Err() != nil {
			return
		}
	}
}

// awaitTopics waits until every steady topic has had more events accepted.
func (r *longRun) awaitTopics(fault string) (took time.Duration) {
	ended, before := time.Now(), map[*topic]int{}
	for _, t := range r.steady {
		before[t], _ = r.book.progress(t)
	}
	for _, t := range r.steady {
		took = r.within(recovery, ended, "every account to be served after "+fault, func() bool {
			accepted, _ := r.book.progress(t)
			return accepted >= before[t]+20
		})
	}
	return took
}

func (r *longRun) faults() []longFault {
	kill := longFault{"a kill", func() {
		r.Sleep(rand.N(500 * time.Millisecond))
		i := rand.N(len(r.nodes))
		r.nodes[i].Kill()
		r.replace(i)
	}}
	wideKill := longFault{"a kill in a wide batch", r.killInWideBatch}
	freeze := longFault{"a freeze", func() {
		i, pause := rand.N(len(r.nodes)), 2*time.Second
		if len(r.nodes) > 1 {
			pause = silence
		}
		r.nodes[i].Signal(syscall.SIGSTOP)
		r.without(i, pause)
		r.nodes[i].Signal(syscall.SIGCONT)
	}}
	if r.site.Postgres == nil {
		return []longFault{kill, wideKill, freeze, kill}
	}
	return []longFault{
		kill,
		{"a database crash", func() { r.duringWideBatch(func(batch) { r.Must(r.site.Postgres.Restart(true)) }) }},
		wideKill, freeze,
		{"a database restart", func() { r.Must(r.site.Postgres.Restart(false)) }},
		wideKill,
		{"a link cut", func() {
			r.cutMidWrite(r.link, true, r.steady[0].flowIDs[0])
			r.without(0, silence)
			r.link.mend()
		}},
	}
}

// without lets time pass while publishers are kept from a node.
func (r *longRun) without(node int, pause time.Duration) {
	r.balanceWithout(node)
	r.Sleep(pause)
	r.balance(r.nodes...)
}

// duringWideBatch sends one to the first node, and causes a fault: as soon as its events are
// stored or, each third time, at a random instant. Every other one is sent again until it is accepted.
func (r *longRun) duringWideBatch(fault func(batch)) {
	r.wideSent++
	orders, careful, answered := r.book.reserve(r.wide, wideEvents), r.wideSent%2 == 0, make(chan struct{})
	go func() {
		defer close(answered)
		r.publish(0, r.wide, orders, careful)
	}()
	if r.wideSent%3 == 0 {
		r.Sleep(rand.N(300 * time.Millisecond))
	} else {
		r.Until("a wide batch to be stored", patience, func() bool {
			select {
			case <-answered:
				return true
			default:
				return r.number("SELECT count(*) FROM events WHERE entity_id <> '' AND entity_id = '"+orderID(int(orders.first))+"'") > 0
			}
		})
	}
	fault(orders)
	<-answered
}

func (r *longRun) killInWideBatch() {
	r.duringWideBatch(func(orders batch) {
		r.nodes[0].Kill()
		events := fmt.Sprintf("SELECT id FROM events WHERE entity_id <> '' AND entity_id BETWEEN '%s' AND '%s'",
			orderID(int(orders.first)), orderID(int(orders.first+orders.size-1)))
		if r.number("SELECT count(*) FROM ("+events+") AS stored") > 0 &&
			r.number("SELECT count(*) FROM executions WHERE event_id IN ("+events+")") < wideEvents*wideFlows {
			r.wideCut++
		}
		r.replace(0)
	})
}
