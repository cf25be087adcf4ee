package template

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // a body must not depend on the zones that the host has installed

	"github.com/ncruces/go-strftime"

	"hookline/internal/input"
)

const (
	maxDateFormat = 200
	// A Unix time from here on is in milliseconds: as seconds it would lie past the year 5000.
	firstMilli = 100_000_000_000
)

var (
	unixText = regexp.MustCompile(`^(\d{9,13})(\.\d+)?$`)
	zoneName = regexp.MustCompile(`^[A-Za-z][\w+-]*(/[\w+-]+){0,2}$`)
	zones    sync.Map
)

func dateFormat(raw string) (string, error) {
	format := plainText(raw)
	if len(format) > maxDateFormat || !strings.Contains(format, "%") {
		return "", fmt.Errorf("its format is %s; write one like '%%Y-%%m-%%d', in at most %d bytes", describe(raw), maxDateFormat)
	}
	return format, nil
}

func zoneNamed(raw string) (*time.Location, error) {
	name := plainText(raw)
	if known, ok := zones.Load(name); ok {
		return known.(*time.Location), nil
	}
	// The library reads "Local" as this server's zone.
	if zoneName.MatchString(name) && !strings.HasPrefix(strings.ToLower(name), "local") {
		if zone, err := time.LoadLocation(name); err == nil {
			zones.Store(strings.Clone(name), zone)
			return zone, nil
		}
	}
	return nil, fmt.Errorf("its zone is %s, not a name such as 'America/Sao_Paulo'", describe(raw))
}

// Instant reads RFC 3339, a date or a Unix time, and keeps its offset. zone stands
// in for one that the text lacks. If it is nil, a date is midnight in UTC and a
// time must name its zone.
func Instant(text string, zone *time.Location) (time.Time, error) {
	if m := unixText.FindStringSubmatch(input.Trim(text)); m != nil {
		n, _ := strconv.ParseInt(m[1], 10, 64) // 13 digits fit
		if n >= firstMilli {
			return time.UnixMilli(n).UTC(), nil
		}
		return time.Unix(n, 0).UTC(), nil
	}
	t, err := input.ZonedTime("it", text, zone)
	if err != nil {
		return t, errors.New(strings.TrimSuffix(err.Error(), "."))
	}
	if t.IsZero() {
		return t, errors.New("it is not a time")
	}
	return t, nil
}

func formatDate(raw string, args []string) (string, error) {
	if raw == `""` {
		return raw, nil
	}
	format, err := dateFormat(args[0])
	var zone *time.Location
	if err == nil && len(args) > 1 {
		zone, err = zoneNamed(args[1])
	}
	if err != nil {
		return "", err
	}
	t, err := Instant(plainText(raw), cmp.Or(zone, time.UTC))
	return quoteText(strftime.Format(format, t.In(cmp.Or(zone, t.Location())))), err
}

func unixTime(raw string, _ []string) (string, error) {
	t, err := Instant(plainText(raw), nil)
	return strconv.FormatInt(t.Unix(), 10), err
}
