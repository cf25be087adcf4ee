//go:build linux

package main

import (
	"slices"

	"hookline/models"
)

// storedOrder is what the database has of an order.
type storedOrder struct {
	// executions is the sum of their ids' hashes, and flows has a bit for each flow with one.
	executions, flows uint64
	events            int32
	wrong             bool
}

// storedExecution is a row of executions, and whether it has an open dead letter.
type storedExecution struct {
	id, orderID, flowID string
	status              models.Status
	deadLetter          bool
}

// auditBook holds the book against the tables, since a million rows are too many for the API's pages.
func (d *drill) auditBook() tally {
	d.settle()
	b := d.book
	b.mu.Lock()
	defer b.mu.Unlock()
	var (
		stored     = make([]storedOrder, len(b.orders))
		id         string
		e          storedExecution
		executions int
	)
	d.rows("SELECT entity_id FROM events WHERE type LIKE 'sale.%'", func() {
		if n, known := b.find(id); known {
			stored[n].events++
		}
	}, &id)
	d.rows(`SELECT e.id, e.entity_id, e.flow_id, e.status, l.id IS NOT NULL FROM executions e LEFT JOIN flow_dead_letter l ON l.execution_id = e.id`, func() {
		executions++
		b.checkExecution(stored, e)
	}, &e.id, &e.orderID, &e.flowID, &e.status, &e.deadLetter)
	unacknowledged := b.checkOrders(stored)
	d.failAt(b.wrongs)
	d.note("%d executions, %d attempts cut off, %d events stored without a 202", executions, b.cuts, unacknowledged)
	return b.tally
}

// checkExecution adds an execution to its order. It must be the only one of its flow, be
// the one that the receiver answered, and have ended as that answer demands.
func (b *book) checkExecution(stored []storedOrder, e storedExecution) {
	n, known := b.find(e.orderID)
	if !known {
		return
	}
	o, s, wrongs := b.orders[n], &stored[n], len(b.wrongs)
	flow := slices.Index(b.topics[o.topic].flowIDs, e.flowID)
	if flow < 0 {
		s.wrong = true
		b.wrong("%s has an execution of flow %s, which does not match it", e.orderID, e.flowID)
		return
	}
	want := models.StatusSuccess
	if refusedOrder(n) {
		want = models.StatusDeadLetter
	}
	switch got := b.deliveries[int(o.firstDelivery)+flow]; {
	case s.flows&(1<<flow) != 0:
		b.wrong("%s has a second execution of its flow: %+v", e.orderID, e)
	case !got.answered:
		b.wrong("LOST: no request was answered for %+v", e)
	case got.execution != b.hash(e.id):
		b.wrong("%s came with another id than that of %+v", e.orderID, e)
	case e.status != want || e.deadLetter != refusedOrder(n):
		b.wrong("%s should be %s: %+v", e.orderID, want, e)
	}
	s.executions, s.flows, s.wrong = s.executions+b.hash(e.id), s.flows|1<<flow, s.wrong || len(b.wrongs) > wrongs
}

// checkOrders counts the accepted orders that are in order. Any other is either stored
// with all its executions, which it counts, or has left no trace; a batch's are all alike.
func (b *book) checkOrders(stored []storedOrder) (unacknowledged int) {
	for n, o := range b.orders {
		s, flows := stored[n], len(b.topics[o.topic].flowIDs)
		arrived := slices.ContainsFunc(b.deliveries[o.firstDelivery:][:flows], func(got delivery) bool { return got.execution != 0 })
		switch {
		case s == storedOrder{} && !o.accepted && !arrived, s.wrong:
		case s.events != 1:
			b.wrong("%s is stored %d times; got 202: %t, arrived: %t", orderID(n), s.events, o.accepted, arrived)
		case s.flows != 1<<flows-1:
			b.wrong("LOST: %s has executions for only these of its %d flows: %b", orderID(n), flows, s.flows)
		case !o.accepted:
			unacknowledged++
		case s.executions != o.promised:
			b.wrong("%s has other executions than its 202 named", orderID(n))
		case refusedOrder(n):
			b.dead++
		default:
			b.delivered++
		}
	}
	for _, orders := range b.batches {
		all := stored[orders.first:][:orders.size]
		if slices.ContainsFunc(all, func(s storedOrder) bool { return s.events != all[0].events }) {
			b.wrong("only a part is stored of the batch of %d from %s", orders.size, orderID(int(orders.first)))
		}
	}
	return unacknowledged
}
