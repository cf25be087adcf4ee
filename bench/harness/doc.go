// Package harness drives real Hookline processes on loopback, for the benchmark
// and the chaos run: scratch databases, servers, publishers and receivers. It reads
// processes through /proc, so it needs Linux. It may import models and internal/.
package harness
