package steps

import (
	"encoding/json"
	"strings"
	"testing"

	"hookline/internal/condition"
	"hookline/internal/outgoing"
	"hookline/internal/problem"
	"hookline/internal/signing"
	"hookline/internal/template"
)

const executionID = "01a2a425-f8ce-7000-81ed-2526de914f04"

var testRules = Rules{
	Defaults: &outgoing.Request{Body: `"{{trigger.data}}"`, Policy: outgoing.Policy{Signature: signing.None, TimeoutSeconds: 30, RetryCount: new(2)}},
	CheckType: func(field, eventType string) error {
		if strings.HasPrefix(eventType, "webhook.") {
			return problem.Invalid(field, "%s is Hookline's own.", field)
		}
		return nil
	},
}

func parse(t *testing.T, list ...string) (parsed []Step) {
	t.Helper()
	if err := json.Unmarshal([]byte("["+strings.Join(list, ",")+"]"), &parsed); err != nil {
		t.Fatal(err)
	}
	return parsed
}

func build(list []Step) (*Plan, error) {
	tidy, err := Tidy(list, testRules)
	if err != nil {
		return nil, err
	}
	return Compile(tidy, testRules)
}

func planOf(t *testing.T, list ...string) *Plan {
	t.Helper()
	plan, err := build(parse(t, list...))
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func walkOf(plan *Plan, data string) *Walk {
	return &Walk{
		Plan: plan, Progress: plan.Start(), Event: template.Scope{ExecutionID: executionID, Data: []byte(data)},
		Input: condition.NewInput(condition.Event{Data: []byte(data)}),
	}
}

func step(id, kind string, fields ...string) string {
	return "{" + strings.Join(append([]string{member("id", id), member("type", kind)}, fields...), ",") + "}"
}

func post(id string, fields ...string) string {
	return step(id, "http", append(fields, `"url":"https://erp.test/"`)...)
}

func note(id, message string) string { return step(id, "log", member("message", message)) }

func transform(body string) string {
	return step("s", "transform", member("script", "function transform(context) {\n"+body+"\n}"))
}

func loop(id string, inner ...string) string {
	return step(id, "each", `"items":"{{trigger.data.lines}}","steps":[`+strings.Join(inner, ",")+"]")
}
