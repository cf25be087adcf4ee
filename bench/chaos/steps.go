//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"syscall"
	"time"

	"github.com/valyala/fasthttp"

	"hookline/internal/steps"
	"hookline/models"
)

const emittedType = "sale.booked"

// fiveSteps takes an event type, a receiver, the third step and emittedType. Every
// answer and every run of the script is unlike any other, so a step that ran twice shows in the later ones.
const fiveSteps = `{"name":"Five steps for %[1]s","eventTypes":["%[1]s"],"maxConcurrency":1000,"retryOnFailure":false,"timeoutSeconds":60,"steps":[
	{"id":"open","type":"http","url":"%[2]s","body":{"orderId":"{{trigger.data.orderId}}","step":"open"}},
	{"id":"draw","type":"transform","script":
		"function transform(context) { return {lot: context.steps.open.body.token + '/' + Math.random() + '/' + Date.now(), rows: [0, 1]}; }"},
	%[3]s,
	{"id":"book","type":"emit","eventType":"%[4]s","data":{"orderId":"{{trigger.data.orderId}}","lot":"{{steps.draw.lot}}"}},
	{"id":"close","type":"http","url":"%[2]s","body":{"orderId":"{{trigger.data.orderId}}","step":"close",
		"opened":"{{steps.open.body.token}}","lot":"{{steps.draw.lot}}","emitted":"{{steps.book.id}}"}}]}`

const (
	delayStep = `{"id":"pause","type":"delay","seconds":1}`
	eachStep  = `{"id":"rows","type":"each","items":"{{steps.draw.rows}}","steps":[
		{"id":"row","type":"http","url":"%s","body":{"orderId":"{{trigger.data.orderId}}","step":"row{{item}}",
			"opened":"{{steps.open.body.token}}","lot":"{{steps.draw.lot}}"}}]}`

	delayedType, loopedType = "order.delayed", "order.looped"
)

// breakSteps kills and freezes nodes under two flows of five steps. On PostgreSQL
// the first node is frozen, the second is killed and the third is left alone.
func (d *drill) breakSteps() {
	d.grow(3)
	d.trail = newTrail()
	receiver := d.Receive(d.trail.receive)
	for eventType, third := range map[string]string{delayedType: delayStep, loopedType: fmt.Sprintf(eachStep, receiver)} {
		d.api().Call(http.MethodPost, "/flows", fmt.Sprintf(fiveSteps, eventType, receiver, third, emittedType))
	}
	d.flowID = d.api().Flow(emittedType, d.Receive(func(*fasthttp.RequestCtx) {}), "")
	d.load(d.times(60, 150), delayedType, loopedType)

	db, victim := d.site.Open(), len(d.nodes)/2
	kill := func() {
		d.nodes[victim].Kill()
		d.trail.strike(fault{inFlight: d.underWay(db)})
	}
	rounds, kills := d.times(1, 3), d.times(2, 6)
	for range rounds {
		for i := range kills {
			if i%2 == 0 {
				d.holdStepsDuring(kill)
			} else {
				d.Sleep(rand.N(time.Second))
				kill()
			}
			d.replace(victim)
			d.awaitProgress()
		}
		d.freezeSteps(db)
	}
	d.note("kills %d, freezes %d", rounds*kills, rounds)
}

// freezeSteps stops the first node until the others have finished its executions.
// SQLite has no others, so there a pause may repeat nothing.
func (d *drill) freezeSteps(db *models.DB) {
	var inFlight map[place]bool
	d.holdStepsDuring(func() {
		d.nodes[0].Signal(syscall.SIGSTOP)
		d.balance(d.nodes[1:]...)
		inFlight = d.underWay(db)
	})
	if d.site.Postgres == nil {
		d.Sleep(time.Duration(d.times(2, 15)) * time.Second)
	} else {
		for at := range inFlight {
			d.Until("the frozen node's executions to finish", patience, func() bool {
				return models.Status(d.api().Get("/executions/" + at.executionID).Get("status").Str).Finished()
			})
		}
		d.trail.strike(fault{inFlight: inFlight, wokenAt: time.Now()})
	}
	d.nodes[0].Signal(syscall.SIGCONT)
	d.balance(d.nodes...)
	d.awaitProgress()
}

// holdStepsDuring causes a fault while the receiver holds requests of every step.
func (d *drill) holdStepsDuring(fault func()) {
	d.trail.holding.Store(true)
	defer d.trail.holding.Store(false)
	d.Until("requests of every step to be in flight", patience, func() bool { return d.trail.holds(5 * len(d.nodes)) })
	fault()
}

// underWay returns the step of each running execution. It reads the database,
// which also answers when the only node is dead or frozen.
func (d *drill) underWay(db *models.DB) map[place]bool {
	places := map[place]bool{}
	for page := (models.Page{Limit: 500}); ; {
		list, err := db.Read(d.Ctx).Executions(models.AllAccounts(), models.ExecutionFilter{Status: models.StatusRunning}, page)
		d.Must(err)
		for _, e := range list.Rows {
			progress := steps.Progress{At: "open"}
			if e.Progress != "" {
				progress, err = steps.ParseProgress(e.Progress)
				d.Must(err)
			}
			for _, index := range progress.Indexes() {
				progress.At += strconv.Itoa(index)
			}
			places[place{e.ID, progress.At}] = true
		}
		if page.Cursor = list.NextCursor; page.Cursor == "" {
			return places
		}
	}
}
