package models

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"hookline/internal/fair"
)

const longAgo, cutOff Time = 1_000_000, 2_000_000

// rowsIn weighs all that the tables hold, in rows.
func rowsIn(t *testing.T, db *DB, tables ...string) (rows int) {
	t.Helper()
	for _, table := range tables {
		weight := "1"
		if table == "step_runs" {
			weight = fmt.Sprintf("1 + length(output) / %d", fair.RowBytes)
		}
		n, err := value[int](db.Read(t.Context()).gorm.Table(table).Select("coalesce(sum(" + weight + "), 0)"))
		succeeds(t, err)
		rows += n
	}
	return rows
}

// inShares does a job to its end, and checks that no transaction takes more than most of what left counts.
func inShares(t *testing.T, db *DB, most int, left func() int, some func(*Conn) (bool, error)) {
	t.Helper()
	for more := true; more && !t.Failed(); {
		before := left()
		succeeds(t, db.Write(t.Context(), func(c *Conn) (err error) { more, err = some(c); return err }))
		if done := before - left(); done > most {
			t.Errorf("one transaction dealt with %d rows, want up to %d", done, most)
		}
	}
}

// storeHistory stores an old event, with executions that each have the same attempts and steps.
func storeHistory(c *Conn, executions, attempts, runs, runSize int, status Status) (string, error) {
	event := &Event{ID: longAgo.NewID(), Data: []byte("{}")}
	var (
		es []*Execution
		as []*Attempt
		rs []*StepRun
	)
	for range executions {
		e := &Execution{ID: longAgo.NewID(), EventID: event.ID, Status: status, EndedAt: longAgo}
		es = append(es, e)
		for i := range attempts {
			as = append(as, &Attempt{ExecutionID: e.ID, Claim: int64(i + 1)})
		}
		for i := range runs {
			rs = append(rs, &StepRun{ExecutionID: e.ID, Number: i + 1, Output: make([]byte, runSize+1)})
		}
	}
	for _, err := range []error{c.InsertEvents([]*Event{event}), c.InsertExecutions(es), c.InsertAttempts(as), c.InsertStepRuns(rs)} {
		if err != nil {
			return "", err
		}
	}
	return event.ID, nil
}

func TestPurgeGoesInSharesAndLeavesNoOrphan(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		const bigRun = 20
		random := rand.New(rand.NewPCG(11, 8))
		shapes := [][4]int{{0, 0, 0, 0}, {600, 1, 0, 0}, {1, 700, 0, 0}, {2, 1, 400, 0}, {2, 1, 15, (bigRun - 1) * fair.RowBytes}}
		for range 20 {
			shapes = append(shapes, [4]int{random.IntN(6), random.IntN(8), random.IntN(8), random.IntN(3 * fair.RowBytes)})
		}
		var eventIDs []string
		succeeds(t, db.Write(t.Context(), func(c *Conn) error {
			needed, err := storeHistory(c, 2, 3, 4, 0, StatusWaiting)
			for eventIDs = []string{needed}; err == nil && len(eventIDs) <= len(shapes); {
				s, id := shapes[len(eventIDs)-1], ""
				id, err = storeHistory(c, s[0], s[1], s[2], s[3], StatusSuccess)
				eventIDs = append(eventIDs, id)
			}
			return err
		}))
		left := func() int {
			orphans := rowsIn(t, db, "executions WHERE event_id NOT IN (SELECT id FROM events)",
				"attempts WHERE execution_id NOT IN (SELECT id FROM executions)", "step_runs WHERE execution_id NOT IN (SELECT id FROM executions)")
			if orphans > 0 {
				t.Errorf("%d rows have lost what they belong to", orphans)
			}
			return rowsIn(t, db, "events", "executions", "attempts", "step_runs")
		}
		inShares(t, db, fair.ShareRows+bigRun, left, func(c *Conn) (bool, error) { return c.PurgeSomeEvents(eventIDs, cutOff) })
		if got, want := left(), 1+2*(1+3+4); got != want {
			t.Errorf("%d rows are left, want the %d of the event that is needed", got, want)
		}
	})
}

func TestOldEventsEndWhereTheirExecutionsAreMany(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		succeeds(t, db.Write(t.Context(), func(c *Conn) (err error) {
			for i := 0; i < 5 && err == nil; i++ {
				_, err = storeHistory(c, 6, 0, 0, 0, StatusSuccess)
			}
			return err
		}))
		var pages []int
		for afterID := ""; ; {
			events, err := db.Read(t.Context()).OldEvents(afterID, cutOff, 10)
			if succeeds(t, err); len(events) == 0 {
				break
			}
			if want := (Load{Size: 2, Executions: 6}); events[0].Load != want || events[0].Needed {
				t.Errorf("read %+v, want the load %+v", events[0], want)
			}
			pages, afterID = append(pages, len(events)), events[len(events)-1].ID
		}
		if want := []int{2, 2, 1}; !slices.Equal(pages, want) {
			t.Errorf("the events came as %v, want %v", pages, want)
		}
	})
}

func TestLongJobsGoInShares(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		const rows = 2*fair.ShareRows + 1
		var orderID string
		laning := &Gate{FlowID: "newly-ordered"}
		for left, job := range map[string]struct {
			add  func(c *Conn, id string) error
			some func(*Conn) (bool, error)
		}{
			"flow_stats": {
				func(c *Conn, id string) error { return c.AddStats([]*Stats{{FlowID: id}}) },
				func(c *Conn) (bool, error) { return c.PurgeSomeSummaries(cutOff, 10*cutOff) },
			},
			"replays": {
				func(c *Conn, id string) error { return c.CreateReplay(&Replay{ID: id, Status: ReplayCompleted}) },
				func(c *Conn) (bool, error) { return c.PurgeSomeSummaries(cutOff, cutOff) },
			},
			"submissions": {
				func(c *Conn, id string) error { _, err := c.ClaimSubmission(&Submission{Hash: id}); return err },
				func(c *Conn) (bool, error) { return c.DeleteSomeExpiredAccess(cutOff) },
			},
			"(SELECT id FROM reports UNION ALL SELECT id FROM orders) AS o": {
				func(c *Conn, id string) error {
					order, err := c.LockOrder("shop", "77", longAgo)
					if err != nil {
						return err
					}
					orderID = order.ID
					return c.CreateReport(&Report{ID: id, AccountID: "shop", OrderID: "77", Outcome: ReportRefused})
				},
				func(c *Conn) (bool, error) { return c.PurgeSomeOrders([]string{orderID}, cutOff) },
			},
			"executions WHERE flow_id = 'newly-ordered' AND lane = ''": {
				func(c *Conn, id string) error {
					laning.LastPlace++
					e := &Execution{ID: id, FlowID: laning.FlowID, EntityID: "a", Status: StatusRetrying, Place: laning.LastPlace, DueAt: Time(1 + laning.LastPlace%3)}
					return c.InsertExecutions([]*Execution{e})
				},
				func(c *Conn) (bool, error) { return c.OpenSomeLanes(laning) },
			},
			"executions WHERE " + held: {
				func(c *Conn, id string) error {
					return c.InsertExecutions([]*Execution{{ID: id, FlowID: "f", Status: StatusWaiting, DueAt: Held}})
				},
				func(c *Conn) (bool, error) { return c.ReleaseSomeLanes("f") },
			},
		} {
			succeeds(t, db.Write(t.Context(), func(c *Conn) (err error) {
				for i := 0; i < rows && err == nil; i++ {
					err = job.add(c, longAgo.NewID())
				}
				return err
			}))
			if n := rowsIn(t, db, left); n < rows {
				t.Fatalf("%s has %d rows to begin with", left, n)
			}
			inShares(t, db, fair.ShareRows, func() int { return rowsIn(t, db, left) }, job.some)
			if n := rowsIn(t, db, left); n != 0 {
				t.Errorf("%d rows are left in %s", n, left)
			}
		}
	})
}

func TestShareTakesWhatFitsAndAtLeastOne(t *testing.T) {
	const all = fair.ShareRows
	for want, rows := range [][]int{{}, {all + 1, 0}, {all - 1, 1, 1}, {1, 0, 1}} {
		if got := Share(rows, func(n int) int { return n }); len(got) != want {
			t.Errorf("%v of %v go together, want %d", got, rows, want)
		}
	}
}
