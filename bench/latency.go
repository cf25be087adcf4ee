package main

import (
	"fmt"
	"sync/atomic"
	"time"

	"github.com/valyala/fasthttp"
)

// defaultPlaces is a flow's default maxConcurrency.
const defaultPlaces = 64

const hangingFlow = `"timeoutSeconds":60,"retryOnFailure":true,"retryCount":5`

func (b *bench) latency() {
	hookline, relay := b.startFresh(), b.startRelay()
	b.warm(hookline, relay)
	medians := inTurn(b.rounds, b.percentile(50), hookline, relay)
	b.judgeLatency(text("Median latency at %d events/s, against the relay's", steadyRate), medians[0], medians[1], latencyGoal)
	b.profile(hookline, b.percentile(50))
}

func (b *bench) isolation() {
	alone, besideStuck, besideHanging := b.startFresh(), b.startFresh(), b.startFresh()
	b.warm(alone, besideStuck, besideHanging)
	stuck, hanging := b.scaled(10_000), b.scaled(50)
	b.jam(besideStuck, 1, stuck)
	b.report.note(text("Requests that %d hanging flows hold open", hanging), text("%d", b.jam(besideHanging, hanging, 2*defaultPlaces)))
	// The p99 of a round rests on a few events, so it gets more rounds.
	p99 := inTurn(b.rounds+2, b.percentile(99), alone, besideStuck, besideHanging)
	b.judgeLatency(text("A healthy flow's p99 beside %d stuck events, against alone", stuck), p99[1], p99[0], slowdownGoal)
	b.judgeLatency(text("A healthy flow's p99 beside %d hanging flows, against alone", hanging), p99[2], p99[0], slowdownGoal)
	b.judgeMemory("Peak memory with those flows hanging", besideHanging)
	b.profile(besideHanging, b.percentile(99))
}

// jam adds flows whose receiver never answers, and returns how many requests hang once
// the node starts no more. The node's rules decide that number. Each account gets 25 of
// the flows; the first is the healthy flow's own.
func (b *bench) jam(t *target, flows, eventsEach int) (hanging int64) {
	url, taken := b.Hang()
	account := t.accounts[0]
	for i := range flows {
		if i > 0 && i%25 == 0 {
			account = t.site.NewAccount(t.server)
		}
		eventType := fmt.Sprintf("order.stuck_%d", i)
		account.Flow(eventType, url, hangingFlow)
		account.PublishMany(eventType, eventsEach)
	}
	b.Until("the hanging requests to level off", time.Minute, func() bool {
		before := taken.Load()
		b.Sleep(time.Second)
		hanging = taken.Load()
		return hanging == before && hanging >= int64(flows)
	})
	return hanging
}

func (b *bench) replay() {
	h := b.histories.of(b.scaled(smallHistory))
	replaying := b.serveHistory(h)
	account := h.account.Via(replaying.server)
	var arrived atomic.Int64
	flow := account.Flow("*", b.Receive(func(*fasthttp.RequestCtx) { arrived.Add(1) }), "")
	b.drive(replaying, steady(b.round/3, steadyRate), replaying.publish)

	// A replay cannot take turns with its absence, so rounds before and after it stand for that.
	p99 := b.percentile(99)
	quiet, beside := series{p99(replaying), p99(replaying)}, series{}
	began, progress := time.Now(), account.ReplayAll(flow)
	b.profile(replaying, p99)
	b.Until("the replay to arrive", 10*time.Minute, func() bool {
		beside = append(beside, p99(replaying))
		return arrived.Load() >= int64(h.size)
	})
	took := time.Since(began)
	quiet = append(quiet, p99(replaying))
	if done := account.Get(progress).Get("done").Int(); done != int64(h.size) || arrived.Load() != done {
		b.Failf("of %d events the replay reports %d done, and %d arrived", h.size, done, arrived.Load())
	}

	b.judgeLatency(text("A healthy flow's p99 beside a replay of %d, against alone", h.size), series{beside.median()}, series{quiet.median()}, slowdownGoal)
	b.judgeMemory("Peak memory during that replay", replaying)
	b.report.note(text("A replay of %d", h.size), text("arrived within %.0f s", took.Seconds()))
}

func (b *bench) judgeLatency(what string, measured, base series, g goal) {
	b.report.judge(what, text("%.2f against %.2f ms", measured.median(), base.median()), measured.over(base), g)
}
