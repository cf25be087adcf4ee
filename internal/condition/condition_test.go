package condition

import (
	"strings"
	"testing"
	"time"

	"hookline/internal/samples"
)

func testInput() *Input {
	return NewInput(Event{
		ID: "ev", Type: "order.completed", CreatedAt: time.Date(2026, 4, 3, 14, 30, 0, 0, time.UTC), StoreCode: "centro", Channel: "app",
		Data: []byte(`{"id":50755254975729665,"big":18446744073709551615,"total":10.50,"count":7,"name":"São João","none":null,` +
			`"lines":[{"sku":"a","price":2.5,"quantity":2},{"sku":"b","price":3,"quantity":1}],` +
			`"many":[` + strings.Repeat("1,", 999) + `1],"long":"` + strings.Repeat("a", 20_000) + `"}`),
	})
}

func TestConditionsMeanWhatAUserExpects(t *testing.T) {
	in := testInput()
	for src, want := range map[string]bool{
		`data.id == 50755254975729665`:                                                           true,
		`trigger.data.count == data.count && trigger.event.type == event.type`:                   true,
		`data.lines.exists(item, item.sku == "b") && data.lines.all(trigger, trigger.price > 0)`: true,
		`data.id == 50755254975729664`:                                                           false,
		`data.id + 1 == 50755254975729666`:                                                       true,
		`string(data.big) == "18446744073709551615"`:                                             true,
		`data.total > 10 && data.count < 7.5 && data.count == 7.0`:                               true,
		`data.total * 2 > 10.5`:                                                                  true,
		`data.total * 2 == 21.0 && 1 + data.total == 11.5 && data.count - 0.5 == 6.5`:            true,
		`data.count / 2 == 3.5 && data.count % 2 == 1 && data.total % 2 == 0.5`:                  true,
		`data.total / size(data.lines) > 5`:                                                      true,
		`data.lines.exists(l, l.price * l.quantity == 5)`:                                        true,
		`data.lines.map(l, l.sku + "!") == ["a!", "b!"]`:                                         true,
		`data.many.filter(n, n == 1).size() == 1000`:                                             true,
		`data.name.replace("o", "0") + "aa".replace("a", "b", 1) == "Sã0 J0ã0ba"`:                true,
		`data.lines.map(l, l.sku).join("+") + ["c", "d"].join() == "a+bcd"`:                      true,
		`data.name.lowerAscii().startsWith("são")`:                                               true,
		`has(data.coupon) && data.coupon == "x"`:                                                 false,
		`data.?coupon.code.orValue("") == "" && data.none == null`:                               true,
		`event.type.matches("^order") && event.id == "ev" && event["channel"] in ["app"]`:        true,
		`has(event.storeCode) && !has(event.vendor) && event.vendor == ""`:                       true,
		`event.createdAt + duration("1h") == timestamp("2026-04-03T15:30:00Z")`:                  true,
		`event.createdAt.getHours("-03:00") == 11`:                                               true,
	} {
		c, err := Compile(src)
		if err != nil {
			t.Errorf("%s: %v", src, err)
		} else if got, err := c.Eval(in); err != nil || got != want {
			t.Errorf("%s: got %v, %v", src, got, err)
		}
	}
}

func TestABadConditionIsRefusedOnSave(t *testing.T) {
	for src, words := range map[string]string{
		``:                                      "ends too soon",
		`data.total >`:                          "ends too soon",
		"true &&\n  total > 1":                  "line 2, column 3: undeclared reference to 'total'; a condition reads",
		`data.total = 1`:                        "column 12: compare with ==",
		`data.name == “a”`:                      "curly quotes",
		`event.kind == "a"`:                     "there is no event.kind",
		`event.type == 1`:                       "the types do not fit '=='",
		`event.type`:                            "true or false",
		`1 + 1`:                                 "true or false",
		`data.total * 2`:                        "true or false",
		`data.name.matches("(")`:                "line 1",
		strings.Repeat("(", 200):                "line 1",
		strings.Repeat(" ", MaxSource) + "true": "limit of 4096",
	} {
		if _, err := Compile(src); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%.40s: got %v, want %q", src, err, words)
		}
	}
}

func TestAFaultAtRunTimeIsAnErrorInPlainWords(t *testing.T) {
	for src, words := range map[string]string{
		`data.coupon == "x"`:  `no field "coupon"`,
		`data.name > 1`:       "type that does not fit",
		`data.none * 2 > 1`:   "type that does not fit",
		`data.count / 0 == 1`: "division by zero",
		`data.total`:          "true or false",
		`data.many.all(a, data.many.all(b, data.many.all(c, a + b + c > 0)))`: "limit of 100000 steps",
		`data.many.map(a, data.long + data.long).size() > 0`:                  "limit of 100000 steps",
		`data.many.map(a, data.long).join() == ""`:                            "limit",
		`[data.name]` + strings.Repeat(`.map(a, a + a)`, 24) + `.size() > 0`:  "limit",
		`[data.many]` + strings.Repeat(`.map(a, a + a)`, 24) + `.size() > 0`:  "limit",
		`[1]` + strings.Repeat(`.map(a, [a, a])`, 24) + `.all(a, a == a)`:     "limit",
		`data.long.replace("a", data.long) == ""`:                             "limit",
	} {
		c, err := Compile(src)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := c.Eval(testInput()); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v, want %q", src, err, words)
		}
	}
}

func TestTheLargestEventsAreWithinTheLimits(t *testing.T) {
	for src, data := range map[string]string{
		`data.startsWith("a")`:             `"` + strings.Repeat("a", 900_000) + `"`,
		`size(data) > 1 && data[0] == 1`:   "[" + strings.Repeat("1,", 500_000) + "1]",
		`has(data.a) && size(data.a) == 1`: strings.Repeat(`{"a":`, 128) + "1" + strings.Repeat("}", 128),
		`data.lines.filter(l, l.sku == "a" && size(data.lines) > 1).size() == 2000`: `{"lines":[` + strings.Repeat(`{"sku":"a","price":1.5},`, 2000) + `{"sku":"b"}]}`,
	} {
		c, _ := Compile(src)
		if got, err := c.Eval(NewInput(Event{Data: []byte(data)})); err != nil || !got {
			t.Errorf("%s: got %v, %v", src, got, err)
		}
	}
}

func BenchmarkEval(b *testing.B) {
	c, _ := Compile(`data.payments.total * 2 > 10.5 && event.storeCode != "north"`)
	event := Event{Data: samples.For("order.completed")}
	for b.Loop() {
		_, _ = c.Eval(NewInput(event))
	}
}
