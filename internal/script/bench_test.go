package script

import (
	"strings"
	"testing"
	"time"
)

const reshape = `function transform({trigger}) {
	const order = trigger.data;
	return {
		reference: order.id,
		customer: {name: order.client.name.toUpperCase(), email: order.client.email},
		note: order.note,
		items: order.lines.map(line => ({sku: line.sku, quantity: line.qty, amount: line.qty * Number(line.price) / 10000})),
		total: order.lines.reduce((sum, line) => sum + line.qty * Number(line.price), 0) / 10000,
	};
}`

// order is a context of 1.5 KB.
func order(id string) []byte {
	const line = `{"sku":"BURGER-0042","name":"Double cheeseburger with bacon","qty":2,"price":"229000","tags":["grill","lunch"],"discount":null}`
	return []byte(`{"trigger":{"event":{"id":"0b9f6c1e-7d0a-4c55-9a53-6f3d2a8e4b17","type":"order.completed"},"data":{"id":` + id +
		`,"at":"2026-12-19T01:30:00Z","note":null,"client":{"name":"Ana Conceição","email":"ana@example.com"},"lines":[` +
		strings.Repeat(line+",", 8) + line + `]}},"steps":{},"flow":{"name":"Sales to the ERP"},"execution":{"id":"5d1c7a52-3b8e-4f09-b6a4-91e2c0d7f368"}}`)
}

// BenchmarkReshapeOrder reports the CPU time of the server and the child together.
func BenchmarkReshapeOrder(b *testing.B) {
	for _, c := range []struct {
		name string
		job  Job
	}{
		{"kept VM", Job{Engine: "e", Source: reshape, Context: order("1042")}},
		{"kept VM and a BigInt", Job{Engine: "e", Source: reshape, Context: order("9007199254740993")}},
		{"new VM", Job{Source: reshape, Context: order("1042")}},
		{"new VM and Intl", Job{Source: reshape + "// Intl", Context: order("1042")}},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := newTestPool(b)
			run := func() {
				if _, err := p.Run(b.Context(), c.job); err != nil {
					b.Fatal(err)
				}
			}
			used := func() time.Duration { return cpuTime() + p.idle[0].cpu }
			run()
			before := used()
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64((used()-before).Microseconds())/float64(b.N), "cpu-µs/op")
		})
	}
}
