package main

import (
	"fmt"
	"net/http"
	"strings"

	"hookline/bench/harness"
)

// outboundTroubles are more ways to tie up a node's sending.
var outboundTroubles = []trouble{
	{name: "hung-tokens", prepare: hungTokens},
	{name: "hung-hosts", prepare: hungHosts},
	{name: "deaf-receiver", prepare: deafReceiver},
	{name: "slow-templates", prepare: slowTemplates},
	{name: "many-replays", prepare: manyReplays, healthy: habit{retried: true}},
}

// 20 accounts each send 64 events to 10 flows whose token URL hangs.
func hungTokens(s *scene) func() {
	accounts, tokens, batch := s.accounts(20), s.NewHangingSink(), batchOf(defaultPlaces, anOrder())
	url, _ := s.counter()
	for n := range 10 {
		s.flows(1, url, fmt.Sprintf(`"auth":{"type":"oauth2_client_credentials","tokenUrl":%q,"clientId":"client-%d","clientSecret":"the-secret"}`, tokens.URL, n), accounts...)
	}
	return func() {
		s.publish(batch, 1, 20*10*defaultPlaces, accounts...)
		s.hang(tokens)
	}
}

// 80 accounts each send 200 events to a host of their own that hangs. The first
// requests time out within the spell, so that the next ones take over together.
func hungHosts(s *scene) func() {
	accounts, batch := s.accounts(80), batchOf(200, anOrder())
	hosts := make([]*harness.Sink, len(accounts))
	for n, a := range accounts {
		hosts[n] = s.NewHangingSink()
		s.flows(1, hosts[n].URL, `"timeoutSeconds":6`, a)
	}
	return func() {
		s.publish(batch, 1, 80*200, accounts...)
		s.hang(hosts...)
	}
}

// 2 accounts each send 10 events to 10 flows whose receiver never reads. The
// bodies have 4 MB, which is more than the sockets' buffers take.
func deafReceiver(s *scene) func() {
	accounts, receiver, batch := s.accounts(2), s.NewDeafSink(), batchOf(1, padded(megabyte))
	s.flows(10, receiver.URL, copiesOfPad(4), accounts...)
	return func() {
		s.publish(batch, 10, 2*10*10, accounts...)
		s.hang(receiver)
	}
}

// slowTemplate does sums for each pair of the numbers in an event's list.
var slowTemplate = "{{#each trigger.data.l}}{{#each trigger.data.l}}{{item" + strings.Repeat(" | divided_by: 7 | times: 3", 4) + " | round}}{{/each}}{{/each}}"

// 3 accounts each send 30 events of 100 numbers to the slow template.
func slowTemplates(s *scene) func() {
	accounts, batch := s.accounts(3), batchOf(30, listed(100))
	url, arrived := s.counter()
	s.flows(1, url, fmt.Sprintf(`"bodyFormat":"text","body":%q`, slowTemplate), accounts...)
	return func() {
		cpu := s.server.CPU()
		s.publish(batch, 1, 3*30, accounts...)
		s.await("delivered", 3*30, arrived.Load)
		s.note("%.0f ms of CPU each", milliseconds(s.server.CPU()-cpu)/(3*30))
	}
}

// One account replays 500 events on each of 100 flows. Its jobs compete with the healthy flow's timers.
func manyReplays(s *scene) func() {
	account := s.account()
	account.PublishMany(noise, 500)
	url, arrived := s.counter()
	flowIDs := s.flows(100, url, "", account)
	return func() {
		s.together(len(flowIDs), len(flowIDs), func(n int) error {
			_, err := account.Try(http.MethodPost, "/flows/"+flowIDs[n]+"/replay", []byte(`{"startTime":"2020-01-01","endTime":"2100-01-01"}`))
			return err
		})
		s.reached("started")
		s.drain(100*500, arrived.Load)
	}
}
