//go:build linux

package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"hookline/bench/harness"
)

type scenario struct {
	name string
	// db names the one database that it applies to, or is empty for both.
	db string
	// alone is set where the fault reaches the whole PostgreSQL server, or memory is judged.
	alone bool
	play  func(*drill)
	// audit is set where the usual one, of one request for each order, does not apply.
	audit func(*drill) tally
}

var scenarios = []scenario{
	{name: "steps", play: (*drill).breakSteps, audit: (*drill).auditSteps},
	{name: "kill", play: (*drill).kill},
	{name: "replay", play: (*drill).cutReplay},
	{name: "freeze", db: "postgres", play: (*drill).freeze},
	{name: "nodes", db: "postgres", play: (*drill).threeNodes},
	{name: "rolling", play: (*drill).rollingRestart},
	{name: "second-server", db: "sqlite", play: (*drill).secondServer},
	{name: "database-restart", db: "postgres", alone: true, play: (*drill).restartDatabase},
	{name: "unwritable", alone: true, play: (*drill).unwritable},
	{name: "overload", alone: true, play: (*drill).overload},
}

// together is how many scenarios run at once. Most of their time is waiting for a takeover.
const together = 5

func main() {
	var names []string
	for _, s := range scenarios {
		names = append(names, s.name)
	}
	short := flag.Bool("short", false, "cause each fault only a few times")
	only := flag.String("only", strings.Join(names, ","), "run only these `scenarios`")
	db := flag.String("db", "", "run only on this `database`: sqlite or postgres")
	binary := flag.String("binary", "", "break this hookline `file` instead of building one")
	flag.Parse()
	harness.Main(*binary, func(r *harness.Run) {
		c := &chaos{short: *short, chosen: strings.Split(*only, ",")}
		for _, name := range c.chosen {
			if !slices.Contains(names, name) {
				r.Failf("-only takes %s, not %q", strings.Join(names, ", "), name)
			}
		}
		fmt.Println("| Scenario | Database | Got 202 | Delivered | Dead letters | Lost | Repeats | Got 503 | No answer | Seen | Took |")
		fmt.Println("|" + strings.Repeat("---|", 11))
		r.EachDatabase(*db, c.playAll)
		if n := c.failed.Load(); n > 0 {
			r.Failf("FAILED: %d of the scenarios", n)
		}
		fmt.Println("\nEvery event that got a 202 is accounted for.")
	})
}

type chaos struct {
	short  bool
	chosen []string
	failed atomic.Int64
}

func (c *chaos) playAll(r *harness.Run, db harness.Database) {
	var (
		group errgroup.Group
		floor sync.RWMutex
	)
	group.SetLimit(together)
	for _, s := range scenarios {
		if !slices.Contains(c.chosen, s.name) || s.db != "" && s.db != db.Name {
			continue
		}
		turn := floor.RLocker()
		if s.alone {
			turn = &floor
		}
		turn.Lock()
		group.Go(func() error {
			defer turn.Unlock()
			c.play(r, db, s)
			return r.Ctx.Err()
		})
	}
	r.Must(group.Wait())
}

func (c *chaos) play(r *harness.Run, db harness.Database, s scenario) {
	began := time.Now()
	var state string
	err := r.Part(func(r *harness.Run) {
		d := newDrill(r, db, c.short)
		defer func() { state = d.state() }()
		s.play(d)
		if s.audit == nil {
			s.audit = (*drill).audit
		}
		t := s.audit(d)
		fmt.Printf("| %s | %s | %d | %d | %d | %d | %d | %d | %d | %s | %.0f s |\n", s.name, db.Name, t.accepted, t.delivered, t.dead,
			t.accepted-t.delivered-t.dead, t.repeats, t.refused, t.unanswered, strings.Join(d.seen, "; "), time.Since(began).Seconds())
	})
	if err != nil {
		c.failed.Add(1)
		fmt.Printf("FAILED %s on %s: %v\n%s", s.name, db.Name, err, state)
	}
}
