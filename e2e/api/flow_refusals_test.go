package api

import (
	"net/http"
	"strings"

	"hookline/e2e/rig"
)

func body(template string) string { return `"body":` + rig.Quote(template) }

// refusedFlows holds fields of a flow, then the field that is refused and words of the reason.
var refusedFlows = [][]string{
	{`"name":" "`, "name", "required"},
	{`"url":null`, "url", "required"},
	{`"eventTypes":[]`, "eventTypes", "required"},
	{`"eventTypes":"order.completed"`, "eventTypes", "a list"},
	{`"eventTypes":["order*"]`, "eventTypes", "order*"},
	{`"storeCodes":[""]`, "storeCodes", "empty"},
	{`"vendors":["a",true]`, "vendors[1]", "text"},
	{`"retries":3`, "retries", "Unknown field"},
	{`"RetryCount":3`, "RetryCount", "capitals"},
	{`"auth":{"type":"bearer","tokn":"x"}`, "auth.tokn", "Unknown field"},
	{`"preset":"stripe"`, "preset", "fanfare"},
	{`"partnerId":"unknown"`, "partnerId", "no partner"},
	{`"method":"HEAD"`, "method", "POST"},
	{`"signature":"sha1"`, "signature", "standard"},
	{`"timeoutSeconds":0`, "timeoutSeconds", "1 to 60"},
	{`"timeoutSeconds":61`, "timeoutSeconds", "1 to 60"},
	{`"timeoutSeconds":1.5`, "timeoutSeconds", "whole number"},
	{`"retryCount":6`, "retryCount", "0 to 5"},
	{`"retryDelaysSeconds":[-1]`, "retryDelaysSeconds", "from 0"},
	{`"retryDelaysSeconds":[1` + strings.Repeat(",1", 20) + `]`, "retryDelaysSeconds", "20"},
	{`"maxConcurrency":1001`, "maxConcurrency", "1 to 1000"},
	{`"ratePerSecond":0`, "ratePerSecond", "from 0.001"},
	{`"autoDisable":{"afterSeconds":5}`, "autoDisable.failures", "from 1"},
	{`"batch":{"maxEvents":0}`, "batch.maxEvents", "from 1"},
	{`"enabled":"yes"`, "enabled", "true or false"},

	{`"url":"ftp://127.0.0.1/x"`, "url", "http://"},
	{`"url":"127.0.0.1/x"`, "url", "http://"},
	{`"url":"http://127.0.0.1:70000"`, "url", "port"},
	{`"url":"http://{{trigger.data.host}}/x"`, "url", "path and the query", "column 8"},
	{`"url":"http://127.0.0.1/{{secret.none}}"`, "url", "no secret named none", "column 18"},
	{`"headers":{"X-A":"x{{y"}`, "headers.X-A", "not closed", "line 1, column 2"},
	{`"headers":{"X A":"b"}`, "headers", "X A"},
	{`"headers":{"X-A":"a\r\nX-B: b"}`, "headers.X-A", "line break"},
	{`"headers":{"X-A":"a","x-a":"b"}`, "headers.x-a", "twice"},
	{`"headers":{"content-length":"1"}`, "headers", "sets itself"},

	{`"body":{"id":1}`, "body", "text"},
	{body(""), "body", "empty"},
	{body("{\n  \"a\": 1,\n}"), "body", "line 2, column 9", "trailing comma"},
	{body("{\n  \"a\": {{trigger.data}}\n}"), "body", "line 2"},
	{body("{\n  \"a\": \"{{order.id}}\"}"), "body", "line 2, column 9", "unknown root"},
	{body(`"{{flow.nmae}}"`), "body", "flow.name"},
	{body(`"{{secret.none}}"`), "body", "no secret named none", "column 2"},
	{body(`"{{secret.junk | upcase}}"`), "body", "secret", "filter"},
	{`"condition":"data.total >"`, "condition", "line 1, column 13"},
	{`"condition":"data.total = 1"`, "condition", "=="},
	{`"condition":"total > 1"`, "condition", "undeclared"},
	{`"condition":"event.typ == 'a'"`, "condition", "event.type"},
	{`"condition":"'text'"`, "condition", "true or false"},

	{`"auth":{"type":"digest"}`, "auth.type", "bearer"},
	{`"auth":{"type":"bearer"}`, "auth.token", "required"},
	{`"auth":{"token":"t"}`, "auth.token", "bearer"},
	{`"auth":{"type":"basic","username":"a:b"}`, "auth.username", "colon"},
	{`"auth":{"type":"bearer","token":"{{trigger.data.token}}"}`, "auth.token", "no values of the event"},
	{`"auth":{"type":"oauth2_client_credentials","tokenUrl":"token","clientId":"a","clientSecret":"b"}`, "auth.tokenUrl", "http://"},
	{`"tls":{"caCert":"{{secret.junk}}"}`, "tls.caCert", "PEM"},
	{`"tls":{"clientCert":"-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----"}`, "tls.clientCert", "PEM"},

	{`"method":"GET","batch":{}`, "batch", "GET"},
	{`"method":"GET","signature":"jwt"`, "signature", "GET"},
	{`"batch":{},"headers":{"X-A":"{{trigger.data.a}}"}`, "headers.X-A", "batch"},
	{`"preset":"firecom","url":"http://127.0.0.1/{{execution.id}}"`, "url", "batch"},
	{`"auth":{"type":"bearer","token":"t"},"headers":{"AUTHORIZATION":"x"}`, "headers.AUTHORIZATION", "also set by auth"},
}

func aFlowThatCannotWorkIsRefusedOnSave(s *stage) {
	s.putSecret("junk", "not PEM")
	flow := s.flow()
	before := s.Get("/flows").Body
	for _, c := range refusedFlows {
		s.invalid(s.Post("/flows", s.flowJSON(c[0])), c[1], c[2:]...)
		s.invalid(s.Do(http.MethodPatch, "/flows/"+flow, "{"+c[0]+"}"), c[1], c[2:]...)
	}
	s.invalid(s.Post("/flows", s.flowJSON(`"preset":"standard","signingSecret":"plain text"`)), "signingSecret", "whsec_")
	if after := s.Get("/flows").Body; after != before {
		s.t.Errorf("the flows became %s", after)
	}
	s.Get("/secrets").Has("data.#.name", list("junk"))
}
