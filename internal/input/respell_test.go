package input

import (
	"encoding/json"
	"testing"
)

type respelt struct {
	Name   string          `json:"name"`
	Count  *int            `json:"count"`
	Delays []int           `json:"delays"`
	Rate   float64         `json:"rate"`
	Codes  []string        `json:"codes" input:"code"`
	Data   json.RawMessage `json:"data"`
	Inner  *respelt        `json:"inner"`
}

func TestOnlyPlainNumbersAndCodesAreRespelt(t *testing.T) {
	for text, want := range map[string]string{
		`{"count":30.0,"delays":[1.00,2,-3.0]}`:      `{"count":30,"delays":[1,2,-3]}`,
		`{ "inner" : { "count" : 7.0 } }`:            `{ "inner" : { "count" : 7 } }`,
		`{"codes":[42,"007",9007199254740993]}`:      `{"codes":["42","007","9007199254740993"]}`,
		`{"count":1.5,"rate":2.0,"name":3,"x":4.0}`:  `{"count":1.5,"rate":2.0,"name":3,"x":4.0}`,
		`{"count":"30","rate":"2.5","name":"3"}`:     `{"count":30,"rate":2.5,"name":"3"}`,
		`{"delays":["1.0","1.000","1,5","010",""]}`:  `{"delays":[1,"1.000","1,5","010",""]}`,
		`{"data":[1.0,{"count":2.0}],"count":10.00}`: `{"data":[1.0,{"count":2.0}],"count":10}`,
	} {
		if got := Respell([]byte(text), &respelt{}); string(got) != want {
			t.Errorf("%s became %s", text, got)
		}
	}
}

func FuzzRespell(f *testing.F) {
	f.Add([]byte(`{"count":30.0,"codes":[1e3, 2],"inner":{"delays":[ 1.0 ],"data":2.0}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		if !json.Valid(text) {
			return
		}
		if got := Respell(text, &respelt{}); !json.Valid(got) {
			t.Errorf("%s became %s", text, got)
		}
	})
}
