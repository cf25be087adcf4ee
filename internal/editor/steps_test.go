package editor

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hookline/internal/outgoing"
	"hookline/internal/problem"
	"hookline/internal/steps"
)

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
