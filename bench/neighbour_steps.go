package main

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
	"hookline/models"
)

var stepTroubles = []trouble{
	{name: "endless-scripts", healthy: habit{scripted: true}, prepare: failingScripts(4, 4, "for (;;) {}")},
	{name: "hungry-scripts", healthy: habit{scripted: true}, prepare: failingScripts(6, 15, "const kept = []; for (;;) kept.push('x'.repeat(1 << 20) + kept.length);")},
	// 4 accounts each run 5 loops of 1,000 rounds, whose steps never wait.
	{name: "each-quick", prepare: loops(5, 1000, `{"type":"log","message":"{{item}}"},
		{"type":"condition","if":"item >= 0","then":[{"type":"log","message":"{{index}}"}]}`)},
	// 4 accounts each run one loop of 1,000 rounds, with a result of 50 KB in each.
	{name: "each-long", prepare: loops(1, 1000, resultOf(50_000))},
	// 4 accounts each run 10 loops of 2 rounds, with a result of 4 MB in each.
	{name: "each-large", prepare: loops(10, 2, resultOf(4*megabyte))},
	{name: "emit-fan", prepare: emitFan},
	{name: "emit-chain", prepare: emitChain},
	{name: "trickled-answers", prepare: trickledAnswers},
	{name: "delays-due", prepare: delaysDue},
}

func scriptStep(body string) string {
	return fmt.Sprintf(`{"id":"made","type":"transform","script":%q}`, "function transform(context) {"+body+"}")
}

func requestStep(url string) string { return fmt.Sprintf(`{"type":"http","url":%q,"body":{}}`, url) }

func eachStep(steps string) string {
	return `{"type":"each","items":"{{trigger.data.l}}","steps":[` + steps + `]}`
}

func emitStep(eventType string) string {
	return fmt.Sprintf(`{"type":"emit","eventType":%q,"data":{"l":"{{trigger.data.l}}"}}`, eventType)
}

// resultOf returns steps that make a result of size bytes, and stop unless they can read it.
func resultOf(size int) string {
	return scriptStep(fmt.Sprintf("return {pad: 'x'.repeat(%d), round: context.index};", size)) +
		`,{"type":"condition","if":"steps.made.round != index","then":[{"type":"stop","outcome":"fail"}]}`
}

// stepsFlows gives each account a flow of the steps.
func (s *scene) stepsFlows(accounts []harness.Account, eventType string, steps ...string) {
	for _, a := range accounts {
		s.stepsFlow(a, eventType, widestFlow, "["+strings.Join(steps, ",")+"]")
	}
}

// Some accounts each run a script so many times, which only its limits end.
func failingScripts(accountCount, runs int, script string) func(*scene) func() {
	return func(s *scene) func() {
		accounts, batch := s.accounts(accountCount), batchOf(runs, `{"n":1}`)
		s.stepsFlows(accounts, noise, scriptStep(script))
		return func() {
			s.publish(batch, 1, accountCount*runs, accounts...)
			s.await("stopped at a limit", accountCount*runs, func() (stopped int64) {
				for _, a := range accounts {
					stopped += a.Get("/dead-letters?limit=500&errorCode=" + string(models.CodeScript)).Get("data.#").Int()
				}
				return stopped
			})
		}
	}
}

func loops(events, rounds int, steps string) func(*scene) func() {
	return func(s *scene) func() {
		accounts, batch := s.accounts(4), batchOf(events, listed(rounds))
		url, arrived := s.counter()
		s.stepsFlows(accounts, noise, eachStep(steps), requestStep(url))
		return func() {
			s.publish(batch, 1, 4*events, accounts...)
			s.await("loops done", 4*events, arrived.Load)
		}
	}
}

// 2 accounts each send 10 events whose loop emits 10 more, and each of those matches 250 flows.
func emitFan(s *scene) func() {
	const start = "noise.started"
	accounts := s.accounts(2)
	batch := bytes.ReplaceAll(batchOf(10, listed(10)), []byte(noise), []byte(start))
	url, arrived := s.counter()
	s.stepsFlows(accounts, start, eachStep(emitStep(noise)))
	s.flows(250, url, "", accounts...)
	return func() {
		s.publish(batch, 1, 2*10, accounts...)
		s.drain(2*10*10*250, arrived.Load)
	}
}

// 3 accounts each send one event that emits 4, which each emit 4, to a depth of 6.
func emitChain(s *scene) func() {
	accounts, batch := s.accounts(3), batchOf(1, listed(4))
	url, arrived := s.counter()
	eventType, last := noise, len(accounts)
	for depth := range 6 {
		next := fmt.Sprint("noise.depth_", depth+1)
		s.stepsFlows(accounts, eventType, eachStep(emitStep(next)))
		eventType, last = next, 4*last
	}
	s.stepsFlows(accounts, eventType, requestStep(url))
	return func() {
		s.publish(batch, 1, len(accounts), accounts...)
		s.await("delivered", last, arrived.Load)
	}
}

// 4 accounts each make 100 requests whose answers, which the next step reads, have 1 MiB and take 2 s.
func trickledAnswers(s *scene) func() {
	const pieces, length = 16, 2 * time.Second
	const head, tail = `{"pad":"`, `","id":"c-20417"}`
	answer := []byte(head + strings.Repeat("x", 1<<20-len(head+tail)) + tail)
	slow := s.NewSink(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		for rest := bytes.NewBuffer(answer); rest.Len() > 0; time.Sleep(length / pieces) {
			if _, err := w.Write(rest.Next(len(answer) / pieces)); err != nil {
				return
			}
		}
	})
	var read atomic.Int64
	url := s.Receive(func(c *fasthttp.RequestCtx) {
		if string(c.QueryArgs().Peek("id")) == "c-20417" {
			read.Add(1)
		}
	})
	accounts, batch := s.accounts(4), batchOf(100, `{"n":1}`)
	s.stepsFlows(accounts, noise, fmt.Sprintf(`{"id":"ask","type":"http","url":%q}`, slow.URL), requestStep(url+"?id={{steps.ask.body.id}}"))
	return func() {
		s.publish(batch, 1, 4*100, accounts...)
		s.await("answers read", 4*100, read.Load)
	}
}

// 4 accounts each have 5,000 executions whose delays end at the same moment.
func delaysDue(s *scene) func() {
	accounts := s.accounts(4)
	url, arrived := s.counter()
	s.stepsFlows(accounts, noise, `{"type":"delay","until":"{{trigger.data.at}}"}`, requestStep(url))
	return func() {
		due := time.Now().Add(spell)
		s.publish(batchOf(500, fmt.Sprintf(`{"at":%q}`, due.Format(time.RFC3339Nano))), 10, 20_000, accounts...)
		s.Sleep(time.Until(due) - 500*time.Millisecond)
		delayed := arrived.Load() == 0
		for _, a := range accounts {
			delayed = delayed && a.Get("/executions?limit=1").Get("data.0.nextAttemptAt").Str != ""
		}
		s.note("due at %s", spell)
		s.await("delivered", 20_000, arrived.Load)
		if !delayed {
			s.Failf("not all were in their delay when it ended")
		}
	}
}
