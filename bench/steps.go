package main

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
	"hookline/models"
)

// In these lists of steps, RECEIVER counts the executions and HELPER only answers.
const (
	// The script reshapes the whole order, and passes on the stamp that the receiver reads.
	scriptAndRequest = `[{"id":"shape","type":"transform","script":"function transform(context) {` +
		`const order = context.trigger.data, cents = amount => Math.round(amount * 100);` +
		`return {orderId: order.orderId, date: order.createdAt.slice(0, 10), totalCents: cents(order.payments.total),` +
		`rows: order.orderLines.map(line => ({sku: line.sku, qty: line.quantity, price: cents(line.unitPrice)})), sentAt: order.sentAt}; }"},
		{"type":"http","url":"RECEIVER","body":"\"{{steps.shape}}\""}]`
	// Each sends the whole event, as the plain flow does, and reads the answer before it.
	threeRequests = `[{"id":"first","type":"http","url":"HELPER"},
		{"id":"second","type":"http","url":"HELPER?after={{steps.first.body.id}}"},
		{"type":"http","url":"RECEIVER?after={{steps.second.body.id}}"}]`
	delayAndRequest = `[{"type":"delay","seconds":86400},{"type":"http","url":"RECEIVER"}]`
)

func (b *bench) steps() {
	plain, scripted, three := b.startFresh(), b.startSteps(scriptAndRequest), b.startSteps(threeRequests)
	b.warm(plain, scripted, three)
	rates := inTurn(b.rounds, b.costedRate, plain, scripted, three)
	judge := func(what, name string, t *target, rate series, g goal) {
		b.report.judge(what+", against one request", text("%.0f against %.0f executions/s", rate.median(), rates[0].median()), rate.over(rates[0]), g)
		b.report.note(what+": CPU for one execution, and for one request", t.cost()+"; "+plain.cost())
		b.name = "steps-" + name
		b.profile(t, b.rate)
	}
	judge("A script and a request", "script", scripted, rates[1], scriptGoal)
	judge("Three requests", "three", three, rates[2], threeRequestsGoal)
}

// startSteps is startFresh for a flow of steps.
func (b *bench) startSteps(list string) *target {
	t := b.serve(b.NewSite(b.db))
	t.accounts = []harness.Account{t.site.NewAccount(t.server)}
	b.addSteps(t, t.eventTypes[0], list)
	return t
}

func (b *bench) addSteps(t *target, eventType, list string) {
	helper := b.Receive(func(c *fasthttp.RequestCtx) {
		c.SetContentType("application/json")
		c.SetBodyString(`{"id":"c-20417"}`)
	})
	list = strings.NewReplacer("RECEIVER", t.receiverURL, "HELPER", helper).Replace(list)
	t.accounts[0].Call(http.MethodPost, "/flows", fmt.Sprintf(`{"name":"Steps","eventTypes":[%q],"signature":"fire",%s,"steps":%s}`, eventType, measuredFlow, list))
}

// delays reads the server's memory before and after many executions enter a
// delay. A first tenth of that number fills its caches and buffers beforehand.
func (b *bench) delays() {
	const eventType = "order.delayed"
	t, count := b.serveProfiled(b.NewSite(b.db)).withFlow(), b.scaled(100_000)
	b.addSteps(t, eventType, delayAndRequest)
	db, delayed := t.site.Open(), 0
	delay := func(more int) {
		b.Repeat(publishers, more, func(n int) error { return t.accounts[0].Publish(harness.Event(eventType, n)) })
		delayed += more
		b.Until(text("%d executions to be in their delay", delayed), 5*time.Minute, func() bool {
			backlog, err := db.Read(b.Ctx).Backlog(models.AllAccounts())
			b.Must(err)
			// Only those that are ready to run have an age.
			return *backlog == models.Backlog{Waiting: delayed}
		})
	}
	var heaps, residents []string
	read := func(t *target) float64 {
		b.Sleep(2 * b.round) // long enough for a sweep
		heap := b.liveHeap(t)
		heaps, residents = append(heaps, text("%.1f", heap/1e6)), append(residents, text("%.0f", t.server.Memory()))
		return heap
	}
	read(t)
	delay(count/10 + 1)
	before := read(t)
	delay(count)
	grown := read(t) - before
	t.server.Stop()
	if b.db.Postgres != nil {
		// Autovacuum would otherwise do this once, at any time, and be counted as idling.
		t.site.SQL("VACUUM ANALYZE")
	}
	restarted := b.serveProfiled(t.site)
	read(restarted)

	b.report.judge(text("Heap for each of %d executions in a delay", count), text("%+.2f MB in all", grown/1e6), max(grown, 0)/float64(count), delayedGoal)
	b.report.note(text("Memory when empty, before and after %d enter a delay, and after a restart", count),
		text("heap %s MB; resident %s MB", strings.Join(heaps, ", "), strings.Join(residents, ", ")))
	b.judgeIdle("Idle with those in their delay, as a share of a core", restarted)
	b.profile(restarted, b.pause)
}
