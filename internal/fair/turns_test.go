package fair

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const brief = 10 * time.Millisecond

// table is Turns on a clock that only advance moves.
type table struct {
	*Turns
	advance func(time.Duration)
}

func newTable(seats, spare int) table {
	tb := table{Turns: NewTurns(Rota{Seats: seats, Spare: spare, Brief: brief})}
	tb.now, tb.advance = stoppedClock()
	return tb
}

func (tb table) ask(ask Ask) *Turn {
	turn, _ := tb.join(ask)
	return turn
}

// use gives an account a past.
func (tb table) use(account string, d time.Duration) {
	turn := tb.ask(Ask{Account: account})
	tb.advance(d)
	turn.Done()
}

// awaitLine returns once an account waits.
func (tb table) awaitLine() {
	for waiting := 0; waiting == 0; runtime.Gosched() {
		tb.mu.Lock()
		waiting = len(tb.waiting)
		tb.mu.Unlock()
	}
}

func has(turn *Turn) bool {
	select {
	case <-turn.granted:
		return true
	default:
		return false
	}
}

func TestWhoGetsAFreeSeat(t *testing.T) {
	for name, test := range map[string]struct {
		quiet         time.Duration
		first, second Ask
		secondGets    bool
	}{
		"the lighter user":               {0, Ask{Account: "burst"}, Ask{Account: "steady"}, true},
		"old use is forgiven":            {10 * halfLife, Ask{Account: "steady"}, Ask{Account: "burst"}, true},
		"an account's own are in order":  {0, Ask{Account: "burst"}, Ask{Account: "burst"}, false},
		"urgent work passes its backlog": {0, Ask{Account: "burst"}, Ask{Account: "burst", Urgent: true}, true},
		"but it passes no other account": {0, Ask{Account: "steady"}, Ask{Account: "burst", Urgent: true}, false},
	} {
		tb := newTable(1, 0)
		tb.use("burst", 5*time.Second)
		tb.advance(test.quiet)
		tb.use("steady", time.Second)
		seated, first, second := tb.ask(Ask{Account: "x"}), tb.ask(test.first), tb.ask(test.second)
		if seated.Done(); has(second) != test.secondGets || has(first) == test.secondGets {
			t.Errorf("%s: the first has it: %v; the second: %v", name, has(first), has(second))
		}
	}
}

func TestWhoMayHaveASpareSeat(t *testing.T) {
	for name, test := range map[string]struct {
		past, quiet time.Duration
		ask         Ask
		want        bool
	}{
		"a newcomer":                 {0, 0, Ask{Account: "new"}, true},
		"brief turns":                {brief / 2, 0, Ask{Account: "a"}, true},
		"long turns":                 {time.Second, 0, Ask{Account: "a"}, false},
		"a long turn long ago":       {time.Second, 8 * halfLife, Ask{Account: "a"}, true},
		"work known to be long":      {0, 0, Ask{Account: "a", Long: true}, false},
		"an account that has a turn": {0, 0, Ask{Account: "seated"}, false},
	} {
		tb := newTable(1, 1)
		tb.use("a", test.past)
		tb.advance(test.quiet)
		tb.ask(Ask{Account: "seated"})
		if turn := tb.ask(test.ask); has(turn) != test.want || turn.Spare != test.want {
			t.Errorf("%s: got a seat: %v, want %v", name, has(turn), test.want)
		}
	}
}

func TestProvenAccountsAndNewcomersShareASpareSeatByTime(t *testing.T) {
	tb := newTable(1, 1)
	for range proof {
		tb.use("proven", brief/2)
	}
	tb.use("seen once", 0)
	tb.ask(Ask{Account: "seated"})
	first, second := tb.ask(Ask{Account: "new"}), tb.ask(Ask{Account: "seen once"})
	tb.advance(3 * time.Millisecond)
	proven := tb.ask(Ask{Account: "proven"})
	first.Done()
	for range 3 {
		if !has(proven) || has(second) {
			t.Fatal("one that is not proven went before the proven had had as much time")
		}
		next := tb.ask(Ask{Account: "proven"})
		tb.advance(time.Millisecond)
		proven.Done()
		proven = next
	}
	if !has(second) {
		t.Error("the proven account kept the seat")
	}
}

func TestWorkThatWasCutLosesItsAccountTheSpareSeat(t *testing.T) {
	tb := newTable(1, 1)
	tb.ask(Ask{Account: "seated"})
	cut := tb.ask(Ask{Account: "a"})
	tb.advance(brief / 2)
	cut.Cut = true
	if cut.Done(); has(tb.ask(Ask{Account: "a"})) {
		t.Error("it has the spare seat again")
	}
}

func TestARequestThatRunsOutOfTimeLeavesTheLine(t *testing.T) {
	tb := newTable(1, 0)
	seated := tb.ask(Ask{Account: "a"})
	ctx, cancel := context.WithCancel(For(t.Context(), "b"))
	ended := make(chan error)
	go func() { ended <- tb.Run(ctx, func() error { return errors.New("it ran") }) }()
	tb.awaitLine()
	cancel()
	if err := <-ended; !errors.Is(err, ErrNoTurn) || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if seated.Done(); !has(tb.ask(Ask{Account: "c"})) {
		t.Error("the seat was lost")
	}
}

func TestQuietAccountsAreForgotten(t *testing.T) {
	tb := newTable(2, 0)
	tb.use("quiet", time.Second)
	tb.ask(Ask{Account: "running"})
	tb.advance(2 * memorySpan)
	if tb.ask(Ask{Account: "new"}); tb.users["quiet"] != nil || tb.users["running"] == nil {
		t.Errorf("the accounts are %v", tb.users)
	}
}

func TestSeatsAreNeverOverfilledNorIdleWhileOneWaits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seats, spares := rapid.IntRange(1, 3).Draw(t, "seats"), rapid.IntRange(0, 2).Draw(t, "spare")
		tb := newTable(seats, spares)
		var open []*Turn
		end := func(t *rapid.T) {
			running := slices.DeleteFunc(slices.Clone(open), func(turn *Turn) bool { return !has(turn) })
			if len(running) > 0 {
				turn := running[rapid.IntRange(0, len(running)-1).Draw(t, "turn")]
				turn.Done()
				open = slices.DeleteFunc(open, func(other *Turn) bool { return other == turn })
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"ask": func(t *rapid.T) {
				open = append(open, tb.ask(Ask{fmt.Sprint(rapid.IntRange(0, 4).Draw(t, "account")), rapid.Bool().Draw(t, "urgent"), rapid.Bool().Draw(t, "long")}))
			},
			"end":  end,
			"tick": func(t *rapid.T) { tb.advance(time.Millisecond << rapid.IntRange(0, 18).Draw(t, "time")) },
			"": func(t *rapid.T) {
				seated, spare, waiting := 0, map[*user]bool{}, 0
				for _, turn := range open {
					switch {
					case !has(turn):
						waiting++
					case !turn.Spare:
						seated++
					case turn.seated || spare[turn.user]:
						t.Fatal("a spare seat went to long work, or two to one account")
					default:
						spare[turn.user] = true
					}
				}
				if seated > seats || len(spare) > spares || waiting > 0 && seated < seats {
					t.Fatalf("%d seated, %d spare, %d waiting", seated, len(spare), waiting)
				}
			},
		})
		for range len(open) {
			end(t)
		}
		if len(open) > 0 {
			t.Fatalf("%d never got a turn", len(open))
		}
	})
}

func TestBusyAccountsGetEqualTimeHoweverTheyAsk(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tb := newTable(1, 0)
		lengths := rapid.SliceOfN(rapid.IntRange(20, 100), 2, 4).Draw(t, "milliseconds")
		owner, used := map[*Turn]int{}, make([]int, len(lengths))
		ask := func(account int) { owner[tb.ask(Ask{Account: fmt.Sprint(account)})] = account }
		for account := range lengths {
			for range rapid.IntRange(2, 10).Draw(t, "backlog") {
				ask(account)
			}
		}
		for total := 0; total < 10_000; {
			for turn, account := range owner {
				if has(turn) {
					tb.advance(time.Duration(lengths[account]) * time.Millisecond)
					used[account], total = used[account]+lengths[account], total+lengths[account]
					turn.Done()
					delete(owner, turn)
					ask(account)
					break
				}
			}
		}
		if slices.Max(used)-slices.Min(used) > 200 {
			t.Fatalf("they got %v ms", used)
		}
	})
}

func TestAStintKeepsItsTurnOnlyWhileThatIsBrief(t *testing.T) {
	tb := newTable(1, 0)
	stint := Stint{Turns: tb.Turns, Account: "a"}
	if err := stint.Take(t.Context()); err != nil || !stint.Held() {
		t.Fatalf("it has no turn: %v", err)
	}
	own, other := tb.ask(Ask{Account: "a"}), tb.ask(Ask{Account: "b"})
	tb.advance(brief)
	if err := stint.Take(t.Context()); err != nil || stint.Spent() || has(other) {
		t.Fatalf("it gave up a brief turn: %v", err)
	}
	if tb.advance(1); !stint.Spent() {
		t.Fatal("the turn is not spent")
	}
	back := make(chan error)
	go func() { back <- stint.Take(t.Context()) }()
	<-other.granted
	for waiting := 0; waiting < 2; runtime.Gosched() {
		tb.mu.Lock()
		waiting = own.user.queue.Len()
		tb.mu.Unlock()
	}
	other.Done()
	if err := <-back; err != nil || has(own) {
		t.Fatalf("it did not come back before its account's other work: %v", err)
	}
	stint.Leave()
	if stint.Leave(); stint.Held() || !has(own) || tb.seats != 1 {
		t.Error("leaving twice did not free the seat once")
	}
}
