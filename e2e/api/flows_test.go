package api

import (
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestFlows(t *testing.T) {
	check(t, aNewFlowHasTheDefaults, aPresetFillsWhatIsLeftOut, aChangedPresetFillsAgain, aFlowWrittenBackIsUnchanged, countAndDelaysReplaceEachOther,
		nullResetsAField, aFlowThatCannotWorkIsRefusedOnSave, eachChangeIsARevisionThatCanBeRestored, twoEditorsDoNotOverwriteEachOther,
		webhooksAreOtherNamesForFlows, theSigningSecretIsShownOnCreateAndRotateOnly, aTemplateReachesEveryPath, aTestSendStaysOutOfTheHistory)
}

func aNewFlowHasTheDefaults(s *stage) {
	s.Post("/flows", s.flowJSON()).Want(http.StatusCreated).Has(
		"preset", "fire", "storeCodes", "[]", "vendors", "[]", "channels", "[]", "condition", "null", "partnerId", "null", "method", "POST", "headers", "{}",
		"auth", `{"type":"none"}`, "tls", "null", "retryClientErrors", "true", "maxConcurrency", "64", "ratePerSecond", "null", "ordered", "false",
		"enabled", "true", "disabledReason", "null", "revision", "1", "accountId", s.AccountID)
	s.Post("/flows", s.flowJSON(`"enabled":false`)).Has("enabled", "false", "disabledReason", "manual")
}

const (
	presetFields = "[timeoutSeconds,retryOnFailure,retryCount,retryDelaysSeconds,signature,disableOnGone,autoDisable,batch]"
	aWeek        = `{"failures":100,"afterSeconds":604800}`
)

var presets = map[string]string{
	"fire":     `[30,false,2,null,"none",false,null,null]`,
	"fanfare":  `[30,true,null,[60,300,1800,7200,21600,43200,86400],"fanfare",true,` + aWeek + `,null]`,
	"firecom":  `[30,true,null,[60,60,60,60,60],"jwt",false,null,{"windowMs":500,"maxEvents":100}]`,
	"partner":  `[10,true,null,[1,30,300],"partner",false,null,null]`,
	"standard": `[30,true,null,[5,300,1800,7200,18000,36000,50400,72000,86400],"standard",true,` + aWeek + `,null]`,
}

func aPresetFillsWhatIsLeftOut(s *stage) {
	for preset, want := range presets {
		s.Post("/flows", s.flowJSON(`"preset":"`+preset+`"`)).Has(presetFields, want)
	}
	s.Post("/flows", s.flowJSON(`"preset":"fanfare","timeoutSeconds":5,"retryOnFailure":false,"retryCount":0,"signature":"none","disableOnGone":false,"autoDisable":null`)).
		Has(presetFields, `[5,false,0,null,"none",false,null,null]`)
	s.Post("/flows", s.flowJSON(`"batch":{"maxEvents":10}`)).Has("batch", `{"windowMs":500,"maxEvents":10}`)
	s.Post("/flows", s.flowJSON(`"preset":"standard","autoDisable":{"failures":5}`)).Has("autoDisable", `{"failures":5,"afterSeconds":604800}`)
}

func aChangedPresetFillsAgain(s *stage) {
	flow := s.flow(`"preset":"partner","timeoutSeconds":3,"maxConcurrency":7,"body":"1"`)
	s.Patch(flow, `{"preset":"partner"}`).Has("timeoutSeconds", "3", "body", "1", "revision", "1")
	for _, preset := range []string{"firecom", "fanfare", "fire", "standard"} {
		fresh := s.Post("/flows", s.flowJSON(`"preset":"`+preset+`"`))
		s.Patch(flow, `{"preset":"`+preset+`"}`).Has(presetFields, presets[preset], "body", fresh.Text("body"), "maxConcurrency", "7")
	}
	s.Patch(flow, `{"preset":"partner","timeoutSeconds":4}`).Has("timeoutSeconds", "4", "signature", "partner")
}

func aFlowWrittenBackIsUnchanged(s *stage) {
	variants := []string{
		`"retryOnFailure":true,"retryCount":0,"enabled":false,"ratePerSecond":0.5,"ordered":true,"condition":"data.a < 1 && data.b > 2"`,
		`"headers":{"Authorization":"Bearer literal"},"storeCodes":["a"],"signingSecret":"mine","signingKeyId":"key-1"`,
		`"auth":{"type":"oauth2_client_credentials","tokenUrl":"` + s.receiver.URL + `","clientId":"id","clientSecret":"literal","params":{"audience":"a"}}`,
	}
	for preset := range presets {
		variants = append(variants, `"preset":"`+preset+`"`)
	}
	for _, fields := range variants {
		created := s.Post("/flows", s.flowJSON(fields)).Want(http.StatusCreated)
		read := s.Get("/flows/" + created.Text("id"))
		for _, written := range []string{read.Body, created.Body, "{}"} {
			if after := s.Patch(created.Text("id"), written); after.Body != read.Body {
				s.t.Errorf("%s became\n%s", read.Body, after.Body)
			}
		}
		// It also makes a copy.
		s.Post("/flows", read.Body).Want(http.StatusCreated).Has(presetFields, read.Get(presetFields).Raw, "auth", read.Get("auth").Raw)
	}
}

func countAndDelaysReplaceEachOther(s *stage) {
	flow := s.flow()
	for _, step := range [][2]string{
		{`{"retryDelaysSeconds":[10,20]}`, `[null,[10,20]]`},
		{`{"retryCount":null,"name":"Renamed"}`, `[null,[10,20]]`},
		{`{"retryCount":5}`, `[5,null]`},
		{`{"retryCount":5,"retryDelaysSeconds":[7]}`, `[null,[7]]`},
		{`{"retryCount":0,"retryDelaysSeconds":[7]}`, `[0,null]`},
		{`{"retryDelaysSeconds":null}`, `[0,null]`},
		{`{"retryDelaysSeconds":[0]}`, `[null,[0]]`},
		{`{"retryDelaysSeconds":[]}`, `[2,null]`},
	} {
		s.Patch(flow, step[0]).Has("[retryCount,retryDelaysSeconds]", step[1])
	}
}

func nullResetsAField(s *stage) {
	flow := s.flow(`"preset":"firecom","timeoutSeconds":3,"method":"PUT","headers":{"A":"b"},"storeCodes":["a"],"condition":"true","ratePerSecond":2`,
		`"auth":{"type":"bearer","token":"t"}`)
	s.Patch(flow, `{"batch":{"windowMs":9}}`)
	s.Patch(flow, `{"batch":{"maxEvents":8}}`).Has("batch", `{"windowMs":9,"maxEvents":8}`)
	s.Patch(flow, `{"timeoutSeconds":null,"method":null,"headers":null,"storeCodes":null,"condition":null,"ratePerSecond":null,"auth":null,"batch":null}`).
		Has("[timeoutSeconds,method,headers,storeCodes,condition,ratePerSecond,auth,batch,preset]", `[30,"POST",{},[],null,null,{"type":"none"},null,"firecom"]`)
}

func eachChangeIsARevisionThatCanBeRestored(s *stage) {
	flow := s.flow(`"body":"\"one\"","auth":{"type":"bearer","token":"first-token"}`)
	s.Patch(flow, `{"body":"\"two\"","auth":{"type":"bearer","token":"second-token"}}`).Has("revision", "2")
	s.Patch(flow, `{"enabled":false}`).Has("revision", "2")
	s.Patch(flow, `{"enabled":true}`)
	sends := func(body, token string) {
		s.t.Helper()
		s.Send("1")
		if got := s.receiver.Next(); got.Body != body || got.Header.Get("Authorization") != "Bearer "+token {
			s.t.Errorf("got %s with %v", got.Body, got.Header)
		}
	}
	sends(`"two"`, "second-token")
	s.Post("/flows/"+flow+"/revisions/1/restore", "").Want(http.StatusOK).Has("revision", "3")
	sends(`"one"`, "first-token")
	revisions := s.Get("/flows/"+flow+"/revisions").Has("data.#.revision", "[3,2,1]", "data.#.flow.body", list(`"one"`, `"two"`, `"one"`))
	if !strings.HasPrefix(revisions.Text("data.0.author"), "API key test") {
		s.t.Errorf("the author is %q", revisions.Text("data.0.author"))
	}
	s.refused(s.Post("/flows/"+flow+"/revisions/4/restore", ""), http.StatusNotFound, "", "revision")
	s.Do(http.MethodDelete, "/secrets/test_flow_token_2", "").Want(http.StatusNoContent)
	s.invalid(s.Post("/flows/"+flow+"/revisions/2/restore", ""), "auth.token", "no secret named test_flow_token_2")
}

func twoEditorsDoNotOverwriteEachOther(s *stage) {
	flow := s.flow()
	changes := []string{`{"name":"Renamed"}`, `{"method":"PUT"}`, `{"ordered":true}`, `{"timeoutSeconds":7}`}
	rig.Together(len(changes), func(i int) { s.Do(http.MethodPatch, "/flows/"+flow, changes[i]) })
	s.Get("/flows/"+flow).Has("[name,method,ordered,timeoutSeconds,revision]", `["Renamed","PUT",true,7,5]`)
	s.refused(s.Do(http.MethodPatch, "/flows/"+flow, `{"name":"Late","expectedRevision":1}`), http.StatusConflict, "expectedRevision", "stale_revision")
	s.Patch(flow, `{"name":"In time","expectedRevision":5}`).Has("revision", "6")
}

func webhooksAreOtherNamesForFlows(s *stage) {
	s.Publish(models.OrderCompleted, "1")
	flow := s.flow()
	changed := s.Do(http.MethodPatch, "/webhooks/"+flow, `{"name":"Renamed"}`).Want(http.StatusOK).Has("name", "Renamed")
	if s.Get("/webhooks/"+flow).Body != changed.Body || s.Get("/flows/"+flow).Body != changed.Body {
		s.t.Error("the two names give different flows")
	}
	s.Post("/webhooks/"+flow+"/replay", `{"startTime":"2020-01-01","endTime":"2999-01-01"}`).Want(http.StatusAccepted).Has("total", "1")
	execution := s.receiver.Next().Text("event.id")
	s.Do(http.MethodDelete, "/webhooks/"+flow, "").Want(http.StatusNoContent)
	s.tryGet("/flows/" + flow).Want(http.StatusNotFound)
	s.Do(http.MethodDelete, "/flows/"+flow, "").Want(http.StatusNotFound)
	s.Get("/flows").Has("data", "[]")
	s.Get("/executions/"+execution).Has("flowId", flow)
	s.Publish(models.OrderCompleted, "2").Has("executionIds", "[]")
}

func theSigningSecretIsShownOnCreateAndRotateOnly(s *stage) {
	created := s.Post("/flows", s.flowJSON(`"signature":"fire","signingSecret":" a&b<c>; ","signingKeyId":"mine"`)).Has("signingSecret", "a&b<c>;", "signingKeyId", "mine")
	path := "/flows/" + created.Text("id")
	s.Get(path).Has("signingSecret", "", "signingKeyId", "mine", "overlapEndsAt", "null")
	s.invalid(s.Do(http.MethodPatch, path, `{"signingSecret":"other"}`), "signingSecret", "rotated")
	s.invalid(s.Do(http.MethodPatch, path, `{"signature":"standard"}`), "signature", "Rotate")
	s.invalid(s.Post(path+"/rotate-secret", `{"overlapSeconds":-1}`), "overlapSeconds", "from 0")
	s.invalid(s.Post(path+"/rotate-secret", `{"overlap":0}`), "overlap", "Unknown")

	rotated := s.Post(path+"/rotate-secret", "").Want(http.StatusOK)
	if !strings.HasPrefix(rotated.Text("signingSecret"), "whsec_") || rotated.Text("signingKeyId") == "mine" || rotated.Text("overlapEndsAt") == "" {
		s.t.Errorf("got %s", rotated.Body)
	}
	s.Do(http.MethodPatch, path, `{"signature":"standard"}`).Want(http.StatusOK).Has("signingSecret", "")
}

func aTemplateReachesEveryPath(s *stage) {
	const body = `{"ids":["{{trigger.event.id}}","{{execution.id}}","{{queue.id}}"],"event":["{{trigger.event.type}}","{{trigger.event.createdAt}}","{{trigger.event.sourceId}}"],
		"where":["{{flow.id}}","{{flow.name}}","{{account.id}}","{{store.code}}","{{store.vendor}}","{{queue.triggerEntityId}}","{{queue.attempt}}"],
		"skus":["{{trigger.data.lines[0].sku}}","{{ trigger.data.lines.1.sku }}","{{trigger.data.lines.#.sku}}"],
		"text":"Note: {{trigger.data.note}}{{trigger.data.none}} for {{trigger.data.total}}","none":"{{trigger.data.none}}","total":"{{trigger.data.total}}"}`
	s.putSecret("x", "hidden")
	flow := s.Flow(s.receiver.URL+"/orders/{{trigger.data.orderId}}?key={{secret.x}}", `"body":`+rig.Quote(body), `"headers":{"X-Order":"{{trigger.data.orderId}}"}`)
	receipt := s.Post("/events", `{"type":"a.b","storeCode":"centro","vendor":"pizza",
		"data":{"orderId":"A/1 ?","total":71.50,"note":"\"\\\n{{secret.x}}","lines":[{"sku":"a"},{"sku":2}]}}`)
	id := receipt.Text("executionIds.0")
	got := s.receiver.Next().Has("ids", list(id, id, id), "event", list("a.b", s.Get("/events").Text("data.0.createdAt"), receipt.Text("id")),
		"where", list(flow, "Test flow", s.AccountID, "centro", "pizza", "A/1 ?", "1"), "skus", `["a",2,["a",2]]`,
		"text", "Note: \"\\\n{{secret.x}} for 71.50", "none", "null", "total", "71.50")
	if got.URI != "/orders/A%2F1%20%3F?key=hidden" || got.Header.Get("X-Order") != "A/1 ?" {
		s.t.Errorf("got %s with %v", got.URI, got.Header)
	}
	s.Await(s.Send(`{"orderId":"a\nb"}`), models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR")
}

func aTestSendStaysOutOfTheHistory(s *stage) {
	path := "/flows/" + s.flow(`"eventTypes":["order.cancelled"],"enabled":false,"retryOnFailure":true`) + "/test"
	sent := s.Post(path, "").Want(http.StatusOK).Has("test", "true", "success", "true", "response.status", "200")
	sent.Has("request.body", s.receiver.Next().Has("event.type", "order.cancelled").Body)

	s.receiver.AnswerStatus(http.StatusBadGateway)
	failed := s.Post(path, `{"eventType":"a.b","data":{"n":1.0}}`).Want(http.StatusOK).Has("success", "false", "errorCode", "HTTP_STATUS", "response.status", "502")
	s.receiver.Next().Has("data", `{"n":1.0}`)
	s.Get("/executions/"+failed.Text("executionId")).Has("test", "true", "attemptCount", "1")
	s.Get("/dead-letters").Has("data", "[]")
	s.Get("/events").Has("data", "[]")

	s.Post(path, `{"type":"c.d","data":5}`).Want(http.StatusOK)
	s.receiver.Next().Has("event.type", "c.d", "data", "5")

	s.Post(path, `{"eventId":"`+s.Publish("real.one", "7").Text("id")+`"}`).Want(http.StatusOK)
	s.receiver.Next().Has("data", "7")
}
