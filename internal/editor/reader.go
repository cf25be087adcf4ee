package editor

import (
	"cmp"
	"encoding/csv"
	"math"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"hookline/internal/input"
	"hookline/internal/problem"
)

// Reader turns a form's texts into values. It keeps the first refusal, so
// that a caller reads every field and checks once.
type Reader struct {
	url.Values
	Err error
}

// Refuse notes a refusal of a field. The message goes on from its name.
func (r *Reader) Refuse(name, format string, args ...any) {
	r.Err = cmp.Or[error](r.Err, problem.Invalid(name, name+" "+format, args...))
}

// Text returns a field without the space around it.
func (r *Reader) Text(name string) string { return input.Trim(r.Get(name)) }

// Lines returns a field as it was typed, without the carriage returns that a browser adds.
func (r *Reader) Lines(name string) string { return input.Newlines(r.Get(name)) }

// On reports whether a switch is on, or a field filled in.
func (r *Reader) On(name string) bool { return r.Get(name) != "" }

// Whole reads a whole number.
func (r *Reader) Whole(name string) int {
	n, err := strconv.Atoi(r.Text(name))
	if err != nil {
		r.Refuse(name, "must be a whole number, not %.40q.", r.Text(name))
	}
	return n
}

// Decimal is nil for an empty field.
func (r *Reader) Decimal(name string) *float64 {
	if r.Text(name) == "" {
		return nil
	}
	n, err := strconv.ParseFloat(r.Text(name), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		r.Refuse(name, "must be a number such as 10 or 0.5, not %.40q.", r.Text(name))
	}
	return &n
}

// List reads entries with commas between them. An entry with a comma of its own is quoted.
func (r *Reader) List(name string) (entries []string) {
	reader := csv.NewReader(strings.NewReader(r.Text(name)))
	reader.TrimLeadingSpace, reader.FieldsPerRecord = true, -1
	rows, err := reader.ReadAll()
	if err != nil {
		r.Refuse(name, `has a quotation mark out of place. Quote a whole entry, and double any " inside it.`)
	}
	for _, row := range rows {
		for _, entry := range row {
			if entry = input.Trim(entry); entry != "" {
				entries = append(entries, entry)
			}
		}
	}
	return entries
}

// Pairs reads a name and a value from each line.
func (r *Reader) Pairs(name, separator string) map[string]string {
	pairs := map[string]string{}
	for i, line := range strings.Split(r.Get(name), "\n") {
		if input.Trim(line) == "" {
			continue
		}
		key, value, found := strings.Cut(line, separator)
		key = input.Trim(key)
		if !found {
			r.Refuse(name, "has no %q between a name and a value on line %d.", separator, i+1)
		} else if _, twice := pairs[key]; twice {
			r.Refuse(name, "has %.60s twice.", key)
		}
		pairs[key] = input.Trim(value)
	}
	return pairs
}

var (
	timeWithUnit = regexp.MustCompile(`^(\d{1,9}) *(?:(s)(?:ec|econd)?s?|(m)(?:ins?|inutes?)?|(h)(?:ours?)?|(d)(?:ays?)?)?$`)
	unitSeconds  = map[string]int{"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
)

// Seconds reads one of a field's lengths of time: a number of seconds, or one with a unit.
func (r *Reader) Seconds(name, text string) int {
	found := timeWithUnit.FindStringSubmatch(strings.ToLower(text))
	if found == nil {
		r.Refuse(name, "takes times such as 30s, 5m, 2h or 1d, not %.40q.", text)
		return 0
	}
	n, _ := strconv.Atoi(found[1]) // nine digits fit
	return n * unitSeconds[strings.Join(found[2:], "")]
}

// Delays reads lengths of time with commas between them.
func (r *Reader) Delays(name string) (seconds []int) {
	for _, delay := range r.List(name) {
		seconds = append(seconds, r.Seconds(name, delay))
	}
	return seconds
}

// optionalWhole is nil for an empty field.
func (r *Reader) optionalWhole(name string) *int {
	if r.Text(name) == "" {
		return nil
	}
	return new(r.Whole(name))
}

// optionalSwitch reads a list of "", "on" and "off".
func (r *Reader) optionalSwitch(name string) *bool {
	if !r.On(name) {
		return nil
	}
	return new(r.Get(name) == "on")
}
