package steps

import (
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

const salesToTheERP = `
  {"id": "find", "type": "http", "method": "GET", "url": "@/customers/{{trigger.data.client.email}}",
   "statusRoutes": [
     {"statusCode": 200, "responseMapping": [{"responsePath": "customer.id", "outputField": "customerId", "type": "string"}]},
     {"statusCode": 404, "label": "New customer", "steps": [
       {"id": "create", "type": "http", "url": "@/customers", "body": "{\"email\": \"{{trigger.data.client.email}}\"}"}]}]},
  {"id": "sale", "type": "http", "url": "@/sales",
   "body": "{\"customer\": \"{{steps.find.customerId | default: steps.create.body.id}}\"}"}`

func TestSaleIsPostedWithTheCustomerThatWasFoundOrMade(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(salesToTheERP, `"retryOnFailure":true`)
		s.answer("/customers/ana", http.StatusOK, `{"customer":{"id":9007199254740993}}`)
		s.answer("/customers/bo", http.StatusNotFound, `no such customer`)
		s.answer("/customers", http.StatusCreated, `{"id":"c-2"}`)

		s.succeeds(`{"client":{"email":"ana"}}`).Has("steps.#.id", `["find","sale"]`, "steps.0.output.customerId", "9007199254740993")
		s.succeeds(`{"client":{"email":"bo"}}`).Has(
			"steps.#.id", `["find","create","sale"]`, "steps.#.status", `["success","success","success"]`, "steps.#.type", `["http","http","http"]`,
			"steps.0.output.status", "404", "steps.0.output.body", "no such customer", "steps.0.error", "null",
			"steps.1.output.headers.content-type", "text/plain; charset=utf-8",
			"attempts.#.stepId", `["find","create","sale"]`, "request.body", `{"customer":"c-2"}`, "errorCode", "null")

		got := s.wantPaths("/customers/ana /sales /customers/bo /customers /sales")
		same(t, "the look-up", got[0].Method+got[0].Body, "GET")
		same(t, "the first sale", got[1].Body, `{"customer":"9007199254740993"}`)
		same(t, "the new customer", got[3].Body, `{"email":"bo"}`)
		same(t, "the second sale", got[4].Body, `{"customer":"c-2"}`)
	})
}

func TestStatusRoutesDecideRetriesAndTheEnd(t *testing.T) {
	route := func(code string, steps ...string) string {
		return `{"statusCode":` + code + `,"steps":[` + list(steps...) + `]}`
	}
	const well, badly = `{"id":"end","type":"stop","outcome":"success"}`, `{"id":"end","type":"stop","outcome":"fail","message":"ERP said {{steps.a.status}}"}`
	eachShop(t, func(_ *testing.T, s *shop) {
		for _, c := range []struct {
			name, routes string
			status       int
			paths        string
			end          models.Status
			code, step   string
		}{
			{"whole code is taken at once", list(route("5", post("no")), route("503", post("r"))), 503, "/a /r /z", models.StatusSuccess, "null", ""},
			{"prefix is retried and still fails", route("5", post("r")), 500, "/a /a /r", models.StatusDeadLetter, "HTTP_STATUS", "a"},
			{"longest prefix wins", list(route("5", post("no")), route("50", post("r"))), 502, "/a /a /r", models.StatusDeadLetter, "HTTP_STATUS", "a"},
			{"stop well rescues", route("5", post("r"), well), 500, "/a /a /r", models.StatusSuccess, "null", ""},
			{"stop badly has the last word", route("5", badly), 500, "/a /a", models.StatusDeadLetter, "STOPPED", "end"},
			{"prefix of a success goes on", route("2", post("r")), 201, "/a /r /z", models.StatusSuccess, "null", ""},
			{"no match fails", route("404", post("no")), 500, "/a /a", models.StatusDeadLetter, "HTTP_STATUS", "a"},
			{"zero is for no answer", list(route("5", post("no")), route("0", post("r"))), 0, "/a /a /r", models.StatusDeadLetter, "NETWORK", "a"},
			{"first failure is the cause", route("5", `{"type":"each","items":"{{trigger.event.id}}"}`), 500, "/a /a", models.StatusDeadLetter, "HTTP_STATUS", "a"},
		} {
			s.run(c.name, func(_ *testing.T, s *shop) {
				s.flow(list(post("a", `"statusRoutes":[`+c.routes+`]`), post("z")), `"retryOnFailure":true,"retryDelaysSeconds":[0]`)
				if s.answer("/a", c.status, ""); c.status == 0 {
					s.handle("/a", func(http.ResponseWriter, *http.Request, rig.Delivery) { panic(http.ErrAbortHandler) })
				}
				s.ended(s.Send(`{}`), c.end).Has("errorCode", c.code)
				s.wantPaths(c.paths)
				s.Get("/dead-letters").Has("data.0.stepId", c.step)
			})
		}
	})
}

func TestFailureRouteCanTellWhatWentWrong(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(post("a", `"statusRoutes":[{"statusCode":4,"steps":[`+post("chat", `"body":{"text":"{{steps.a.errorCode}} {{steps.a.body.why}}"}`)+`]}]`))
		s.flow(post("alert"), `"eventTypes":["webhook.*"]`)
		s.answer("/a", http.StatusUnprocessableEntity, `{"why":"no tax id"}`)
		s.ended(s.Send(`{}`), models.StatusDeadLetter).Has("steps.#.status", `["failed","success"]`, "steps.0.errorCode", "HTTP_STATUS")
		s.Get("/dead-letters").Has("data.0.responseStatus", "422")
		got := s.receiver.Await(3)
		same(t, "the message", got[1].Text("text"), "HTTP_STATUS no tax id")
		got[2].Has("data.stepId", "a", "data.endpointUrl", s.at("@/a"))
	})
}

func TestSuccessWhenJudgesTheAnswer(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		for _, c := range []struct {
			name, when string
			status     int
			body, code string
		}{
			{"holds", "response.body.ok == true", 200, `{"ok":true}`, "null"},
			{"false", "response.body.ok == true", 200, `{"ok":false}`, "RESPONSE_REJECTED"},
			{"error", "response.body.ok == true", 200, `<html>`, "RESPONSE_REJECTED"},
			{"redirect", "response.status in [200, 302]", 302, ``, "null"},
			{"failure keeps its code", "response.body.ok == true", 500, `{}`, "HTTP_STATUS"},
			{"header", "response.headers['content-length'] == '2' && response.body == 'OK'", 200, `OK`, "null"},
			{"too long to read", "response.body != ''", 200, strings.Repeat("x", 1<<20+1), "RESPONSE_REJECTED"},
			{"long but unread", "response.status == 200", 200, strings.Repeat("x", 1<<20+1), "null"},
		} {
			s.run(c.name, func(_ *testing.T, s *shop) {
				const retry = `"retryOnFailure":true,"retryDelaysSeconds":[0]`
				s.answer("/a", c.status, c.body)
				s.Flow(s.at("@/a"), `"successWhen":`+rig.Quote(c.when), retry, `"eventTypes":["order.*"]`)
				s.flow(post("a", `"successWhen":`+rig.Quote(c.when), retry))
				end, attempts := models.StatusDeadLetter, "2"
				if c.code == "null" {
					end, attempts = models.StatusSuccess, "1"
				}
				for _, execution := range s.Publish("order.placed", `{}`).Has("executionIds.#", "2").Get("executionIds").Array() {
					s.ended(execution.Str, end).Has("errorCode", c.code, "attemptCount", attempts)
				}
			})
		}
	})
}

func TestRetriesCountForEachRequestAndDefaultToTheFlows(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.flow(list(post("a"), post("b"), post("c", `"retryOnFailure":false`)), `"retryOnFailure":true,"retryDelaysSeconds":[0]`)
		for _, path := range []string{"/a", "/b", "/c"} {
			s.handle(path, func(w http.ResponseWriter, _ *http.Request, d rig.Delivery) {
				if d.Header.Get("X-Hookline-Attempt") == "1" {
					w.WriteHeader(http.StatusBadGateway)
				}
			})
		}
		s.ended(s.Send(`{}`), models.StatusDeadLetter).Has("attempts.#.number", "[1,2,1,2,1]", "attemptCount", "1", "steps.#.status", `["success","success","failed"]`)
		got := s.wantPaths("/a /a /b /b /c")
		same(t, "the retry's body", got[3].Body, got[2].Body)
	})
}
