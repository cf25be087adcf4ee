package template

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"hookline/internal/samples"
)

const testData = `{"id":50755254975729665,"price":10.50,"z":{"z":1,"a":2},"text":"a&b<c>😀\u0000","odd":"q\"b\\n\n",` +
	`"none":null,"sneaky":"{{secret.token}}","lines":[{"sku":"a","tags":[1,2]},{"tags":[]},{"sku":"c"}],` +
	`"a.b":1,"a*":2,"ab":3,"@this":4,"#":5,"it's":6,"a|b":7,"ç":8,"path":"a/b c?é#","dot":".","empty":""}`

func testScope() *Scope {
	return &Scope{
		ExecutionID: "ex", EventType: "order.completed", EventCreatedAt: "2026-04-03T14:30:00.000Z", SourceID: "ev",
		EntityID: "o1", FlowID: "fl", FlowName: "A \"B\"\\<\n", AccountID: "ac", StoreCode: "st", Attempt: 2,
		Data: []byte(testData),
		Secrets: map[string]string{
			"token": "s3/cr+t @&", "url": " https://u:p@h.example/a%2Fb?k=v ", "base": "https://h.example",
			"host": "h.example:8443", "pem": "hush\nhush", "ftp": "ftp://hush",
		},
	}
}

func renderBody(t *testing.T, src string, s *Scope) string {
	t.Helper()
	body, err := ParseBody(src)
	if err != nil {
		t.Fatalf("%s: %v", src, err)
	}
	out, err := body.Append(nil, s)
	if err != nil {
		t.Fatalf("%s: %v", src, err)
	}
	return string(out)
}

// refusedOnSave fails unless err is an *Error whose text holds the words.
func refusedOnSave(t *testing.T, src string, err error, words string) {
	t.Helper()
	if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), words) {
		t.Errorf("%.60s: got %v, want %q", src, err, words)
	}
}

var bodies = map[string]string{
	`"{{trigger.data}}"`:                                                                             testData,
	"{ \"n\" : 1.0,\r\n \"s\": \"a  \\u00e9\" }":                                                     `{"n":1.0,"s":"a  \u00e9"}`,
	`["{{trigger.data.id}}", "{{ trigger.data.price }}"]`:                                            `[50755254975729665,10.50]`,
	`["{{trigger.data.z}}","{{trigger.data.z.a}}"]`:                                                  `[{"z":1,"a":2},2]`,
	`"{{trigger.data.text}}"`:                                                                        `"a&b<c>😀\u0000"`,
	`"<{{trigger.data.odd}}|{{trigger.data.z}}|{{trigger.data.price}}"`:                              `"<q\"b\\n\n|{\"z\":1,\"a\":2}|10.50"`,
	`["{{trigger.data.no}}","a{{trigger.data.no.no}}{{trigger.data.none}}b"]`:                        `[null,"ab"]`,
	`["{{store.vendor}}","v{{store.vendor}}","{{trigger.data.id.x}}"]`:                               `[null,"v",null]`,
	`"{{trigger.data.sneaky}}"`:                                                                      `"{{secret.token}}"`,
	`["{{trigger.data.lines[0].sku}}","{{trigger.data.lines.2.sku}}","{{trigger.data.lines[3]}}"]`:   `["a","c",null]`,
	`["{{trigger.data.lines.#.sku}}","{{trigger.data.lines.#}}","{{trigger.data.lines.#.no}}"]`:      `[["a","c"],3,[]]`,
	`["{{trigger.data.lines.#.tags.#}}","{{trigger.data.z.#.a}}"]`:                                   `[[2,0],null]`,
	`["{{trigger.data['a.b']}}","{{trigger.data[\"a.b\"]}}","{{trigger.data['it\u0027s']}}"]`:        `[1,1,6]`,
	`["{{trigger.data.a*}}","{{trigger.data.a?}}","{{trigger.data.@this}}","{{trigger.data['#']}}"]`: `[2,null,4,5]`,
	`["{{trigger.data.a|b}}","{{trigger.data.ç}}","{{trigger.data.\u00e7}}"]`:                        `[7,8,8]`,
	`{"{{trigger.data.id}}" : "{{queue.attempt}}"}`:                                                  `{"50755254975729665":"2"}`,
	`["{{flow.name}}","{{flow.name}}!"]`:                                                             `["A \"B\"\\<\n","A \"B\"\\<\n!"]`,
	`"{{trigger.event.id}} {{execution.id}} {{queue.id}} {{trigger.event.sourceId}}"`:                `"ex ex ex ev"`,
	`"{{flow.id}} {{account.id}} {{store.code}} {{queue.triggerEntityId}}"`:                          `"fl ac st o1"`,
	`"{{trigger.event.type}} {{trigger.event.createdAt}}"`:                                           `"order.completed 2026-04-03T14:30:00.000Z"`,
	`"\u007b\u007bliteral}} {\"a\":{{trigger.data.ab}}}"`:                                            `"\u007b\u007bliteral}} {\"a\":3}"`,
}

func TestBodyRendersValuesWithTheirTokensUnchanged(t *testing.T) {
	for src, want := range bodies {
		if got := renderBody(t, src, testScope()); got != want {
			t.Errorf("%s:\n got %s\nwant %s", src, got, want)
		}
	}
}

func TestBodyIsRefusedWithLineAndColumn(t *testing.T) {
	for src, words := range map[string]string{
		``:                                   "empty",
		"{\n  \"a\": 1,\n}":                  "line 2, column 9: invalid JSON: a trailing comma",
		`{"a": {{trigger.data}}}`:            "column 7: invalid JSON: a placeholder must stand inside double quotes",
		`{{trigger.data}}`:                   "inside double quotes",
		"[\n\"é {{order.id}}\"]":             `line 2, column 4: unknown root "order"`,
		`"{{trigger.event.kind}}"`:           "trigger.event.type",
		`"{{trigger.database}}"`:             "unknown path",
		`["{{flow.id", "}}"]`:                "not closed",
		`"{{ }}"`:                            "empty",
		`"{{trigger.data..a}}"`:              "cannot be read",
		`"{{trigger.data.a | upper}}"`:       `unknown filter "upper"`,
		`"{{trigger.data.lines[-1]}}"`:       "cannot be read",
		strings.Repeat(" ", MaxSource) + "1": "256 KiB",
	} {
		_, err := ParseBody(src)
		refusedOnSave(t, src, err, words)
	}
}

func TestBodyStopsAtTheRenderedLimit(t *testing.T) {
	s := &Scope{Data: []byte(`"` + strings.Repeat("x", 1<<20) + `"`)}
	body, _ := ParseBody(`"` + strings.Repeat("{{trigger.data}}", 10_000) + `"`)
	if out, err := body.Append([]byte("["), s); err == nil || string(out) != "[" || cap(out) > 2*MaxRendered {
		t.Errorf("got %d bytes of %d, %v", len(out), cap(out), err)
	}
	body, _ = ParseBody(`"{{trigger.data}}"`)
	if _, err := body.Append(make([]byte, MaxRendered), s); err != nil {
		t.Errorf("what dst already held was counted: %v", err)
	}
}

func TestMissingListsEachAbsentPathOnce(t *testing.T) {
	body, _ := ParseBody(`["{{trigger.data.no}}","{{trigger.data.none}}","{{store.vendor}} {{store.code}}","{{trigger.data.no}}"]`)
	if got := body.Missing(testScope()); !slices.Equal(got, []string{"trigger.data.no", "store.vendor"}) {
		t.Errorf("got %q", got)
	}
}

func TestFieldsListsPathsInOrderUpToTheLimit(t *testing.T) {
	want := []Field{
		{"trigger.data.z", "[…]", 0, false},
		{"trigger.data.z[0]", "{…}", 1, false},
		{"trigger.data.z[0]['unit price']", "1.50", 2, true},
		{"trigger.data.a", "{}", 0, true},
	}
	if got := Fields([]byte(`{"z":[{"unit price":1.50}],"a":{},"b":1}`), 4); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func BenchmarkBody(b *testing.B) {
	for name, src := range map[string]string{
		"whole": `{"event":{"id":"{{trigger.event.id}}","type":"{{trigger.event.type}}"},"data":"{{trigger.data}}"}`,
		"paths": `{"total":"{{trigger.data.payments.total}}","skus":"{{trigger.data.orderLines.#.sku}}"}`,
	} {
		b.Run(name, func(b *testing.B) {
			body, _ := ParseBody(src)
			s, dst := testScope(), make([]byte, 0, 4096)
			s.Data = samples.For("order.completed")
			for b.Loop() {
				_, _ = body.Append(dst, s)
			}
		})
	}
}
