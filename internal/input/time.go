package input

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"

	"hookline/internal/problem"
)

const timeExample = "2026-04-03T14:30:00Z"

var (
	// An offset with no sign is one whose + a query string turned into a space.
	isoTime = regexp.MustCompile(`(?i)^(\d{4}-\d\d-\d\d)` +
		`(?:[T ](\d\d:\d\d)(?:(:\d\d)([.,]\d+)?)?` +
		`(?: ?(Z|UTC|GMT)|(?: ?([+-])| {1,2})(\d\d)(?::?(\d\d))?)?)?$`)
	localDate = regexp.MustCompile(`^\d{1,2}[/.-]\d{1,2}[/.-]\d{2,4}\b`)
)

// Time reads a time or a date and returns it in UTC; "" is the zero time. The
// API passes a nil zone: a date is then midnight UTC, and a time must name its
// zone. The dashboard passes the viewer's zone, which stands in for a missing one.
func Time(field, s string, zone *time.Location) (time.Time, error) {
	t, err := ZonedTime(field, s, zone)
	return t.UTC(), err
}

// ZonedTime is Time, but leaves the result in the zone that it was written in.
func ZonedTime(field, s string, zone *time.Location) (time.Time, error) {
	if s = Trim(s); s == "" {
		return time.Time{}, nil
	}
	m := isoTime.FindStringSubmatch(s)
	if m == nil {
		return time.Time{}, unreadableTime(field, s)
	}
	date, clock, seconds, fraction, utc, sign, offsetHours, offsetMinutes := m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]
	switch {
	case offsetHours != "":
		hours, _ := strconv.Atoi(offsetHours)
		minutes, _ := strconv.Atoi(cmp.Or(offsetMinutes, "0"))
		if hours > 23 || minutes > 59 {
			return time.Time{}, problem.Invalid(field, "%s has an offset from UTC that does not exist.", field)
		}
		offset := hours*3600 + minutes*60
		if sign == "-" {
			offset = -offset
		}
		zone = time.FixedZone("", offset)
	case utc != "", zone == nil && clock == "":
		zone = time.UTC
	case zone == nil:
		return time.Time{}, problem.Invalid(field,
			"%s has no time zone. Add Z for UTC or an offset such as -03:00, as in %s.", field, timeExample)
	}
	wall := date + " " + cmp.Or(clock, "00:00") + cmp.Or(seconds, ":00") + fraction
	t, err := time.ParseInLocation(time.DateTime, wall, zone)
	if err != nil || t.UTC().Year() < 0 || t.UTC().Year() > 9999 {
		return time.Time{}, problem.Invalid(field, "%s is not a date or time that exists: %.40q.", field, s)
	}
	// Where the clocks skip midnight, a day starts when they have changed.
	if clock == "" && t.Format(time.DateOnly) != date {
		_, t = t.ZoneBounds()
	}
	return t, nil
}

func unreadableTime(field, s string) error {
	switch {
	case localDate.MatchString(s):
		return problem.Invalid(field, "%s is ambiguous: %.40q could have the day or the month first. "+
			"Write it as YYYY-MM-DD, or as %s.", field, s, timeExample)
	case strings.Trim(s, "0123456789") == "":
		return problem.Invalid(field, "%s is a number, not a time. Use RFC 3339, as in %s.", field, timeExample)
	}
	return problem.Invalid(field, "%s is not a time: %.40q. Use RFC 3339, as in %s, or a date as YYYY-MM-DD.", field, s, timeExample)
}
