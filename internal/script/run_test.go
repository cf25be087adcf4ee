package script

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"
)

// newTestPool has a time limit that no innocent script meets, even under the race detector.
func newTestPool(t testing.TB) *Pool {
	p := NewPool()
	p.cpuLimit = 20 * time.Second
	t.Cleanup(p.Close)
	return p
}

// body is a script whose transform has the given statements, all on line 1.
func body(statements string) string { return "function transform(c) { " + statements + " }" }

func mustRun(t *testing.T, p *Pool, job Job) string {
	t.Helper()
	result, err := p.Run(t.Context(), job)
	if err != nil {
		t.Fatalf("Run: %v", err)
	}
	return string(result.Value)
}

func wantFault(t *testing.T, err error, message string) (line int) {
	t.Helper()
	fault, ok := errors.AsType[*Error](err)
	if !ok || !strings.Contains(fault.Message, message) {
		t.Fatalf("got %#v, want an *Error with %q", err, message)
	}
	return fault.Line
}

func TestRunReturnsJSON(t *testing.T) {
	p := newTestPool(t)
	nested := strings.Repeat("[", maxDepth) + strings.Repeat("]", maxDepth)
	const numbers = `{"a":9007199254740993,"b":[-123456789012345678901234567890],"c":9007199254740992,"d":1e+30,"e":"9007199254740993"}`
	const texts = `{"a":"😀 ação","b":"x\u0000y","c":"\ud83d","d":"\"[\\"}`
	for _, c := range []struct{ name, source, context, want string }{
		{"function", body("return {n: c.n + 1}"), `{"n":1}`, `{"n":2}`},
		{"arrow", "const transform = (c) => c.a?.b ?? [1, 2].at(-1) // end", `{}`, `2`},
		{"async", "async function transform(c) { return await Promise.resolve(c.n) }", `{"n":1}`, `1`},
		{"assigned", "transform = () => 1", `{}`, `1`},
		{"hashbang", "#!/usr/bin/env node\n" + body("return 1"), `{}`, `1`},
		{"strict", `"use strict";` + body("return this === undefined"), `{}`, `true`},
		{"undefined", body(""), `{}`, `null`},
		{"no context", body("return c"), ``, `{}`},
		{"nulls", body("return [null, undefined, 'null', {a: null}]"), `{}`, `[null,null,"null",{"a":null}]`},
		{"deepest", body("return " + nested), `{}`, nested},
		{"long numbers keep their digits", body("return c"), numbers, numbers},
		{"only whole numbers past 2^53 are BigInts", body("return [c.a, c.b[0], c.c, c.d, c.e].map(v => typeof v)"), numbers,
			`["bigint","bigint","number","number","string"]`},
		{"a BigInt of the script's", body("return [2n ** 70n, JSON.stringify({a: 1n}), null]"), `{}`, `[1180591620717411303424,"{\"a\":1}",null]`},
		{"strings survive", body("return c"), texts, texts},
		{"half an emoji", body("return '😀'.slice(0, 1)"), `{}`, `"\ud83d"`},
		{"invalid UTF-8", body("return c.a"), "{\"a\":\"\xff\"}", "\"\uFFFD\""},
		{"UTC", body("return [new Date(0).getTimezoneOffset(), new Date(2026, 0, 1)]"), `{}`, `[0,"2026-01-01T00:00:00.000Z"]`},
		{"zones", body("return new Date(0).toLocaleString('en-US', {timeZone: 'America/Sao_Paulo'})"), `{}`, `"12/31/1969, 9:00:00 PM"`},
		{"no host", body(`return ["std", "os", "fetch", "setTimeout", "require", "process", "print", "writeLog", "findNulls"].filter(n => n in globalThis)`), `{}`, `[]`},
	} {
		t.Run(c.name, func(t *testing.T) {
			for range 2 { // in a new VM, and in the kept one
				if got := mustRun(t, p, Job{Engine: c.name, Source: c.source, Context: []byte(c.context)}); got != c.want {
					t.Errorf("got %s, want %s", got, c.want)
				}
			}
		})
	}
}

func TestFaultsTellTheirLine(t *testing.T) {
	p := newTestPool(t)
	for _, c := range []struct {
		name, source string
		line         int
		message      string
	}{
		{"syntax", "function transform() {\n  return 1 +;\n}", 2, "SyntaxError"},
		{"unknown name", "function transform() {\n\n  return missing;\n}", 3, "ReferenceError: 'missing' is not defined"},
		{"throw", "function f() {\n  throw new Error('no sku');\n}\nconst transform = () => f()", 2, "Error: no sku"},
		{"top level", "\nnull.a;\n" + body(""), 2, "TypeError"},
		{"after await", "async function transform() {\n  await 1;\n  throw new RangeError('late');\n}", 3, "RangeError: late"},
		{"in a built-in", "function transform() {\n  return JSON.parse('\\n\\n\\n{');\n}", 2, "SyntaxError"},
		{"in Intl", "function transform() {\n  return new Date().toLocaleString('en', {timeZone: 'Mars'});\n}", 2, "RangeError"},
		{"thrown text", body("throw 'plain'"), 0, "plain"},
		{"thrown object", body("throw {code: 7}"), 0, `{"code":7}`},
		{"thrown null", body("throw null"), 0, "null"},
		{"long message", body("throw new Error('é'.repeat(5000))"), 1, "é…"},
		{"breaking out of the wrapper", "}); (function () {", 1, "SyntaxError"},
		{"no transform", "const transform = 1", 0, noTransform},
		{"long source", body("") + strings.Repeat(" ", MaxSource), 0, overSource},
		{"import", "\nimport * as os from 'os';", 2, "SyntaxError"},
		{"dynamic import", body("return import('os')"), 0, "could not load module"},
		{"blocking", body("Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)"), 1, "Error"},
		{"unsettled", body("return new Promise(() => {})"), 0, "never settles"},
		{"circular", body("c.c = c; return c"), 0, "circular"},
		{"function", body("return () => 1"), 0, "not JSON"},
		{"NaN", body("return {lines: [{total: 1}, {total: c.no * 2}]}"), 0, "result.lines[1].total is NaN"},
		{"NaN among nulls", body(`return {a: null, b: ['null'], 'c"': [null, {toJSON: () => NaN}]}`), 0, `result.c"[1] is NaN`},
		{"Infinity", body("return -1 / 0"), 0, "result is -Infinity"},
		{"deep", body("let a = []; for (let i = 0; i < 128; i++) a = [a]; return a"), 0, overDepth},
		{"large", body("return Array(65).fill(JSON.rawJSON(`\"${'a'.repeat(65536)}\"`))"), 0, overResult},
		{"large in bytes", body("return Array(22).fill(JSON.rawJSON(`\"${'€'.repeat(65536)}\"`))"), 0, overResult},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := p.Run(t.Context(), Job{Engine: c.name, Source: c.source})
			if wantFault(t, err, c.message) != c.line {
				t.Errorf("got %q, want line %d", err, c.line)
			}
		})
	}
}

func TestErrorStartsWithItsLineIfKnown(t *testing.T) {
	for want, fault := range map[string]*Error{"line 3: no": {Line: 3, Message: "no"}, "no": {Message: "no"}} {
		if got := fault.Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestConsoleIsKeptWithinItsLimits(t *testing.T) {
	p := newTestPool(t)
	hundred := strings.Split(strings.Repeat("x", maxLogLines), "")
	for _, c := range []struct {
		name, statements string
		want             []string
	}{
		{"values", "console.log('a', 1, {b: [2n]}, null, undefined, new Error('e'))", []string{`a 1 {"b":[2]} null undefined Error: e`}},
		{"levels", "console.info(1); console.warn(2); console.error(3); console.log()", []string{"1", "2", "3", ""}},
		{"circular", "c.c = c; console.log(c)", []string{"[TypeError: circular reference]"}},
		{"odd text", `console.log('\0\ud83d😀')`, []string{"\uFFFD\uFFFD😀"}},
		{"before a throw", "console.log('so far'); throw new Error()", []string{"so far"}},
		{"just enough lines", "for (let i = 0; i < 100; i++) console.log('x')", hundred},
		{"too many lines", "for (let i = 0; i < 500; i++) console.log('x')", append(hundred[:maxLogLines:maxLogLines], overLogs)},
		{"too many bytes", "console.log('€'.repeat(20000)); console.log('x')", []string{strings.Repeat("€", maxLogBytes/3), overLogs}},
	} {
		t.Run(c.name, func(t *testing.T) {
			for range 2 { // each run has the whole allowance
				result, _ := p.Run(t.Context(), Job{Engine: c.name, Source: body(c.statements)})
				if !reflect.DeepEqual(result.Logs, c.want) {
					t.Errorf("got %q, want %q", result.Logs, c.want)
				}
			}
		})
	}
}

func TestCheckReadsWithoutRunning(t *testing.T) {
	p := newTestPool(t)
	for _, c := range []struct{ source, want string }{
		{"for (;;) {}\n" + body(""), ""},
		{"throw 1; const transform = () => 1", ""},
		{"async function transform() {}", ""},
		{"var transform = function () {}", ""},
		{"const {transform} = {transform() {}}", ""},
		{"globalThis.transform = () => 1", ""},
		{"", noTransform},
		{"// function transform(c) {}\nfunction reshape(c) {}", noTransform},
		{"function outer() { function transform() {} }", noTransform},
		{"exports.transform = () => 1", noTransform},
		{"function transform() {\n  let a;\n  let a;\n}", "line 3: SyntaxError"},
		{"return 1", "line 1: SyntaxError"},
		{strings.Repeat("[", MaxSource), overStack},
		{body("") + strings.Repeat(" ", MaxSource), overSource},
	} {
		err := p.Check(t.Context(), "a", c.source)
		if c.want == "" && err == nil {
			continue
		}
		if fault, ok := errors.AsType[*Error](err); !ok || c.want == "" || !strings.Contains(fault.Error(), c.want) {
			t.Errorf("%.50q: got %v, want %q", c.source, err, c.want)
		}
	}
}

func TestOnlyLongIntegersNeedAReviver(t *testing.T) {
	for text, want := range map[string]bool{
		`{"a":9007199254740993}`:        true,
		`["\\",-9007199254740993]`:      true,
		`{"a":900719925474099}`:         false,
		`{"a":0.30000000000000004}`:     false,
		`{"a":"\"9007199254740993000"}`: false,
	} {
		if got := hasLongInteger([]byte(text)); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}
