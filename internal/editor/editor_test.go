package editor

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"hookline/internal/outgoing"
	"hookline/internal/problem"
	"hookline/internal/signing"
	"hookline/internal/steps"
	"hookline/internal/template"
)

const (
	wholeEvent = `{"data": "{{trigger.data}}"}`
	order      = `{"code":"A-1","createdAt":"2026-03-04T10:00:00Z","total":12.5,"lines":[{"sku":"x","quantity":2}],"fees":[{"name":"tip","quantity":1}]}`
)

var rules = steps.Rules{
	Defaults:  &outgoing.Request{Body: wholeEvent, Policy: outgoing.Policy{Signature: signing.None, TimeoutSeconds: 30}},
	CheckType: func(string, string) error { return nil },
}

func open(pairs ...string) *Form {
	values := RequestValues(&outgoing.Request{Method: "POST", Body: wholeEvent, Auth: outgoing.Auth{Type: outgoing.AuthNone}}, "")
	for pair := range slices.Chunk(pairs, 2) {
		values.Set(pair[0], pair[1])
	}
	return Open(values, wholeEvent)
}

func (f *Form) sight() *Sight { return f.See(template.Scope{Data: []byte(order)}, nil) }

// press sends the form back as its page would, with some fields changed, and presses a button.
func (f *Form) press(button string, pairs ...string) (*Form, error) {
	values := url.Values(maps.Clone(f.Values))
	maps.DeleteFunc(values, func(name string, _ []string) bool {
		return strings.HasPrefix(name, "map.") && name != "map.from" || strings.HasSuffix(name, ".comparison")
	})
	if f.Mapping != nil {
		f.Mapping.Rows(f.sight()).Any(func(r *Row) bool {
			for name, value := range map[string]string{"key": r.Key, "kind": string(r.Kind), "path": r.Path, "was": r.Path, "text": r.Text, "or": r.Or, "as": r.As} {
				values.Set(r.Name+"."+name, value)
			}
			return false
		})
	}
	for _, c := range f.Conditions {
		for i, row := range c.Rows.Rows {
			maps.Copy(values, url.Values{c.RowName(i) + "path": {row.Path}, c.RowName(i) + "comparison": {row.Comparison}, c.RowName(i) + "value": {row.Value}})
		}
	}
	for pair := range slices.Chunk(pairs, 2) {
		values.Set(pair[0], pair[1])
	}
	next := Open(values, wholeEvent)
	return next, next.Do(button, next.sight)
}

func press(t *testing.T, f *Form, button string, pairs ...string) *Form {
	t.Helper()
	next, err := f.press(button, pairs...)
	if err != nil {
		t.Fatalf("%s: %v", button, err)
	}
	return next
}

func wantBody(t *testing.T, f *Form, want string) {
	t.Helper()
	if got := strings.Join(strings.Fields(f.Get(f.Prefix()+"body")), " "); got != want {
		t.Errorf("the body is\n%s\nwant\n%s", got, want)
	}
}

func outline(list []steps.Step) string {
	var parts []string
	for i := range list {
		part := list[i].ID
		for _, own := range list[i].Lists() {
			part += "(" + outline(*own.Steps) + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

const branching = `[{"id":"a","type":"log","message":"m"},{"id":"if","type":"condition","if":"true","then":[{"id":"b","type":"transform","script":"s"},
	{"id":"c","type":"log","message":"{{steps.b.x}} {{steps.bb.x}}"}]},{"id":"d","type":"stop"}]`

func TestButtonsRearrangeSteps(t *testing.T) {
	for buttons, want := range map[string]string{
		"step.move a down":                  "if(a b c)() d",
		"step.move a up":                    "a if(b c)() d",
		"step.move c down":                  "a if(b)(c) d",
		"step.move c down,step.move c down": "a if(b)() c d",
		"step.move d up":                    "a if(b c)(d)",
		"step.move b up":                    "a b if(c)() d",
		"step.move if down":                 "a d if(b c)()",
		"step.move a /0/2":                  "if(b c)() a d",
		"step.move a /0/1":                  "a if(b c)() d",
		"step.move d if/0/1":                "a if(b d c)()",
		"step.move if if/1/0":               "a if(b c)() d",
		"step.move a nowhere/0/0":           "a if(b c)() d",
		"step.remove if":                    "a d",
		"step.remove if,step.undo":          "a if(b c)() d",
		"step.remove gone":                  "a if(b c)() d",
		"step.insert /0/9 log":              "a if(b c)() d",
		"step.insert /0/0 unknown":          "a if(b c)() d",
	} {
		f := open("steps", branching)
		for button := range strings.SplitSeq(buttons, ",") {
			f = press(t, f, button)
		}
		if got := outline(press(t, f, "preview").Steps); got != want {
			t.Errorf("%s: got %s, want %s", buttons, got, want)
		}
	}
}

func TestCopiedStepsReadEachOtherAndNotTheOriginals(t *testing.T) {
	f := press(t, open("steps", branching), "step.copy if")
	copied := f.Steps[2].Then
	if want := "{{steps." + copied[0].ID + ".x}} {{steps.bb.x}}"; copied[0].ID == "b" || copied[1].Message != want || f.Steps[1].Then[1].Message != "{{steps.b.x}} {{steps.bb.x}}" {
		t.Errorf("got %s", f.Get("steps"))
	}
}

func TestNoSequenceOfButtonsLosesOrDoublesAStep(t *testing.T) {
	for seed := range uint64(60) {
		random, f := rand.New(rand.NewPCG(seed, 0)), open("steps", branching)
		for range 60 {
			before, all := slices.Collect(steps.All(f.Steps)), slots(f.Steps, Slot{})
			slot, kind, id := all[random.IntN(len(all))].String(), steps.Kinds()[random.IntN(len(steps.Kinds()))], "none"
			inside := 0
			if len(before) > 0 {
				s := before[random.IntN(len(before))]
				id, inside = s.ID, len(slices.Collect(steps.All([]steps.Step{*s.Step})))
			}
			choices := []struct {
				button string
				more   int
			}{
				{"step.insert " + slot + " " + kind.Type, 1}, {"step.copy " + id, inside}, {"step.remove " + id, -inside}, {"step.add " + slot, 0},
				{"step.move " + id + " up", 0}, {"step.move " + id + " down", 0}, {"step.move " + id + " " + slot, 0}, {"step.open " + id, 0}, {"route.add", 0},
			}
			choice := choices[random.IntN(len(choices))]
			next, err := f.press(choice.button)
			if f = next; (err != nil) != (len(before)+choice.more > steps.MaxSteps) {
				t.Fatalf("seed %d: %s with %d steps: %v", seed, choice.button, len(before), err)
			} else if err != nil {
				continue
			}
			ids := map[string]bool{}
			for s := range steps.All(f.Steps) {
				ids[s.ID] = true
			}
			if len(ids) != len(before)+choice.more || len(ids) != len(slices.Collect(steps.All(f.Steps))) {
				t.Fatalf("seed %d: %s took %d steps to %s", seed, choice.button, len(before), outline(f.Steps))
			}
		}
	}
}

const everySetting = `[
	{"id":"a","type":"http","name":"A","url":"https://a.example/{{trigger.data.code}}","method":"PUT","headers":{"X-A":"1"},"body":"<a>\r\n</a>","bodyFormat":"xml",
		"auth":{"type":"oauth2_client_credentials","tokenUrl":"https://t.example","clientId":"i","clientSecret":"s","params":{"a":"b"}},"tls":{"caCert":"{{secret.ca}}"},
		"successWhen":"response.status < 400","signature":"fire","timeoutSeconds":5,"retryOnFailure":false,"retryDelaysSeconds":[0,90],"retryClientErrors":true,
		"statusRoutes":[{"statusCode":0},{"statusCode":40,"label":"L"},{"statusCode":200,"responseMapping":[{"responsePath":"a.b","outputField":"c","type":"number"}]}]},
	{"id":"b","type":"webhook","url":"https://b.example","body":"{ \"a\" : 1.50 }","retryCount":0,"sensitive":true},
	{"id":"c","type":"condition","if":"data.total > 1"}, {"id":"d","type":"each","items":"{{trigger.data.lines}}","steps":[{"id":"e","type":"log","message":"a\nb"}]},
	{"id":"f","type":"transform","script":"\nfunction transform() {}"}, {"id":"g","type":"delay","seconds":0}, {"id":"h","type":"delay","until":"{{trigger.data.at}}"},
	{"id":"i","type":"emit","eventType":"a.b","data":"{\"a\":[1, 2]}","storeCode":"s"}, {"id":"j","type":"stop","outcome":"fail","message":"m"}]`

func tidy(t *testing.T, text string) string {
	t.Helper()
	var list []steps.Step
	if err := json.Unmarshal([]byte(text), &list); err != nil {
		t.Fatal(err)
	}
	list, err := steps.Tidy(list, rules)
	if err != nil {
		t.Fatal(err)
	}
	return EncodeSteps(list)
}

func TestOpeningEveryStepChangesNone(t *testing.T) {
	saved := tidy(t, everySetting)
	f, kinds := open("steps", saved), map[string]bool{}
	for s := range steps.All(steps.Clone(f.Steps)) {
		f, kinds[s.Type] = press(t, press(t, f, "step.open "+s.ID), "preview"), true
	}
	if got := tidy(t, f.Get("steps")); got != saved || len(kinds) != len(steps.Kinds()) {
		t.Errorf("%d kinds of step went from\n%s\nto\n%s", len(kinds), saved, got)
	}
}

func TestStepThatCannotBeReadStaysOpenWithWhatWasTyped(t *testing.T) {
	f, err := press(t, open("steps", everySetting), "step.open g").press("step.open a", "step.seconds", "soon")
	if refusal := problem.As(err); refusal == nil || refusal.Field != "step.seconds" || f.OpenID() != "g" || f.Get("step.seconds") != "soon" {
		t.Errorf("got %v with step %s open", err, f.OpenID())
	}
	if f = press(t, f, "step.remove g"); f.Find("g") != nil || f.Err != nil {
		t.Errorf("it could not be removed: %v", f.Err)
	}
}

func TestEveryKindHasAStandInThatCompiles(t *testing.T) {
	for _, k := range steps.Kinds() {
		list := []steps.Step{{ID: "a", Type: k.Type}}
		if k.Sends() {
			list[0].StatusRoutes = []steps.Route{{}, {StatusCode: new(999)}, {StatusCode: new(404)}, {StatusCode: new(404)}}
		}
		if StandIn(list, "a"); k.Sends() {
			list[0].URL = "https://a.example"
		}
		list, err := steps.Tidy(list, rules)
		if err == nil {
			_, err = steps.Compile(list, rules)
		}
		if err != nil {
			t.Errorf("%s: %v", k.Type, err)
		}
	}
}

func TestAddingAStepKeepsTheRequestAndCancelTakesItBack(t *testing.T) {
	for _, body := range []string{wholeEvent, `{"a": 1}`} {
		lone := open("url", "https://a.example", "method", "PUT", "headers", "X-A: 1", "auth.type", "bearer", "auth.token", "t", "body", body)
		f := press(t, lone, "step.add")
		if s := f.Steps[0]; s.ID != steps.LoneID || s.Auth.Token != "t" || s.Request(rules.Defaults).Body != body || f.Adding.String() != "/0/1" {
			t.Errorf("got %s", f.Get("steps"))
		}
		f = press(t, f, "step.cancel")
		for name := range RequestValues(&outgoing.Request{}, "") {
			if f.Steps != nil || f.Get(name) != lone.Get(name) {
				t.Errorf("%s went from %q to %q", name, lone.Get(name), f.Get(name))
			}
		}
	}
}

func TestMapperButtonsWriteAnOrdinaryTemplate(t *testing.T) {
	f := press(t, press(t, open(), "preview", "sends", "json"), "map.example", "map.example", `{"totalCents": 100, "rows": [{"sku": "A"}]}`)
	const total = `"totalCents": "{{trigger.data.total | times: 100 | round}}"`
	wantBody(t, f, `{ `+total+`, "rows": { "$each": "{{trigger.data.lines}}", "$item": { "sku": "{{item.sku}}" } } }`)
	f = press(t, press(t, f, "map.add map.1.0", "map.1.0.new", "qty"), "map.remove map.1.0.0")
	wantBody(t, f, `{ `+total+`, "rows": { "$each": "{{trigger.data.lines}}", "$item": { "qty": "{{item.quantity}}" } } }`)
	f = press(t, press(t, f, "map.remove map.1"), "preview", "map.0.path", "trigger.data.lines[0].quantity", "map.0.as", "sum", "map.0.or", "trigger.data.total")
	wantBody(t, press(t, f, "preview"), `{ "totalCents": "{{trigger.data.lines.#.quantity | default: trigger.data.total | sum}}" }`)

	// What is typed into the text wins over the rows, and keeps its layout.
	if f = press(t, press(t, f, "preview", "body", `{ "a":1 }`, "map.0.key", "lost"), "preview"); f.Get("body") != `{ "a":1 }` {
		t.Errorf("the body is %s", f.Get("body"))
	}
	for _, example := range []string{"", "total: 12", strings.Repeat(`{"a":`, 20) + "1" + strings.Repeat("}", 20)} {
		if refused, err := f.press("map.example", "map.example", example); problem.As(err) == nil || refused.Get("body") != f.Get("body") {
			t.Errorf("the example %q gave %v and the body %s", example, err, refused.Get("body"))
		}
	}
}

func TestLookingAtAnotherFormatLosesNoBody(t *testing.T) {
	f := press(t, press(t, open("body", `{"a": 1}`), "preview", "sends", "xml", "map.0.text", "2"), "preview", "body", "<mine/>")
	for _, turn := range [][3]string{
		{"event", "json", wholeEvent}, {"none", "none", wholeEvent}, {"form", "form", `{ "a": 2 }`}, {"text", "text", "{{trigger.event.type}}"}, {"xml", "xml", "<mine/>"}, {"json", "json", `{ "a": 2 }`},
	} {
		if f = press(t, f, "preview", "sends", turn[0]); f.Get("bodyFormat") != turn[1] || f.Get("sends") != turn[0] {
			t.Errorf("%s gave the format %s and the choice %s", turn[0], f.Get("bodyFormat"), f.Get("sends"))
		}
		wantBody(t, f, turn[2])
	}
}

func TestConditionRowsAndTextAgree(t *testing.T) {
	f := press(t, press(t, open(), "row.add condition"), "preview", "condition.0.path", "trigger.data.total", "condition.0.comparison", "over", "condition.0.value", "1,5")
	if refusal := problem.As(f.Err); refusal == nil || !strings.Contains(refusal.Message, "needs a number") || len(f.Conditions["condition"].Rows.Rows) != 1 {
		t.Fatalf("a half-done row gave %v", f.Err)
	}
	f = press(t, f, "row.add condition", "condition.0.value", "100")
	if rows := open("condition", f.Get("condition")).Conditions["condition"].Rows.Rows; f.Err != nil || fmt.Sprint(rows) != "[{trigger.data.total over 100}]" {
		t.Errorf("%s opens as %v: %v", f.Get("condition"), rows, f.Err)
	}
	if typed := press(t, f, "preview", "condition", "size(data) > 1"); !typed.Conditions["condition"].Typed || typed.Get("condition") != "size(data) > 1" {
		t.Errorf("a typed condition became %s", typed.Get("condition"))
	}
	if f = press(t, f, "row.remove condition 0"); f.Get("condition") != "" {
		t.Errorf("no rows gave %s", f.Get("condition"))
	}
}

func TestCurlCredentialsBecomeSecrets(t *testing.T) {
	for _, c := range []struct{ command, field, want, secrets string }{
		{`curl https://erp.test/s -H 'Authorization: Bearer S3CRET'`, "auth.token", "{{secret.erp_test_token_2}}", "map[erp_test_token_2:S3CRET]"},
		{`curl https://erp.test/s -H 'Authorization: Token S3CRET'`, "headers", "Authorization: Token {{secret.erp_test_authorization}}", "map[erp_test_authorization:S3CRET]"},
		{`curl https://erp.test/s -H 'X-Api-Key: S3CRET'`, "auth.value", "{{secret.erp_test_x_api_key}}", "map[erp_test_x_api_key:S3CRET]"},
		{`curl https://erp.test/s -u till:S3CRET`, "auth.password", "{{secret.erp_test_password}}", "map[erp_test_password:S3CRET]"},
		{`curl https://erp.test/s -u S3CRET:`, "auth.username", "{{secret.erp_test_key}}", "map[erp_test_key:S3CRET]"},
		{`curl 'https://erp.test/s?a=1&api_key=S3CRET%2B'`, "url", "https://erp.test/s?a=1&api_key={{secret.erp_test_api_key}}", "map[erp_test_api_key:S3CRET+]"},
		{`curl https://erp.test/s -d password=S3CRET`, "body", "{\n  \"password\": \"{{secret.erp_test_password}}\"\n}", "map[erp_test_password:S3CRET]"},
		{`curl https://erp.test/s --json '{"apiKey":"S3CRET","total":3}'`, "body",
			"{\n  \"apiKey\": \"{{secret.erp_test_apikey}}\",\n  \"total\": \"{{trigger.data.total}}\"\n}", "map[erp_test_apikey:S3CRET]"},
		{`curl https://hooks.slack.com/services/S3CRET --json {}`, "url", "{{secret.hooks_slack_com_url}}", "map[hooks_slack_com_url:https://hooks.slack.com/services/S3CRET]"},
		{`curl https://erp.test/s -H 'Authorization: Bearer YOUR_TOKEN'`, "auth.token", "YOUR_TOKEN", "map[]"},
	} {
		f, stored := open("curl", c.command), map[string]string{}
		err := f.ImportCurl(f.sight(), []string{"erp_test_token"}, func(name, value string) error { stored[name] = value; return nil })
		if err != nil || f.Get(c.field) != c.want || fmt.Sprint(stored) != c.secrets || strings.Contains(f.Encode(), "S3CRET") {
			t.Errorf("%s: %s is %q with the secrets %v: %v", c.command, c.field, f.Get(c.field), stored, err)
		}
	}
}

func TestEveryRecipeAsksItsQuestions(t *testing.T) {
	for _, r := range Recipes() {
		values := open().Values
		r.Fill(values, []byte(order))
		values.Del("sends.was")
		if f := Open(values, wholeEvent); f.Err != nil {
			t.Errorf("%s: %v", r.Title, f.Err)
		} else if len(r.Questions) > 0 {
			asked := f.Mapping.Rows(f.sight()).Questions()
			if len(asked) != len(r.Questions) || !strings.Contains(asked[len(asked)-1].Result, "12.50") {
				t.Errorf("%s asks %d questions of %s", r.Title, len(asked), f.Get("body"))
			}
		}
	}
}

func TestAddressesThatAreCredentialsBecomeSecrets(t *testing.T) {
	for _, c := range []struct {
		recipe, typed, want string
		secret              bool
	}{
		{"", "https://erp.test/hook", "https://erp.test/hook", false},
		{"", " https://hooks.slack.com/services/T/B/x", "https://hooks.slack.com/services/T/B/x", true},
		{"teams", "https://anything.test/x", "https://anything.test/x", true},
		{"telegram", "123:AA-b_c", "https://api.telegram.org/bot123:AA-b_c/sendMessage", true},
		{"slack", "{{secret.channel}}", "{{secret.channel}}", false},
		{"slack", "not an address", "not an address", false},
	} {
		if got, secret := FindRecipe(c.recipe).URL(c.typed); got != c.want || secret != c.secret {
			t.Errorf("%q in %q gave %q, secret %v", c.typed, c.recipe, got, secret)
		}
	}
}
