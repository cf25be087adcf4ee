package input

import (
	"bytes"
	"encoding/json"
	"testing"
)

var cuts = []struct{ text, rest, value string }{
	{`{"type":"a.b","data":{"x":"}"}}`, `{"type":"a.b"}`, `{"x":"}"}`},
	{`{"data":71.50,"type":"a.b"}`, `{"type":"a.b"}`, `71.50`},
	{`{"a":1,"D\u0061ta":"\\","b":2}`, `{"a":1,"b":2}`, `"\\"`},
	{`{"data":null}`, `{}`, `null`},
	{`{"a":{"data":1}}`, `{"a":{"data":1}}`, ``},
	{`{"data":1,"DATA":2}`, `{"data":1,"DATA":2}`, ``},
	{`["data",1]`, `["data",1]`, ``},
}

func TestCutTakesOutOneMember(t *testing.T) {
	for _, c := range cuts {
		if rest, value := Cut([]byte(c.text), "data"); string(rest) != c.rest || string(value) != c.value {
			t.Errorf("Cut(%s) = %s, %s; want %s, %s", c.text, rest, value, c.rest, c.value)
		}
	}
}

func FuzzCutAgreesWithTheDecoder(f *testing.F) {
	for _, c := range cuts {
		f.Add([]byte(c.text))
	}
	type event struct{ Type, Data json.RawMessage }
	f.Fuzz(func(t *testing.T, text []byte) {
		compact, err := JSON(text, MaxDepth)
		var want event
		if err != nil || Unmarshal(compact, &want) != nil {
			return
		}
		rest, value := Cut(compact, "data")
		got := event{Data: value}
		if err := Unmarshal(rest, &got); err != nil || !bytes.Equal(got.Data, want.Data) || !bytes.Equal(got.Type, want.Type) {
			t.Fatalf("%s was cut into %s and %s (%v)", compact, rest, value, err)
		}
	})
}
