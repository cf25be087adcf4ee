package steps

import (
	"net/http"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestScriptGetsItsContextAndKeepsEveryDigit(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow(list(post("a"), each("lines", "trigger.data.lines", script("s", `
			const {trigger, steps, item, index, flow, execution} = context;
			console.log(typeof trigger.data.id, typeof fetch, typeof setTimeout, typeof require, Object.keys(context).join());
			return {id: trigger.data.id, next: steps.a.body.id + 1n, item, index, flow: flow.id, execution: execution.id, type: trigger.event.type};`),
			post("z", `"body":"\"{{steps.s}}\""`))))
		s.answer("/a", http.StatusOK, `{"id":18446744073709551617}`)
		shown := s.succeeds(`{"id":9007199254740993,"lines":["ç"]}`).Has("steps.2.logs.0", "bigint undefined undefined undefined trigger,steps,item,index,flow,execution")
		same(t, "the body", s.wantPaths("/a /z")[1].Body,
			`{"id":9007199254740993,"next":18446744073709551618,"item":"ç","index":0,"flow":"`+flow+`","execution":"`+shown.Text("id")+`","type":"order.completed"}`)
	})
}

func TestRunawayScriptsFailWhileAnotherAccountsRunOn(t *testing.T) {
	t.Parallel()
	node := rig.Start(t, rig.SQLite(t))
	wild, calm := newShop(t, node), newShop(t, node)
	runaways := []string{
		"for(;;){}",
		"return /^(a+)+$/.test('a'.repeat(60) + 'b')",
		"return new Array(4e9).indexOf(1)",
		"return 'a'.repeat(4e6).indexOf('a'.repeat(2e6)+'b')",
		"const all = []; for(;;) all.push('x'.repeat(1e6) + all.length, new Uint8Array(1e6))",
		"return transform(context) + 1",
		"return 'x'.repeat(5 << 20)",
	}
	for _, body := range runaways {
		wild.flow(list(script("s", body), post("never")), `"retryOnFailure":true`)
	}
	calm.flow(list(script("s", "return context.trigger.data.n + 1"), post("z")))
	for _, execution := range wild.Publish("order.placed", `{}`).Has("executionIds.#", "7").Get("executionIds").Array() {
		calm.succeeds(`{"n":1}`).Has("steps.0.output", "2")
		wild.ended(execution.Str, models.StatusFailed).Has("errorCode", "SCRIPT_ERROR", "steps.#.status", `["failed"]`)
	}
	wild.wantPaths("")
}

func TestScriptSeesNothingOfAnotherFlowsRuns(t *testing.T) {
	t.Parallel()
	s := newShop(t, rig.Start(t, rig.SQLite(t)))
	source := script("s", "const seen = [globalThis.mark, {}.mark]; globalThis.mark = Object.prototype.mark = context.flow.id; return seen.every(m => !m || m == context.flow.id)")
	s.flow(source)
	s.flow(source)
	for range 3 {
		for _, execution := range s.Publish("order.placed", `{}`).Get("executionIds").Array() {
			s.ended(execution.Str, models.StatusSuccess).Has("steps.0.output", "true")
		}
	}
}
