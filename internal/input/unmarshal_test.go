package input

import (
	"encoding/json"
	"testing"
)

type optional[T any] struct{ value T }

func (o *optional[T]) UnmarshalJSON(raw []byte) error { return json.Unmarshal(raw, &o.value) }

type named struct {
	Name string `json:"name"`
}

type request struct {
	named
	Timeout *int              `json:"timeoutSeconds"`
	Enabled bool              `json:"enabled"`
	Headers map[string]string `json:"headers"`
	Auth    *named            `json:"auth"`
	Batch   optional[named]   `json:"batch"`
	Delays  optional[[]int]   `json:"delays"`
	Data    json.RawMessage   `json:"data"`
	Events  []struct {
		OrderID Text `json:"orderId"`
	} `json:"events"`
}

func TestUnmarshalNamesTheFieldOfAWrongType(t *testing.T) {
	for _, c := range []struct{ text, field, words string }{
		{`{"timeoutSeconds":"30"}`, "timeoutSeconds", "timeoutSeconds must be a whole number, not text"},
		{`{"timeoutSeconds":1.5}`, "timeoutSeconds", "a whole number, not 1.5"},
		{`{"timeoutSeconds":99999999999999999999}`, "timeoutSeconds", "out of range"},
		{`{"data":[1],"name":true}`, "name", "must be text, not true"},
		{`{"enabled":1}`, "enabled", "true or false, not a number"},
		{`{"auth":[]}`, "auth", "an object, not a list"},
		{`{"auth":{"name":{}}}`, "auth.name", "text, not an object"},
		{`{"headers":{"X-A":1}}`, "headers.X-A", "text, not a number"},
		{`{"events":{}}`, "events", "a list, not an object"},
		{`{"events":[{},{"orderId":[]}]}`, "events[1].orderId", "text or a number, not a list"},
		{`{"batch":{"name":2}}`, "batch.name", "text, not a number"},
		{`{"delays":[1,"2"]}`, "delays", "Each item of delays must be a whole number"},
		{`[]`, "", "a JSON object, not a list"},
		{`null`, "", "a JSON object, not null"},
	} {
		for _, unmarshal := range []func([]byte, any) error{Unmarshal, UnmarshalStrict} {
			if got := refused(t, unmarshal([]byte(c.text), &request{}), 400, c.words).Field; got != c.field {
				t.Errorf("%s: field %q", c.text, got)
			}
		}
	}
}

func TestOnlyStrictRefusesAnUnknownField(t *testing.T) {
	for text, field := range map[string]string{
		`{"name":"a","retries":1}`:                "retries",
		`{"data":{"x":1},"auth":{"nick":"a"}}`:    "auth.nick",
		`{"headers":{"x":""},"events":[{"x":1}]}`: "events[0].x",
	} {
		if err := Unmarshal([]byte(text), &request{}); err != nil {
			t.Error(err)
		}
		if got := refused(t, UnmarshalStrict([]byte(text), &request{}), 400, field).Field; got != field {
			t.Errorf("%s: field %q", text, got)
		}
	}
}

func TestTextTakesAStringOrANumberAsWritten(t *testing.T) {
	for raw, want := range map[string]Text{`" A-1\u00a0"`: "A-1", `9007199254740993`: "9007199254740993", `1.50`: "1.50", `null`: ""} {
		var got struct{ ID Text }
		if err := Unmarshal([]byte(`{"id":`+raw+`}`), &got); err != nil || got.ID != want {
			t.Errorf("%s: got %q, %v", raw, got.ID, err)
		}
	}
}
