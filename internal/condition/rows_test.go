package condition

import (
	"flag"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"hookline/internal/template"
)

var everywhere = Place{Steps: true, Item: true, Response: true}

func TestRowsCompareAsAPersonMeansAndNeverFailOnAMissingField(t *testing.T) {
	in := NewInput(Event{Type: "order.cancelled", StoreCode: "centro", Data: []byte(
		`{"total":"388.00","pay":{"total":71.50},"note":"Nut ALLERGY","none":null,"paid":true,"code":"007","l":[{"unit price":2}],"in":[]}`)})
	at := &Moment{Steps: map[string][]byte{"find": []byte(`{"status":404}`)}, Item: []byte(`{"qty":2}`), Index: 1}
	for row, want := range map[Row]bool{
		{"trigger.data.total", "over", "100"}:           true,
		{"trigger.data.pay.total", "over", "100"}:       false,
		{"trigger.data.pay.total", "most", "71.5"}:      true,
		{"trigger.data.pay.total", "is", "71.5"}:        true,
		{"trigger.data.absent.total", "under", "100"}:   false,
		{"trigger.data.none.total", "least", "-1"}:      false,
		{"trigger.data.none", "under", "100"}:           false,
		{"trigger.data.l[0]['unit price']", "is", "2"}:  true,
		{"trigger.data.l[3].sku", "not", "a"}:           true,
		{"trigger.data.note", "contains", "Allergy"}:    true,
		{"trigger.data.absent", "lacks", "x"}:           true,
		{"trigger.data.note", "starts", "Nut"}:          true,
		{"trigger.data.paid", "is", "true"}:             true,
		{"trigger.data.code", "is", "007"}:              true,
		{"trigger.data.in", "empty", ""}:                true,
		{"trigger.data.paid", "filled", ""}:             true,
		{"trigger.event.type", "is", "order.cancelled"}: true,
		{"store.code", "not", "centro"}:                 false,
		{"steps.find.status", "is", "404"}:              true,
		{"steps.skipped.body.id", "filled", ""}:         false,
		{"item.qty", "least", "2"}:                      true,
		{"index", "over", "0"}:                          true,
	} {
		src, err := Rows{Rows: []Row{row}}.Expression()
		if err != nil {
			t.Fatalf("%v: %v", row, err)
		}
		c, err := everywhere.Compile(src)
		if err != nil {
			t.Fatalf("%s: %v", src, err)
		}
		if got, err := c.EvalAt(in, at); got != want || err != nil {
			t.Errorf("%s gives %v, %v", src, got, err)
		}
		if back, ok := ParseRows(src); !ok || back.Rows[0] != row {
			t.Errorf("%s reads back as %v", src, back)
		}
	}
}

func TestAnyRowsCompileAndReadBack(t *testing.T) {
	if f := flag.Lookup("rapid.seed"); f.Value.String() == f.DefValue {
		_ = f.Value.Set("20261223")
	}
	rapid.Check(t, func(t *rapid.T) {
		var rows Rows
		for range rapid.IntRange(1, 3).Draw(t, "rows") {
			c := rapid.SampledFrom(comparisons).Draw(t, "comparison")
			row := Row{Path: "trigger.data" + template.Member(rapid.StringMatching(`[a-zé][a-z."'\\ ?\]]{0,5}`).Draw(t, "key")), Comparison: c.Name}
			if c.numeric {
				row.Value = rapid.StringMatching(`-?[1-9]\d{0,5}(\.\d{1,2})?`).Draw(t, "number")
			} else if !c.Alone {
				row.Value = rapid.OneOf(rapid.String(), rapid.StringMatching(`[%\[1\]s "&|\n\\]{0,8}`)).Draw(t, "text")
			}
			rows.Rows = append(rows.Rows, row)
		}
		rows.Any = len(rows.Rows) > 1 && rapid.Bool().Draw(t, "any")
		src, _ := rows.Expression()
		back, ok := ParseRows(src)
		if _, err := Compile(src); err != nil || !ok || !reflect.DeepEqual(back, rows) {
			t.Fatalf("%s reads back as %v; %v", src, back, err)
		}
	})
}

func TestTypedConditionsAreNoRows(t *testing.T) {
	for _, src := range []string{`data.total > 100`, "data.?a.orValue(null) in [\"a\"] &&\ntrue", `dyn(x) in ["a"]`} {
		if rows, ok := ParseRows(src); ok {
			t.Errorf("%s reads as %v", src, rows)
		}
	}
}

func TestReadsNameTheStepsInEverySpelling(t *testing.T) {
	c, err := everywhere.Compile(`has(steps.a.body) && steps["b"].status == steps.?c.orValue(1) && [1].all(steps, steps > 0) && size(steps) > 0`)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, r := range c.Reads() {
		got = append(got, r.Step+"."+r.Member)
	}
	if !slices.Equal(got, []string{"a.body", "b.status", "c.", "."}) {
		t.Errorf("got %q", got)
	}
	for src, words := range map[string]string{`steps.a == 1`: "undeclared", `trigger.total > 1`: "under trigger.data", `response.code == 200`: "response.status"} {
		if _, err := (Place{Response: true}).Compile(src); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v", src, err)
		}
	}
}
