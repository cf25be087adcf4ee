package script

import (
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
)

const stuckInBuiltIn = "new Array(4e9).indexOf(1)"

func TestEndlessScriptsEndAtTheTimeLimit(t *testing.T) {
	p := newTestPool(t)
	for name, statements := range map[string]string{
		"loop":            "for (;;) {}",
		"backtracking":    "/(a+)+$/.test('a'.repeat(60) + 'b')",
		"sparse array":    stuckInBuiltIn,
		"string search":   "'a'.repeat(4e6).indexOf('a'.repeat(2e6) + 'b')",
		"catch":           "for (;;) try { for (;;) {} } catch {} finally { continue }",
		"promise catches": "new Promise(() => { for (;;) {} }); return 1",
		"async catches":   "for (;;) (async () => { for (;;) {} })()",
		"promise chain":   "const again = () => { Promise.resolve().then(again) }; again()",
		"toJSON":          "return {toJSON() { for (;;) {} }}",
		"thrown toString": "throw Object.assign(new Error(), {toString() { for (;;) {} }})",
		"caught overflow": "const f = () => { try { f() } catch { f() } }; f()",
	} {
		t.Run(name, func(t *testing.T) {
			p.cpuLimit = 200 * time.Millisecond
			result, err := p.Run(t.Context(), Job{Engine: name, Source: body("console.log('began'); " + statements)})
			wantFault(t, err, "time limit of 0.2 s")
			if want := []string{"began"}; !reflect.DeepEqual(result.Logs, want) {
				t.Errorf("logs are %q, want %q", result.Logs, want)
			}
			p.cpuLimit = maxCPU
			mustRun(t, p, Job{Source: body("")})
		})
	}
}

func TestARunGetsOneSecond(t *testing.T) {
	p := NewPool()
	defer p.Close()
	_, err := p.Run(t.Context(), Job{Source: body("for (;;) {}")})
	wantFault(t, err, "time limit of 1 s")
}

func TestGreedyScriptsEndAtTheirLimit(t *testing.T) {
	p := newTestPool(t)
	for _, c := range []struct{ name, statements, want string }{
		{"strings", nearlyFull + "const all = []; for (;;) all.push('x'.repeat(1 << 14))", overMemory},
		{"doubled string", "let s = 'x'; for (;;) s += s", overMemory},
		{"arrays", nearlyFull + "const all = []; for (;;) all.push(new Array(1000).fill(0))", overMemory},
		{"one array", nearlyFull + "const all = []; for (;;) all.push(0)", overMemory},
		{"small objects", nearlyFull + "let list; for (;;) list = {list}", overMemory},
		{"async", "return (async () => { await 1; " + nearlyFull + "let list; for (;;) list = {list} })()", overMemory},
		{"buffers", "const all = []; for (;;) all.push(new ArrayBuffer(1 << 20))", overMemory},
		{"one buffer", "new ArrayBuffer(65 << 20)", overMemory},
		{"shared buffer", "new SharedArrayBuffer(65 << 20)", overMemory},
		{"recursion", "return transform(c) + 1", overStack},
		{"recursion through a built-in", "return [1].map(transform)", overStack},
		{"nested JSON", "JSON.parse('['.repeat(1e5))", overStack},
	} {
		t.Run(c.name, func(t *testing.T) {
			result, err := p.Run(t.Context(), Job{Engine: c.name, Source: body(c.statements)})
			wantFault(t, err, c.want)
			if strings.Contains(c.statements, nearlyFull) && len(result.Logs) == 0 {
				t.Error("the memory ran out before the script began to fill it")
			}
			mustRun(t, p, Job{Source: body("")})
		})
	}
}

// nearlyFull spares a test the time of filling the memory in small pieces.
const nearlyFull = "const most = [32, 16, 8, 4, 2].map(mib => new ArrayBuffer((mib << 20) - 4096)); console.log('nearly full'); "

func TestCatchingGainsNoMemory(t *testing.T) {
	source := body(`const all = [];
		for (let i = 0; i < 100; i++) try { all.push(new ArrayBuffer(7 << 20)) } catch {}
		return all.length * 7`)
	if held, _ := strconv.Atoi(mustRun(t, newTestPool(t), Job{Source: source})); held < 48 || held > 64 {
		t.Errorf("held %d MiB, want nearly 64", held)
	}
}
