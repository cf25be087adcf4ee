package main

import (
	"slices"
	"time"

	"hookline/bench/harness"
)

const (
	publishers = 64
	// steadyRate is the events a second at which latency is measured.
	steadyRate = 200
	// fastest bounds a round's count; no server here comes near it.
	fastest = 200_000
)

// flood publishes as fast as the server answers.
func flood(length time.Duration) harness.Load {
	return harness.Load{Workers: publishers, Count: int(length.Seconds() * fastest), Limit: length}
}

// steady publishes on a schedule. Its workers can carry a stall of over a second.
func steady(length time.Duration, perSecond int) harness.Load {
	return harness.Load{Workers: 256, Count: int(length.Seconds() * float64(perSecond)), Limit: 2*length + 10*time.Second, PerSecond: perSecond}
}

// series has one side's figure from each round.
type series []float64

func (s series) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

// over returns the median of the rounds' ratios, in which a slow spell of the machine cancels out.
func (s series) over(base series) float64 {
	ratios := make(series, len(s))
	for i := range s {
		ratios[i] = s[i] / base[i]
	}
	return ratios.median()
}

// inTurn measures each side once a round, and starts each round with another side.
func inTurn[T any](rounds int, measure func(T) float64, sides ...T) []series {
	figures := make([]series, len(sides))
	for round := range rounds {
		for i := range sides {
			side := (round + i) % len(sides)
			figures[side] = append(figures[side], measure(sides[side]))
		}
	}
	return figures
}

// warm opens a target's connections and fills its caches.
func (b *bench) warm(targets ...*target) {
	for _, t := range targets {
		b.drive(t, flood(b.round/6), t.publish)
	}
}

// rate returns the events a second that a target takes from publish to receipt.
func (b *bench) rate(t *target) float64 { return b.drive(t, flood(b.round), t.publish).perSecond() }

// costedRate is rate, and notes the processor time that it took.
func (b *bench) costedRate(t *target) float64 {
	server, postgres := t.server.CPU(), b.PostgresCPU(b.db)
	o := b.drive(t, flood(b.round), t.publish)
	events := float64(len(o.latencies))
	t.serverCPU = append(t.serverCPU, float64((t.server.CPU()-server).Microseconds())/events)
	t.postgresCPU = append(t.postgresCPU, float64((b.PostgresCPU(b.db)-postgres).Microseconds())/events)
	return o.perSecond()
}

func (t *target) cost() string {
	return text("server %.0f µs, PostgreSQL %.0f µs", t.serverCPU.median(), t.postgresCPU.median())
}

// percentile returns a measure of a target's latency under a steady load.
func (b *bench) percentile(p int) func(*target) float64 {
	return func(t *target) float64 { return b.drive(t, steady(b.round, steadyRate), t.publish).percentile(p) }
}
