package harness

import (
	"fmt"
	"net/http"
	"time"

	"github.com/tidwall/gjson"
	"github.com/valyala/fasthttp"
)

// requestTimeout is longer than the server's own bound on a request.
const requestTimeout = 40 * time.Second

// A request is never repeated unseen, since that would hide a refusal or publish twice.
var client = &fasthttp.Client{MaxConnsPerHost: 4096, MaxIdemponentCallAttempts: 1, MaxIdleConnDuration: 30 * time.Second}

// Account calls one server's API as one account.
type Account struct {
	URL, ID, Key string

	r *Run
}

// Answer is what a request got.
type Answer struct {
	Status     int
	RetryAfter string
	Body       []byte
}

// NewAccount adds an account with the command line.
func (s *Site) NewAccount(server *Process) Account {
	created := gjson.ParseBytes(s.Output("", "account", "create", "Corner Kitchen", "--json"))
	return Account{URL: server.URL, ID: created.Get("accountId").Str, Key: created.Get("apiKey").Str, r: s.r}
}

// Via returns the same account on another server.
func (a Account) Via(server *Process) Account {
	a.URL, a.r = server.URL, server.r
	return a
}

// Do sends a request to a path under /api/v1. Any goroutine may call it.
func (a Account) Do(method, path string, body []byte) (Answer, error) {
	request, response := fasthttp.AcquireRequest(), fasthttp.AcquireResponse()
	defer fasthttp.ReleaseRequest(request)
	defer fasthttp.ReleaseResponse(response)
	request.SetRequestURI(a.URL + "/api/v1" + path)
	request.Header.SetMethod(method)
	request.Header.SetContentType("application/json")
	request.Header.Set("Authorization", "Bearer "+a.Key)
	request.SetBodyRaw(body)
	if err := client.DoTimeout(request, response, requestTimeout); err != nil {
		return Answer{}, fmt.Errorf("%s %s: %w", method, path, err)
	}
	return Answer{
		Status: response.StatusCode(), RetryAfter: string(response.Header.Peek("Retry-After")), Body: append([]byte(nil), response.Body()...),
	}, nil
}

// Try is Do for a request that should succeed.
func (a Account) Try(method, path string, body []byte) ([]byte, error) {
	answer, err := a.Do(method, path, body)
	if err == nil && answer.Status >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s answered %d: %.300s", method, path, answer.Status, answer.Body)
	}
	return answer.Body, err
}

// Call sends a request that must succeed, and returns its answer.
func (a Account) Call(method, path, body string) gjson.Result {
	answer, err := a.Try(method, path, []byte(body))
	a.r.Must(err)
	return gjson.ParseBytes(answer)
}

// Get reads a path.
func (a Account) Get(path string) gjson.Result { return a.Call(http.MethodGet, path, "") }

// Flow makes a signed flow and returns its id. fields is more of its JSON, or empty.
func (a Account) Flow(eventType, url, fields string) string {
	return a.Call(http.MethodPost, "/flows", string(FlowJSON(eventType, url, fields))).Get("id").Str
}

// FlowJSON is the request that Flow sends.
func FlowJSON(eventType, url, fields string) []byte {
	if fields != "" {
		fields = "," + fields
	}
	return fmt.Appendf(nil, `{"name":"Sends %s","eventTypes":["%[1]s"],"url":"%s","signature":"fire"%s}`, eventType, url, fields)
}

// ReplayAll starts a bulk replay of every stored event on a flow, and returns the path of its progress.
func (a Account) ReplayAll(flowID string) string {
	window := fmt.Sprintf(`{"startTime":"2020-01-01","endTime":%q}`, time.Now().Add(time.Second).Format(time.RFC3339))
	return "/replays/" + a.Call(http.MethodPost, "/flows/"+flowID+"/replay", window).Get("id").Str
}
