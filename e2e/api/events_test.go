package api

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestEvents(t *testing.T) {
	check(t, dataMayBeAnyJSONValue, labelsDefaultFromTheDataAndTheStore, aBadEventIsRefusedAtItsField, aBatchIsAllOrNothing,
		aRepeatedKeyGetsTheFirstAnswer, keysWorkInBatches, racingRepeatsStoreOneEvent, aBadRequestSparesItsNeighbours,
		anEventSaysWhyEachFlowMatchesOrNot, aConditionThatCannotRunMakesAFailedExecution)
}

func dataMayBeAnyJSONValue(s *stage) {
	s.flow(`"body":"\"{{trigger.data}}\""`)
	for _, data := range []string{`null`, `false`, `-0.0`, `1E+400`, `"a\u0000\ud800\/<&>"`, `[]`, `{"z":71.50,"a":9007199254740993,"z":2}`} {
		id := s.Publish("stock.item-2.low", data).Has("duplicate", "false").Text("id")
		if got, kept := s.receiver.Next().Body, s.Get("/events/"+id).Get("data").Raw; got != data || kept != data {
			s.t.Errorf("%s was delivered as %s and kept as %s", data, got, kept)
		}
	}
}

func labelsDefaultFromTheDataAndTheStore(s *stage) {
	s.Do(http.MethodPut, "/stores/centro", `{"name":"Centro","timezone":"UTC","closesAt":"`+rig.FarFromNow()+`","vendor":"burgers"}`).Want(http.StatusCreated)
	const data = `"data":{"orderId":"A-1","store":{"code":"centro"},"channel":{"code":"kiosk"}}`
	for fields, want := range map[string]string{
		data: `["A-1","centro","kiosk","burgers"]`,
		data + `,"entityId":7,"storeCode":" norte ","channel":"app","vendor":"pizza"`: `["7","norte","app","pizza"]`,
		data + `,"entityId":null,"storeCode":"unregistered","extra":true`:             `["A-1","unregistered","kiosk",null]`,
		`"data":{"orderId":{"a":1},"store":"centro","channel":{"code":"a\u0000"}}`:    `[null,null,null,null]`,
	} {
		receipt := s.Post("/events", `{"type":"order.completed",`+fields+`}`).Want(http.StatusAccepted).Has("executionIds", "[]")
		s.Get("/events/"+receipt.Text("id")).Has("[entityId,storeCode,channel,vendor]", want, "origin", "publish", "flows", "[]")
	}
}

func aBadEventIsRefusedAtItsField(s *stage) {
	for body, want := range map[string][]string{
		`{"data":1}`:                               {"type", "required"},
		`{"type":"order.","data":1}`:               {"type", "must be a name"},
		`{"type":"order.*","data":1}`:              {"type", "must be a name"},
		`{"type":7,"data":1}`:                      {"type", "text"},
		`{"type":"webhook.endpoint.x","data":1}`:   {"type", "reserved"},
		`{"type":"a.b"}`:                           {"data", "required"},
		`{"type":"a.b","data":1,"vendor":["x"]}`:   {"vendor", "text or a number"},
		`{"type":"a.b","data":1,"channel":"a\nb"}`: {"channel", "line break"},
	} {
		s.invalid(s.Post("/events", body), want[0], want[1])
		s.invalid(s.Post("/events/batch", `{"events":[{"type":"a.b","data":1},`+body+`]}`), "events[1]."+want[0], want[1])
	}
	s.Get("/events").Has("data.#", "0")
}

func aBatchIsAllOrNothing(s *stage) {
	s.flow(`"eventTypes":["a.one"]`)
	s.invalid(s.Post("/events/batch", `{"events":[]}`), "events", "required")
	s.invalid(s.Post("/events/batch", `{"events":{}}`), "events", "list")
	s.invalid(s.Post("/events/batch", `{"events":[{"type":"a.one","data":1},null]}`), "events[1].type", "Nothing of the batch")
	stored := s.Post("/events/batch", `{"events":[{"type":"a.one","data":1},{"type":"a.two","data":2}]}`).Want(http.StatusAccepted).
		Has("data.0.executionIds.#", "1", "data.1.executionIds.#", "0")
	s.Get("/events").Has("data.#.id", list(stored.Text("data.1.id"), stored.Text("data.0.id")), "data.#.data", "[2,1]")
	s.receiver.Next().Has("event.id", stored.Text("data.0.executionIds.0"))
}

func aRepeatedKeyGetsTheFirstAnswer(s *stage) {
	const event = `{"type":"a.b","data":{"n":1}}`
	s.flow()
	s.flow()
	first := s.Post("/events", event, "Idempotency-Key", "k").Want(http.StatusAccepted).Has("duplicate", "false", "executionIds.#", "2")
	// Neither a replay nor a new flow is part of the first answer.
	s.Await(first.Text("executionIds.0"), models.StatusSuccess)
	s.Post("/executions/"+first.Text("executionIds.0")+"/replay", "").Want(http.StatusAccepted)
	s.flow()
	s.Post("/events", `{ "data": {"n": 1}, "type": "a.b" }`, "Idempotency-Key", "k").Want(http.StatusAccepted).
		Has("duplicate", "true", "id", first.Text("id"), "executionIds", first.Get("executionIds").Raw)
	for _, other := range []string{`{"type":"a.b","data":{"n":2}}`, `{"type":"a.c","data":{"n":1}}`, `{"type":"a.b","data":{"n":1},"storeCode":"x"}`} {
		s.refused(s.Post("/events", other, "Idempotency-Key", "k"), http.StatusConflict, "Idempotency-Key", "idempotency_conflict")
	}
	s.Get("/events").Has("data.#", "1")
	newStage(s.t, s.node).Post("/events", event, "Idempotency-Key", "k").Has("duplicate", "false")
}

func keysWorkInBatches(s *stage) {
	item := func(key string, n int) string {
		return fmt.Sprintf(`{"type":"a.b","data":%d,"idempotencyKey":%q}`, n, key)
	}
	batch := func(items ...string) string { return `{"events":[` + strings.Join(items, ",") + `]}` }
	single := s.Post("/events", `{"type":"a.b","data":1}`, "Idempotency-Key", "one").Text("id")
	mixed := s.Post("/events/batch", batch(item("one", 1), item("two", 2), item("two", 2))).Has("data.#.duplicate", "[true,false,true]", "data.0.id", single)
	mixed.Has("data.2.id", mixed.Text("data.1.id"))
	s.refused(s.Post("/events/batch", batch(item("new", 3), item("one", 9))), http.StatusConflict, "events[1].idempotencyKey", "idempotency_conflict")
	s.refused(s.Post("/events/batch", batch(item("new", 3), item("new", 4))), http.StatusConflict, "events[1].idempotencyKey", "idempotency_conflict")
	s.Get("/events").Has("data.#.data", "[2,1]")

	plain := batch(item("", 5), item("", 5))
	first := s.Post("/events/batch", plain, "Idempotency-Key", "whole").Has("data.#.duplicate", "[false,false]")
	s.Post("/events/batch", plain, "Idempotency-Key", "whole").Has("data.#.duplicate", "[true,true]", "data.#.id", first.Get("data.#.id").Raw)
}

func racingRepeatsStoreOneEvent(s *stage) {
	const keys, copies = 5, 8
	s.flow()
	clients := []*rig.Client{s.Client}
	if s.node.Storage.DatabaseURL != "" {
		clients = append(clients, s.Via(rig.Start(s.t, s.node.Storage).URL.String()))
	}
	for key := range keys {
		var firsts atomic.Int32
		var answers [copies]rig.Answer
		rig.Together(copies, func(i int) {
			answers[i] = clients[i%len(clients)].Post("/events", `{"type":"a.b","data":1}`, "Idempotency-Key", fmt.Sprint(key))
			if answers[i].Text("duplicate") == "false" {
				firsts.Add(1)
			}
		})
		for _, a := range answers {
			a.Want(http.StatusAccepted).Has("[id,executionIds]", answers[0].Get("[id,executionIds]").Raw)
		}
		if firsts.Load() != 1 {
			s.t.Errorf("%d answers were the first", firsts.Load())
		}
	}
	s.Get("/events").Has("data.#", fmt.Sprint(keys))
	s.AwaitCount("/executions?status=success", keys)
}

func aBadRequestSparesItsNeighbours(s *stage) {
	s.Post("/events", `{"type":"a.b","data":"first"}`, "Idempotency-Key", "taken").Want(http.StatusAccepted)
	var answers [30]rig.Answer
	rig.Together(len(answers), func(i int) {
		answers[i] = s.Post("/events", `{"type":"a.b","data":"later"}`, "Idempotency-Key", []string{"taken", ""}[i%2])
	})
	for i, a := range answers {
		a.Want([]int{http.StatusConflict, http.StatusAccepted}[i%2])
	}
	s.Get("/events").Has("data.#", "16")
}

func anEventSaysWhyEachFlowMatchesOrNot(s *stage) {
	cases := []struct{ fields, field, reason string }{
		{`"eventTypes":["order.completed"]`, "null", "passes"},
		{`"eventTypes":["stock.low","order.*"],"storeCodes":["sul","centro"],"channels":["app"],"condition":"data.total > 50 && event.channel == 'app'"`, "null", "passes"},
		{`"enabled":false`, "null", "passes"},
		{`"eventTypes":["order.cancelled","orde.*","order.completed.*"]`, "eventTypes", "type is order.completed"},
		{`"storeCodes":["Centro"]`, "storeCodes", "store is centro"},
		{`"vendors":["pizza"]`, "vendors", "has no vendor"},
		{`"storeCodes":["centro"],"channels":["kiosk"]`, "channels", "only kiosk"},
		{`"condition":"data.total > 100"`, "condition", "false"},
	}
	for _, c := range cases {
		s.flow(c.fields)
	}
	receipt := s.Publish(models.OrderCompleted, `{"total":71.50,"store":{"code":"centro"},"channel":{"code":"app"}}`).Has("executionIds.#", "3")
	s.flow()
	event := s.Get("/events/"+receipt.Text("id")).Has("flows.#.executionIds|@flatten", receipt.Get("executionIds").Raw)
	for i, c := range append(cases, struct{ fields, field, reason string }{"a later flow", "null", "after this event"}) {
		verdict := fmt.Sprintf("flows.%d.", i)
		if event.Has(verdict+"field", c.field, verdict+"matches", fmt.Sprint(c.field == "null")); !strings.Contains(event.Text(verdict+"reason"), c.reason) {
			s.t.Errorf("%s: the reason is %q", c.fields, event.Text(verdict+"reason"))
		}
	}
}

func aConditionThatCannotRunMakesAFailedExecution(s *stage) {
	s.flow(`"condition":"data.text.matches(data.pattern)"`)
	// The second error quotes the data, which no text column could hold as it is.
	for _, data := range []string{`{}`, `{"text":"a","pattern":"(\u0000"}`, `{"text":"a","pattern":"(` + strings.Repeat("é", 400) + `"}`} {
		receipt := s.Publish("a.b", data)
		s.Await(receipt.Text("executionIds.0"), models.StatusFailed).Has("errorCode", "CONDITION_ERROR", "nodes.1.status", "failed")
		s.Get("/events/"+receipt.Text("id")).Has("flows.0.matches", "false", "flows.0.field", "condition")
	}
	s.Get("/dead-letters").Has("data.#", "3")
}
