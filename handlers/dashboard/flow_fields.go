package dashboard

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

// fieldReader turns a form's texts into values. It keeps the first refusal, so
// that a caller reads every field and checks once.
type fieldReader struct {
	url.Values
	err error
}

func (r *fieldReader) refuse(name, format string, args ...any) {
	r.err = cmp.Or[error](r.err, problem.Invalid(name, name+" "+format, args...))
}

func (r *fieldReader) text(name string) string { return input.Trim(r.Get(name)) }

func (r *fieldReader) on(name string) bool { return r.Get(name) != "" }

func (r *fieldReader) whole(name string) int {
	n, err := strconv.Atoi(r.text(name))
	if err != nil {
		r.refuse(name, "must be a whole number, not %.40q.", r.text(name))
	}
	return n
}

// decimal is nil for an empty field.
func (r *fieldReader) decimal(name string) *float64 {
	if r.text(name) == "" {
		return nil
	}
	n, err := strconv.ParseFloat(r.text(name), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		r.refuse(name, "must be a number such as 10 or 0.5, not %.40q.", r.text(name))
	}
	return &n
}

// list reads entries with commas between them. An entry with a comma of its own is quoted.
func (r *fieldReader) list(name string) (entries []string) {
	reader := csv.NewReader(strings.NewReader(r.text(name)))
	reader.TrimLeadingSpace, reader.FieldsPerRecord = true, -1
	rows, err := reader.ReadAll()
	if err != nil {
		r.refuse(name, `has a quotation mark out of place. Quote a whole entry, and double any " inside it.`)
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

// pairs reads a name and a value from each line.
func (r *fieldReader) pairs(name, separator string) map[string]string {
	pairs := map[string]string{}
	for i, line := range strings.Split(r.Get(name), "\n") {
		if input.Trim(line) == "" {
			continue
		}
		key, value, found := strings.Cut(line, separator)
		key = input.Trim(key)
		if !found {
			r.refuse(name, "has no %q between a name and a value on line %d.", separator, i+1)
		} else if _, twice := pairs[key]; twice {
			r.refuse(name, "has %.60s twice.", key)
		}
		pairs[key] = input.Trim(value)
	}
	return pairs
}

var (
	timeWithUnit = regexp.MustCompile(`^(\d{1,9}) *(?:(s)(?:ec|econd)?s?|(m)(?:ins?|inutes?)?|(h)(?:ours?)?|(d)(?:ays?)?)?$`)
	unitSeconds  = map[string]int{"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}
)

// seconds reads one of a field's lengths of time: a number of seconds, or one with a unit.
func (r *fieldReader) seconds(name, text string) int {
	found := timeWithUnit.FindStringSubmatch(strings.ToLower(text))
	if found == nil {
		r.refuse(name, "takes times such as 30s, 5m, 2h or 1d, not %.40q.", text)
		return 0
	}
	n, _ := strconv.Atoi(found[1]) // nine digits fit
	return n * unitSeconds[strings.Join(found[2:], "")]
}
