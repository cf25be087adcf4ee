package fair

import "maps"

// tally is what one account, flow or host holds, and how many of its holds ended well
// in one second of the clock and in the second before.
type tally struct {
	held         int
	second       int64
	during, past int
}

func (t tally) earned(second int64) int {
	switch second - t.second {
	case 0:
		return t.during + t.past
	case 1:
		return t.during
	}
	return 0
}

type tallies struct {
	byName map[string]*tally
	swept  int64
}

func (ts *tallies) of(name string) tally {
	if t := ts.byName[name]; t != nil {
		return *t
	}
	return tally{}
}

func (ts *tallies) add(name string, change int) {
	t := ts.byName[name]
	if t == nil {
		if ts.byName == nil {
			ts.byName = map[string]*tally{}
		}
		t = &tally{}
		ts.byName[name] = t
	}
	if t.held += change; t.held == 0 && t.second == 0 {
		delete(ts.byName, name)
	}
}

// earn counts only for a name that holds something.
func (ts *tallies) earn(name string, second int64) {
	if t := ts.byName[name]; t != nil {
		if second != t.second {
			t.past, t.during, t.second = t.earned(second), 0, second
		}
		t.during++
	}
	if second != ts.swept {
		ts.swept = second
		maps.DeleteFunc(ts.byName, func(_ string, t *tally) bool { return t.held == 0 && t.earned(second) == 0 })
	}
}
