package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"hookline/bench/harness"
)

const (
	// neighbourGroup is the name under which -only takes every trouble.
	neighbourGroup = "neighbours"

	worstWaitMust  = 500 * time.Millisecond
	nodeMemoryMust = 400 // MB
	p99RatioAim    = 2

	// A node is killed past memoryCeiling MB.
	memoryCeiling = 3000
)

// trouble is something that other accounts do to a node, beside a healthy one.
type trouble struct {
	name  string
	flags []string
	// healthy is the healthy account's flow and event, if they are not the plain ones.
	healthy habit
	// prepare makes the others' accounts, flows and bodies. The load that it returns
	// is all that they do, and ends when that has settled. It fails if the trouble
	// did not come about, or if a legal request was refused.
	prepare func(*scene) (load func())
}

var troubles = slices.Concat(deliveryTroubles, stepTroubles, outboundTroubles, inboundTroubles)

func neighbourScenarios() (all []scenario) {
	for _, t := range troubles {
		all = append(all, scenario{t.name, func(b *bench) { b.beside(t) }})
	}
	return all
}

// beside measures a healthy account on a new node: alone, and then throughout a trouble.
func (b *bench) beside(t trouble) {
	node := b.serve(b.NewSite(b.db), t.flags...)
	gauge := node.server.Gauge(memoryCeiling)
	s := &scene{Run: b.Run, site: node.site, server: node.server, patience: b.patience}
	healthy := s.newHealthy(t.healthy)
	load := t.prepare(s)

	healthy.during(func() { b.Sleep(b.round / 3) }) // opens connections and fills caches
	alone := healthy.during(func() { b.Sleep(b.round) })
	if alone.missed() > 0 {
		b.Failf("even alone, %s", alone.misses())
	}

	var fault error
	stopProfiles := b.keepProfiling(node, gauge)
	beside := healthy.during(func() {
		fault = s.play(load)
		b.Sleep(b.round / 3) // what the last answers leave to be written
	})
	if err := stopProfiles(); !node.server.Ended() {
		b.Must(err)
	}

	var faults []string
	if gauge.Killed() {
		faults = append(faults, text("the node was killed past %d MB", memoryCeiling))
	} else if node.server.Ended() {
		faults = append(faults, "the node ended")
	}
	if beside.missed() > 0 {
		faults = append(faults, beside.misses())
	}
	if fault != nil {
		faults = append(faults, fault.Error())
	}
	b.report.judgeTrouble(t.name, alone, beside, gauge.Peak(), s.notes, faults)
	if len(faults) > 0 {
		b.Failf("%s", strings.Join(faults, "; "))
	}
}

func (r *report) judgeTrouble(name string, alone, beside waits, memory float64, notes, faults []string) {
	ratio, verdict := beside.percentile(99)/alone.percentile(99), "aim met"
	switch {
	case len(faults) > 0 || beside.percentile(100) >= milliseconds(worstWaitMust) || memory >= nodeMemoryMust:
		verdict = "**missed**"
	case ratio > p99RatioAim:
		verdict = "must met"
	}
	for _, fault := range faults {
		notes = append(notes, "**"+strings.NewReplacer("|", `\|`, "\n", " ").Replace(fault)+"**")
	}
	line := row("`"+name+"`", text("%.0f", beside.percentile(100)),
		text("%.1f / %.1f = %.1f×", beside.percentile(99), alone.percentile(99), ratio), text("%.0f", memory), verdict, strings.Join(notes, "; "))
	r.neighbours = append(r.neighbours, line)
	fmt.Fprintln(os.Stderr, line) // the whole table is minutes away
}

// keepProfiling writes profiles until it is stopped, if -cpuprofile asks for them: the
// heap near its peak, and the CPU in numbered pieces, which pprof adds up when given all.
func (b *bench) keepProfiling(node *target, gauge *harness.Gauge) (stop func() error) {
	if b.profiles == "" {
		return func() error { return nil }
	}
	b.Must(os.MkdirAll(b.profiles, 0o750))
	ctx, cancel := context.WithCancel(b.Ctx)
	var group errgroup.Group
	group.Go(func() (err error) {
		for piece := 1; ctx.Err() == nil && err == nil; piece++ {
			err = b.save(node, "profile?seconds=3", fmt.Sprintf("cpu-%02d", piece))
		}
		return err
	})
	group.Go(func() (err error) {
		for savedAt := 0.0; ctx.Err() == nil && err == nil; time.Sleep(250 * time.Millisecond) {
			if peak := gauge.Peak(); peak > 1.1*savedAt {
				savedAt, err = peak, b.save(node, "heap", "heap")
			}
		}
		return err
	})
	return func() error {
		cancel()
		return group.Wait()
	}
}
