//go:build linux

package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"
)

const soundExecution = `{"id":"x","eventType":"order.looped","status":"success","steps":[
	{"id":"open","type":"http","requestId":"x","output":{"body":{"token":"a"}}},
	{"id":"draw","type":"transform","output":{"lot":"a/0.5"}},
	{"id":"rows","type":"each"},
	{"id":"row","type":"http","indexes":[0],"requestId":"x1","output":{"body":{"token":"b"}}},
	{"id":"row","type":"http","indexes":[1],"requestId":"x2","output":{"body":{"token":"c"}}},
	{"id":"book","type":"emit","output":{"id":"e"}},
	{"id":"close","type":"http","requestId":"x3","output":{"body":{"token":"d"}}}]}`

func soundStory() story {
	const row = `{"opened":"a","lot":"a/0.5"}`
	return story{
		arrivals: []arrival{
			{step: "open", id: "x", token: "a", body: `{}`},
			{step: "row0", id: "x1", token: "b", body: row},
			{step: "row1", id: "x2", token: "c", body: row},
			{step: "close", id: "x3", token: "d", body: `{"opened":"a","lot":"a/0.5","emitted":"e"}`},
		},
		execution: gjson.Parse(soundExecution),
		emitted:   []gjson.Result{gjson.Parse(`{"id":"e","data":{"lot":"a/0.5"}}`)},
		followers: []gjson.Result{gjson.Parse(`{"status":"success"}`)},
	}
}

func TestTheAuditOfStepsFindsEachBrokenPromise(t *testing.T) {
	woken, atRow := time.Unix(100, 0), map[place]bool{{"x", "row0"}: true}
	kill, freeze := []fault{{inFlight: atRow}}, []fault{{inFlight: atRow, wokenAt: woken}}
	// again repeats the first row at some places among the arrivals, a while after the waking.
	again := func(after time.Duration, places ...int) func(*story) {
		return func(s *story) {
			repeat := s.arrivals[1]
			repeat.token, repeat.at = "z", woken.Add(after)
			for _, i := range places {
				s.arrivals = slices.Insert(s.arrivals, i, repeat)
			}
		}
	}
	stored := func(sound, doctored string) func(*story) {
		return func(s *story) { s.execution = gjson.Parse(strings.Replace(soundExecution, sound, doctored, 1)) }
	}
	for name, c := range map[string]struct {
		faults []fault
		doctor func(*story)
		// want is part of the complaint, or empty for none.
		want string
	}{
		"no fault":                     {nil, func(*story) {}, ""},
		"a repeat after a kill":        {kill, again(0, 2), ""},
		"a woken node's late request":  {freeze, again(time.Second, 4), ""},
		"a repeat with no fault":       {nil, again(0, 2), "REPEATED"},
		"a repeat of a finished step":  {[]fault{{inFlight: map[place]bool{{"x", "row1"}: true}}}, again(0, 2), "REPEATED"},
		"two repeats after one kill":   {kill, again(0, 2, 2), "REPEATED"},
		"a late repeat after a kill":   {kill, again(time.Second, 4), "row0 came after close"},
		"a late repeat while frozen":   {freeze, again(-time.Second, 3), "row0 came after row1"},
		"a repeat with other bytes":    {kill, func(s *story) { again(0, 2)(s); s.arrivals[2].body += " " }, "other bytes"},
		"a repeat with another id":     {kill, func(s *story) { again(0, 2)(s); s.arrivals[2].id = "y" }, "another id"},
		"two rows with one id":         {nil, func(s *story) { stored("x2", "x1")(s); s.arrivals[2].id = "x1" }, "no id of its own"},
		"rows out of order":            {nil, func(s *story) { slices.Reverse(s.arrivals[1:3]) }, "row0 came after row1"},
		"a request that never came":    {nil, func(s *story) { s.arrivals = slices.Delete(s.arrivals, 2, 3) }, "SKIPPED"},
		"a step that never ran":        {nil, stored(`{"id":"rows","type":"each"},`, ""), "want a success after"},
		"a step stored twice":          {nil, stored(`{"id":"rows"`, `{"id":"draw"},{"id":"rows"`), "want a success after"},
		"a dead letter":                {nil, stored("success", "dead-letter"), "ended as dead-letter"},
		"an answer from nowhere":       {nil, stored(`"token":"d"`, `"token":"q"`), "never given"},
		"a script that ran again":      {nil, func(s *story) { s.arrivals[2].body = `{"opened":"a","lot":"a/0.7"}` }, "row1 does not carry"},
		"another answer than was read": {nil, func(s *story) { stored(`"token":"a"`, `"token":"q"`)(s); s.arrivals[0].token = "q" }, "script did not read"},
		"no emit":                      {nil, func(s *story) { s.emitted = nil }, "emitted 0"},
		"two emits":                    {kill, func(s *story) { s.emitted = slices.Repeat(s.emitted, 2) }, "emitted 2"},
		"another event than is stored": {nil, stored(`"id":"e"`, `"id":"f"`), "not the one"},
		"an emit that started nothing": {nil, func(s *story) { s.followers = nil }, "want one success"},
	} {
		s := soundStory()
		c.doctor(&s)
		if err := s.check(c.faults); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: the audit says %v, want %q", name, err, c.want)
		}
	}
}
