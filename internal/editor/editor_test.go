package editor

import (
	"fmt"
	"maps"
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
	values := maps.Clone(f.Values)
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
	if row := press(t, f, "preview", "map.0.text", "1,5").Mapping.Rows(f.sight()).Rows[0]; !strings.Contains(row.Caution, "sent as text") {
		t.Errorf("the number 1,5 has the caution %q", row.Caution)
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
