package input

import (
	"testing"
	"time"
	_ "time/tzdata"

	"hookline/internal/problem"
)

var timeSpellings = []struct{ text, zone, want string }{
	{"2026-04-03T14:30:00Z", "", "2026-04-03T14:30:00Z"},
	{" 2026-04-03t14:30:00.120z ", "", "2026-04-03T14:30:00.12Z"},
	{"2026-04-03T14:30:00,5Z", "", "2026-04-03T14:30:00.5Z"},
	{"2026-04-03T21:30:00+07:00", "", "2026-04-03T14:30:00Z"},
	{"2026-04-03T21:30:00 07:00", "", "2026-04-03T14:30:00Z"},
	{"2026-04-03 21:30:00  0700", "", "2026-04-03T14:30:00Z"},
	{"2026-04-03 21:30:00+07", "", "2026-04-03T14:30:00Z"},
	{"2026-04-03 11:00 -03:30", "", "2026-04-03T14:30:00Z"},
	{"2026-04-03 14:30:00 UTC", "Asia/Bangkok", "2026-04-03T14:30:00Z"},
	{"2026-04-03", "", "2026-04-03T00:00:00Z"},
	{"2026-04-03", "Asia/Bangkok", "2026-04-02T17:00:00Z"},
	{"2026-04-03T21:30", "Asia/Bangkok", "2026-04-03T14:30:00Z"},
	{"2026-09-06", "America/Santiago", "2026-09-06T04:00:00Z"}, // this day has no midnight
	{"", "", "0001-01-01T00:00:00Z"},
}

func TestTimeReadsEveryOrdinarySpelling(t *testing.T) {
	for _, c := range timeSpellings {
		var zone *time.Location
		if c.zone != "" {
			zone, _ = time.LoadLocation(c.zone)
		}
		if got, err := Time("startTime", c.text, zone); err != nil || got.Format(time.RFC3339Nano) != c.want {
			t.Errorf("%q in %q: got %v, %v", c.text, c.zone, got, err)
		}
	}
}

func TestTimeNamesWhyItIsUnclear(t *testing.T) {
	for text, words := range map[string]string{
		"03/04/2026":                "day or the month",
		"2026-04-03T14:30:00":       "no time zone",
		"2026-04-03 14:30":          "no time zone",
		"2026-02-30":                "exists",
		"2026-04-03T25:00:00Z":      "exists",
		"9999-12-31T23:00:00-05:00": "exists",
		"2026-04-03T14:30:00+25:00": "offset",
		"1775226600":                "a number",
		"yesterday":                 "RFC 3339",
	} {
		_, err := Time("startTime", text, nil)
		if refused(t, err, 400, words).Field != "startTime" {
			t.Errorf("%q: no field", text)
		}
	}
}

func FuzzTime(f *testing.F) {
	for _, c := range timeSpellings {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Time("at", text, nil)
		if problem.As(err) != nil {
			return
		}
		if again, err := Time("at", got.Format(time.RFC3339Nano), nil); err != nil || !again.Equal(got) {
			t.Fatalf("%v came back as %v, %v", got, again, err)
		}
		if want, err := time.Parse(time.RFC3339, text); err == nil && !want.Equal(got) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
