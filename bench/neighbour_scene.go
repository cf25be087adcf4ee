package main

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tidwall/gjson"
	"github.com/valyala/fasthttp"

	"hookline/bench/harness"
)

const (
	// noise is the type of the neighbours' events.
	noise = "noise.made"
	// spell is how long a trouble that would never end is kept up.
	spell = 8 * time.Second
	// megabyte of padding leaves an event under its limit of 1 MiB.
	megabyte   = 1_000_000
	widestFlow = `"maxConcurrency":1000`
)

// scene is the node on which a trouble is played, and what its neighbours have to work with.
type scene struct {
	*harness.Run
	site   *harness.Site
	server *harness.Process
	// began is when the load did. It is given up after patience.
	began    time.Time
	patience time.Duration
	notes    []string
}

// play runs a load. Its failure belongs in the scenario's row, beside the figures up to then.
func (s *scene) play(load func()) error {
	s.began = time.Now()
	return s.Part(func(*harness.Run) { load() })
}

func (s *scene) note(format string, args ...any) { s.notes = append(s.notes, text(format, args...)) }

// reached notes how far into the load something was done.
func (s *scene) reached(format string, args ...any) {
	s.note("%s in %.1f s", text(format, args...), time.Since(s.began).Seconds())
}

func (s *scene) account() harness.Account { return s.site.NewAccount(s.server) }

func (s *scene) accounts(count int) []harness.Account { return s.site.NewAccounts(s.server, count) }

// flows gives each account count flows of one request, and returns their ids.
func (s *scene) flows(count int, url, fields string, accounts ...harness.Account) (ids []string) {
	for _, a := range accounts {
		for range count {
			ids = append(ids, a.Flow(noise, url, fields))
		}
	}
	return ids
}

func (s *scene) stepsFlow(a harness.Account, eventType, fields, steps string) (id string) {
	if fields != "" {
		fields += ","
	}
	return a.Call(http.MethodPost, "/flows", fmt.Sprintf(`{"name":"Steps","eventTypes":[%q],"signature":"fire",%s"steps":%s}`, eventType, fields, steps)).Get("id").Str
}

// counter serves a receiver of small bodies that answers at once.
func (s *scene) counter() (url string, arrived *atomic.Int64) {
	arrived = new(atomic.Int64)
	return s.Receive(func(*fasthttp.RequestCtx) { arrived.Add(1) }), arrived
}

// together makes count calls on some workers. All must succeed.
func (s *scene) together(workers, count int, call func(n int) error) {
	made, err := harness.Load{Workers: workers, Count: count, Limit: s.patience - time.Since(s.began)}.Run(s.Ctx, call)
	s.Must(err)
	if made < count {
		s.Failf("only %d of %d requests were made in %s", made, count, s.patience)
	}
}

// publish has each account send a batch so many times. A few accounts send at once, which
// stays within what a node takes without a 503. It checks how many executions that made.
func (s *scene) publish(batch []byte, times, executions int, accounts ...harness.Account) {
	var made atomic.Int64
	s.together(min(len(accounts), 8), len(accounts)*times, func(n int) error {
		answer, err := accounts[n%len(accounts)].Do(http.MethodPost, "/events/batch", batch)
		if err == nil && answer.Status != http.StatusAccepted {
			err = fmt.Errorf("a neighbour's batch got %d: %.200s", answer.Status, answer.Body)
		}
		made.Add(executionsIn(answer.Body))
		return err
	})
	if made.Load() != int64(executions) {
		s.Failf("the neighbours' events made %d executions, not %d", made.Load(), executions)
	}
	s.reached("accepted")
}

func executionsIn(batchAnswer []byte) (total int64) {
	for _, count := range gjson.GetBytes(batchAnswer, "data.#.executionIds.#").Array() {
		total += count.Int()
	}
	return total
}

// await waits until a count has come to exactly what it should.
func (s *scene) await(what string, want int, count func() int64) {
	for count() < int64(want) && time.Since(s.began) < s.patience && !s.server.Ended() {
		s.Sleep(100 * time.Millisecond)
	}
	if got := count(); got != int64(want) {
		s.Failf("%s", text("%d of %d %s after %.0f s", got, want, what, time.Since(s.began).Seconds()))
	}
	s.reached("%d %s", want, what)
}

// drain is await for a backlog that may outlast a spell. Past that, it need only be moving.
func (s *scene) drain(want int, arrived func() int64) {
	began, before := time.Now(), arrived()
	for arrived() < int64(want) && time.Since(began) < spell {
		s.Sleep(100 * time.Millisecond)
	}
	got := arrived()
	if got > int64(want) || got < int64(want) && got == before {
		s.Failf("%s", text("%d of %d delivered, %d of them in the last %s", got, want, got-before, spell))
	}
	s.reached("%d of %d delivered", got, want)
}

// hang lets a spell pass, after which each receiver must have had a request, and some must be open.
func (s *scene) hang(sinks ...*harness.Sink) {
	s.Sleep(spell)
	var open, tried int64
	for _, sink := range sinks {
		open, tried = open+sink.Open.Load(), tried+min(sink.Taken.Load(), 1)
	}
	if open == 0 || tried < int64(len(sinks)) {
		s.Failf("%d requests hang, and %d of %d receivers were tried", open, tried, len(sinks))
	}
	s.note("%d hang", open)
}

// batchOf returns a request that publishes the same data count times.
func batchOf(count int, data string) []byte {
	events := bytes.Repeat(fmt.Appendf(nil, `{"type":%q,"data":%s},`, noise, data), count)
	return fmt.Appendf(nil, `{"events":[%s]}`, events[:len(events)-1])
}

// padded returns data whose field pad has size bytes.
func padded(size int) string { return `{"pad":"` + strings.Repeat("x", size) + `"}` }

// listed returns data whose field l has the numbers from 0 up to count.
func listed(count int) string { return `{"l":` + numbers(count) + `}` }

func numbers(count int) string {
	list := make([]string, count)
	for n := range list {
		list[n] = fmt.Sprint(n)
	}
	return "[" + strings.Join(list, ",") + "]"
}

func anOrder() string { return string(harness.AppendOrder(nil, "A-1042", 0)) }
