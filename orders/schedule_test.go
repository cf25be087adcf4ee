package orders

import (
	"strings"
	"testing"
	"time"
)

func TestDayEndsAtTheFirstInstantThatTheClockReachesItsTime(t *testing.T) {
	for _, c := range []struct{ why, zone, closesAt, date, want string }{
		{"before noon is the next morning", "America/Sao_Paulo", "4:00", "2026-04-03", "2026-04-04T07:00:00.000Z"},
		{"just before noon", "UTC", "11:59", "2026-04-03", "2026-04-04T11:59:00.000Z"},
		{"noon is the same date", "UTC", "12:00", "2026-04-03", "2026-04-03T12:00:00.000Z"},
		{"midnight", "Asia/Kathmandu", "24:00", "2028-12-31", "2028-12-31T18:15:00.000Z"},
		{"skipped", "America/Santiago", "00:30", "2026-09-05", "2026-09-06T04:00:00.000Z"},
		{"twice", "America/Santiago", "23:30", "2026-04-04", "2026-04-05T02:30:00.000Z"},
		{"just after the repeat", "America/Santiago", "00:00", "2026-04-04", "2026-04-05T04:00:00.000Z"},
		{"skipped", "Europe/Dublin", "01:30", "2026-03-28", "2026-03-29T01:00:00.000Z"},
		{"twice", "Europe/Dublin", "01:30", "2026-10-24", "2026-10-25T00:30:00.000Z"},
		{"skipped, past the zone's table", "Europe/Dublin", "01:30", "2060-03-27", "2060-03-28T01:00:00.000Z"},
	} {
		s, err := parseSchedule(c.zone, c.closesAt)
		d, _ := parseDate(c.date)
		if err != nil || s.end(d).String() != c.want {
			t.Errorf("%s in %s: ends at %s (%v), want %s", c.why, c.zone, s.end(d), err, c.want)
		}
	}
}

func TestBusinessDaysFollowEachOtherWithoutGapOrOverlap(t *testing.T) {
	for _, zone := range []string{"America/Santiago", "Europe/Dublin", "Pacific/Kiritimati", "Pacific/Pago_Pago", "Australia/Lord_Howe"} {
		for _, closesAt := range []string{"00:00", "00:30", "01:30", "02:15", "11:59", "12:00", "23:30"} {
			s, _ := parseSchedule(zone, closesAt)
			for d, _ := parseDate("2028-01-01"); d.String() <= "2029-01-01"; d = d.plus(1) {
				end := s.end(d)
				length := end.Sub(s.end(d.plus(-1)))
				if length < 23*time.Hour || length > 25*time.Hour || s.dateAt(end-1) != d || s.dateAt(end) != d.plus(1) {
					t.Fatalf("%s at %s: %s lasts %s and ends at %s", zone, closesAt, d, length, end)
				}
			}
		}
	}
}

func TestZoneIsTakenAsPeopleTypeIt(t *testing.T) {
	for typed, want := range map[string]string{
		"America/Sao Paulo": "America/Sao_Paulo", "america/sao_paulo": "America/Sao_Paulo", "EUROPE/DUBLIN": "Europe/Dublin",
		"utc": "UTC", "America/Port-au-Prince": "America/Port-au-Prince",
	} {
		// A file system that ignores case finds the zone under the first spelling.
		if s, err := parseSchedule(typed, "04:00"); err != nil || !strings.EqualFold(s.zone.String(), want) {
			t.Errorf("%s gave %v, %v", typed, s.zone, err)
		}
	}
}
