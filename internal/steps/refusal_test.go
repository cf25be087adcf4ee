package steps

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"hookline/internal/problem"
	"hookline/internal/signing"
)

func nested(depth int) string {
	inner := note("n", "x")
	for i := range depth {
		inner = loop(fmt.Sprint("e", i), inner)
	}
	return inner
}

func many(n int) string { return strings.Repeat(`{"type":"stop"},`, n-1) + `{"type":"stop"}` }

func TestBadStepIsRefusedWithItsPlace(t *testing.T) {
	routes := func(list string) string { return post("a", `"statusRoutes":[`+list+`]`) }
	mapping := func(list string) string { return routes(`{"statusCode":200,"responseMapping":[` + list + `]}`) }
	login := post("login", `"sensitive":true`) + ","
	for _, c := range []struct{ steps, field, phrase string }{
		{``, "steps", "at least one"},
		{many(51), "steps[50]", "50"},
		{nested(6), "steps[0]" + strings.Repeat(".steps[0]", 6), "too deep"},
		{step("a", "email"), "steps[0].type", "transform"},
		{note("a-b", "x"), "steps[0].id", "letters"},
		{post("a") + "," + loop("e", post("a")), "steps[1].steps[0].id", "steps[0]"},
		{step("a", "log", `"message":"x","url":"https://erp.test"`), "steps[0].url", "type log"},
		{step("a", "http"), "steps[0].url", "required"},
		{post("a", `"timeoutSeconds":61`), "steps[0].timeoutSeconds", "60"},
		{post("a", `"successWhen":"response.code == 1"`), "steps[0].successWhen", "response.status"},
		{post("a", `"successWhen":"steps.a.status == 200"`), "steps[0].successWhen", "does not come before"},
		{post("a", `"body":{"v":"{{steps.a}}"}`), "steps[0].body", "does not come before"},
		{post("a", `"headers":{"X-V":"{{trigger.data.v | default: steps.b.body}}"}`) + "," + post("b"), "steps[0].headers.X-V", "does not come before"},
		{post("a", `"body":{"v":"{{item}}"}`), "steps[0].body", "only inside"},
		{note("n", "x") + "," + note("m", "{{steps.n}}"), "steps[1].message", "nothing to read"},
		{note("n", "{{steps.nobody}}"), "steps[0].message", "no step"},
		{note("n", "{{secret.key}}"), "steps[0].message", "secret"},
		{step("c", "condition", `"if":"true","else":[`+note("n", " ")+`]`), "steps[0].else[0].message", "required"},
		{step("c", "condition", `"if":"response.status == 200"`), "steps[0].if", "response"},
		{step("c", "condition", `"if":"item > 1"`), "steps[0].if", "item"},
		{step("c", "condition", `"if":"steps['b'].status == 200"`) + "," + post("b"), "steps[0].if", "does not come before"},
		{step("e", "each", `"items":"lines"`), "steps[0].items", ""},
		{step("d", "delay"), "steps[0].seconds", "required"},
		{step("d", "delay", `"seconds":2592001`), "steps[0].seconds", "2"},
		{step("d", "delay", `"seconds":1,"until":"{{trigger.data.at}}"`), "steps[0].until", "together"},
		{step("d", "delay", `"until":"soon"`), "steps[0].until", ""},
		{step("e", "emit", `"eventType":"webhook.disabled","data":{}`), "steps[0].eventType", "own"},
		{step("e", "emit", `"eventType":"a.b","data":{"k":"{{secret.key}}"}`), "steps[0].data", "secret"},
		{step("s", "stop", `"outcome":"maybe"`), "steps[0].outcome", "success"},
		{transform("\nreturn context.steps.b") + "," + post("b"), "steps[0].script", "line 3"},
		{login + transform("return context.steps.login"), "steps[1].script", "sensitive"},
		{login + note("n", "{{steps.login.body}}"), "steps[1].message", "sensitive"},
		{login + step("e", "each", `"items":"{{steps.login.body}}"`), "steps[1].items", "sensitive"},
		{login + step("e", "emit", `"eventType":"a.b","data":"{{steps.login}}"`), "steps[1].data", "sensitive"},
		{login + post("a", `"successWhen":"steps.login.status == 200"`), "steps[1].successWhen", "sensitive"},
		{routes(`{}`), "steps[0].statusRoutes[0].statusCode", "required"},
		{routes(`{"statusCode":600}`), "steps[0].statusRoutes[0].statusCode", "600"},
		{routes(`{"statusCode":7}`), "steps[0].statusRoutes[0].statusCode", "7"},
		{routes(`{"statusCode":4},{"statusCode":4}`), "steps[0].statusRoutes[1].statusCode", "already"},
		{routes(`{"statusCode":4,"steps":[` + step("b", "http") + `]}`), "steps[0].statusRoutes[0].steps[0].url", "required"},
		{mapping(`{"outputField":"id"}`), "steps[0].statusRoutes[0].responseMapping[0].responsePath", "required"},
		{mapping(`{"responsePath":"id","outputField":"body"}`), "steps[0].statusRoutes[0].responseMapping[0].outputField", "already"},
		{mapping(`{"responsePath":"id","outputField":"id","type":"date"}`), "steps[0].statusRoutes[0].responseMapping[0].type", "string"},
	} {
		_, err := build(parse(t, c.steps))
		if refusal, ok := errors.AsType[*problem.Error](err); !ok || refusal.Field != c.field || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%.200s\ngave %#v, want %q at %s", c.steps, err, c.phrase, c.field)
		}
	}
}

func TestStepsAtTheLimitsAndOrdinaryScriptsAreAccepted(t *testing.T) {
	for _, list := range []string{
		many(50), nested(5),
		post("1st") + "," + note("n", "{{steps.1st.status}}"),
		post("a", `"statusRoutes":[{"statusCode":404,"steps":[`+note("n", "{{steps.a.body}}")+`]}]`),
		transform("// context.steps.later\nconst steps = [1]; return [steps.length, 'context.steps.later', context.trigger.data.steps.later]") + "," + post("later"),
		transform("const steps = context.trigger.data.steps; return steps.count") + "," + post("later"),
	} {
		if _, err := build(parse(t, list)); err != nil {
			t.Errorf("%.200s: %v", list, err)
		}
	}
}

func TestTidyChangesNeitherItsInputNorItsOwnResult(t *testing.T) {
	list := []string{`{"type":" HTTP ","url":" https://erp.test ","method":"put"}`, step("e", "emit", `"eventType":"a.b","data":"{{trigger.data}}"`), `{"type":"stop"}`}
	given := parse(t, list...)
	once, err := Tidy(given, testRules)
	if err != nil {
		t.Fatal(err)
	}
	if twice, err := Tidy(once, testRules); err != nil || !reflect.DeepEqual(Clone(once), Clone(twice)) || !reflect.DeepEqual(given, parse(t, list...)) {
		t.Errorf("%+v became %+v, then %+v (%v)", given, once, twice, err)
	}
	if s := once[0]; !strings.HasPrefix(s.ID, "http_") || s.Method != "PUT" || s.Body != "" || s.TimeoutSeconds != nil || once[1].Data != `"{{trigger.data}}"` {
		t.Errorf("the steps are %+v", once)
	}
}

func TestRequestTakesWhatItLeavesOutFromItsFlow(t *testing.T) {
	plan := planOf(t, post("plain"), step("hook", "webhook", `"url":"https://erp.test","timeoutSeconds":5,"retryOnFailure":true,"retryDelaysSeconds":[9]`))
	if r := plan.Step("plain").Request.Settings; r.Body != testRules.Defaults.Body || !reflect.DeepEqual(r.Policy, testRules.Defaults.Policy) {
		t.Errorf("the plain request is %+v", r)
	}
	if r := plan.Step("hook").Request.Settings; r.Signature != signing.Fire || r.TimeoutSeconds != 5 || fmt.Sprint(r.RetryDelays()) != "[9s]" {
		t.Errorf("the webhook is %+v", r)
	}
}
