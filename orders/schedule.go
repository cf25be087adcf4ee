package orders

import (
	"fmt"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // a store's zone must not depend on what the host has installed

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

const day = 24 * time.Hour

// date is a day of the calendar, held as its midnight in UTC.
type date struct{ midnight time.Time }

func parseDate(text string) (date, error) {
	midnight, err := time.Parse(time.DateOnly, input.Trim(text))
	if err != nil || midnight.Year() < 2000 {
		return date{}, problem.Invalid("businessDayDate", "businessDayDate must be a date written YYYY-MM-DD, such as 2026-04-03, not %.40q.", text)
	}
	return date{midnight}, nil
}

func (d date) String() string     { return d.midnight.Format(time.DateOnly) }
func (d date) plus(days int) date { return date{d.midnight.AddDate(0, 0, days)} }

// schedule says when a store's business days end.
type schedule struct {
	zone *time.Location
	// closesAt is a reading of the wall clock, counted from midnight.
	closesAt time.Duration
}

func parseSchedule(timezone, closesAt string) (s schedule, err error) {
	// The library reads "" as UTC and "Local" as this server's zone.
	if s.zone, err = loadZone(timezone); err != nil || timezone == "" || strings.HasPrefix(strings.ToLower(timezone), "local") {
		return s, problem.Invalid("timezone", "timezone must be the name of a time zone, such as America/Sao_Paulo, not %.60q.", timezone)
	}
	if closesAt == "24:00" {
		return s, nil
	}
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, closesAt); err == nil {
			s.closesAt = t.Sub(t.Truncate(day)).Truncate(time.Second)
			return s, nil
		}
	}
	return s, problem.Invalid("closesAt", "closesAt must be a time on the 24-hour clock, such as 04:00 or 23:30, not %.40q.", closesAt)
}

var zoneWord = regexp.MustCompile(`[a-z]+`)

// loadZone also takes a name as people type it, such as america/sao paulo or utc.
func loadZone(name string) (zone *time.Location, err error) {
	name = strings.ReplaceAll(name, " ", "_")
	titled := zoneWord.ReplaceAllStringFunc(strings.ToLower(name), func(word string) string { return strings.ToUpper(word[:1]) + word[1:] })
	for _, spelling := range []string{name, strings.ToUpper(name), titled} {
		if zone, err = time.LoadLocation(spelling); err == nil {
			break
		}
	}
	return zone, err
}

// scheduleOf reads the schedule of a stored store, and the date that it closes next.
func scheduleOf(store *models.Store) (s schedule, next date, err error) {
	if s, err = parseSchedule(store.Timezone, store.ClosesAt); err == nil {
		next, err = parseDate(store.NextDate)
	}
	if err != nil {
		// Not wrapped: it is no fault of whoever asks now.
		return s, next, fmt.Errorf("reading the schedule of store %s: %s", store.ID, err.Error())
	}
	return s, next, nil
}

// clockTime writes closesAt in its stored form.
func (s schedule) clockTime() string {
	return strings.TrimSuffix(time.Time{}.Add(s.closesAt).Format(time.TimeOnly), ":00")
}

// end returns when a business day closes: the first instant at which the store's
// clock reads closesAt or later. So a time that occurs twice closes at the first,
// and one that is skipped closes as the clocks jump.
func (s schedule) end(d date) models.Time {
	if s.closesAt < day/2 {
		d = d.plus(1)
	}
	wall := d.midnight.Add(s.closesAt)
	offsetAt := func(t time.Time) time.Duration {
		_, seconds := t.In(s.zone).Zone()
		return time.Duration(seconds) * time.Second
	}
	before, after := offsetAt(wall.Add(-day)), offsetAt(wall.Add(day))
	for _, offset := range []time.Duration{before, after} {
		if t := wall.Add(-offset); offsetAt(t) == offset {
			return models.At(t)
		}
	}
	jump, _ := wall.Add(-before).In(s.zone).ZoneBounds()
	return models.At(jump)
}

// dateAt returns the business day that an instant falls in.
func (s schedule) dateAt(t models.Time) date {
	d := date{t.Time().Truncate(day)}.plus(-3)
	for s.end(d) <= t {
		d = d.plus(1)
	}
	return d
}
