package template

import (
	"errors"
	"slices"

	"github.com/shopspring/decimal"
)

const defaultFilter = "default"

var errResultTooLarge = errors.New("the result is larger than the limit of 4 MiB")

// Filter converts a value. What it gives for an input may never change, since
// a retry renders its body again.
type Filter struct {
	Name string
	// Example is a use of it, and Help says what that does.
	Example, Help string

	// params judges each argument that is written out; nil takes anything. The first few are required.
	params   []param
	required int
	// takesNull is set for a filter that has an answer for null and for a missing
	// value. The others pass those on.
	takesNull bool
	// work is its cost besides the bytes that it reads and writes.
	work int
	run  func(raw string, args []string) (string, error)
}

type param func(raw string) error

// parses makes a param of the function that reads that argument.
func parses[T any](read func(string) (T, error)) param {
	return func(raw string) error {
		_, err := read(raw)
		return err
	}
}

var (
	aNumber = parses(operand)
	aCount  = parses(count)
	aPlaces = parses(places)
)

var filters = []Filter{
	{Name: "number", Example: "number", Help: `Makes a number of text, and keeps its digits: "388.00" gives 388.00.`, run: toNumber},
	{Name: "string", Example: "string", Help: "Makes text of a number, with every digit.", run: toString},
	{Name: "plus", Example: "plus: 1", Help: "Adds.", params: []param{aNumber}, required: 1, run: arithmetic(decimal.Decimal.Add)},
	{Name: "minus", Example: "minus: trigger.data.discount", Help: "Subtracts.", params: []param{aNumber}, required: 1, run: arithmetic(decimal.Decimal.Sub)},
	{Name: "times", Example: "times: 100", Help: "Multiplies: 19.99 gives 1999.", params: []param{aNumber}, required: 1, run: arithmetic(decimal.Decimal.Mul)},
	{Name: "divided_by", Example: "divided_by: 10000", Help: `Divides, to 16 decimals: "229000" gives 22.9.`, params: []param{parses(divisor)}, required: 1, run: divide},
	{Name: "round", Example: "round: 2", Help: "Rounds to that many decimals, or to none. A half goes away from zero.", params: []param{aPlaces}, run: round},
	{Name: "fixed", Example: "fixed: 2", Help: `Gives text with that many decimals: 7.5 gives "7.50".`, params: []param{aPlaces}, required: 1, run: fixed},
	{Name: "sum", Example: "sum", Help: "Adds up a list or, given a key, that field of its items.", params: []param{nil}, takesNull: true, run: sum},
	{
		Name: "date", Example: "date: '%d/%m/%Y %H:%M', 'America/Sao_Paulo'", Help: "Writes a time in a strftime format: in a zone, or else with the offset that it came with.",
		params: []param{parses(dateFormat), parses(zoneNamed)}, required: 1, work: 2048, run: formatDate,
	},
	{Name: "unix", Example: "unix", Help: "Gives a time as seconds since 1970.", work: 2048, run: unixTime},
	{Name: defaultFilter, Example: "default: 'none'", Help: `Stands in for a value that is missing, null or "".`, params: []param{nil}, required: 1, takesNull: true, run: orDefault},
	{Name: "join", Example: "join: ', '", Help: "Makes one text of a list.", params: []param{nil}, run: join},
	{Name: "size", Example: "size", Help: "Counts a list's items, a text's characters or an object's keys.", takesNull: true, run: size},
	{Name: "upcase", Example: "upcase", Help: "Gives capitals.", run: upcase},
	{Name: "downcase", Example: "downcase", Help: "Gives small letters.", run: downcase},
	{Name: "truncate", Example: "truncate: 20", Help: "Shortens text to that many characters, the closing ... included. A second argument replaces the dots.", params: []param{aCount, nil}, run: truncate},
	{Name: "replace", Example: "replace: '.', ','", Help: "Replaces each occurrence of one text by another.", params: []param{nil, nil}, required: 1, run: replace},
	{Name: "base64_encode", Example: "base64_encode", Help: "Encodes text as base64.", run: base64Encode},
	{Name: "json", Example: "json", Help: "Gives any value as JSON text.", takesNull: true, run: toJSON},
}

// Filters lists every filter.
func Filters() []Filter { return slices.Clone(filters) }
