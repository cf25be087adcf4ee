package template

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"github.com/tidwall/gjson"

	"hookline/internal/input"
)

const (
	// maxDigits bounds a number's length and its exponent, since 1e999999999 would take gigabytes to write out.
	maxDigits       = 100
	quotientPlaces  = 16
	maxPlacesWanted = 50
)

var (
	numberText     = regexp.MustCompile(`^([+-]?)0*(\d*)(\.\d+)?([eE][+-]?\d{1,3})?$`)
	errNoNumber    = errors.New("it is not a number")
	errNumberRange = fmt.Errorf("it has more than %d digits", maxDigits)
)

// NumberText returns a number, or text that holds one, as a JSON number with the same digits.
func NumberText(raw string) (string, error) {
	if gjson.Parse(raw).Type == gjson.Number {
		return raw, nil
	}
	text := input.Trim(plainText(raw))
	m := numberText.FindStringSubmatch(text)
	if m == nil || !strings.ContainsAny(strings.TrimSuffix(text, m[4]), "0123456789") {
		if strings.HasPrefix(raw, `"`) && strings.Contains(text, ",") {
			return "", errors.New("a comma may mark decimals or thousands; say which with replace: ',', '.' or replace: ',', ''")
		}
		return "", errNoNumber
	}
	if m[2] == "" {
		m[2] = "0"
	}
	return strings.TrimPrefix(m[1], "+") + m[2] + m[3] + m[4], nil
}

func toNumber(raw string, _ []string) (string, error) { return NumberText(raw) }

func toDecimal(raw string) (decimal.Decimal, error) {
	text, err := NumberText(raw)
	if err != nil {
		return decimal.Zero, err
	}
	if len(text) > maxDigits {
		return decimal.Zero, errNumberRange
	}
	d, err := decimal.NewFromString(text)
	if err != nil || d.Exponent() > maxDigits || d.Exponent() < -maxDigits {
		return decimal.Zero, errNumberRange
	}
	return d, nil
}

func operand(raw string) (decimal.Decimal, error) {
	d, err := toDecimal(raw)
	if err != nil {
		return d, fmt.Errorf("its argument is %s, not a number", describe(raw))
	}
	return d, nil
}

func divisor(raw string) (decimal.Decimal, error) {
	d, err := operand(raw)
	if err == nil && d.IsZero() {
		err = errors.New("nothing can be divided by 0")
	}
	return d, err
}

func wholeUpTo(raw string, most int) (int, error) {
	n, err := strconv.Atoi(plainText(raw))
	if err != nil || n < 0 || n > most {
		return 0, fmt.Errorf("its argument is %s, not a whole number from 0 to %d", describe(raw), most)
	}
	return n, nil
}

func count(raw string) (int, error) { return wholeUpTo(raw, MaxRendered) }

func places(raw string) (int32, error) {
	n, err := wholeUpTo(raw, maxPlacesWanted)
	return int32(n), err
}

// withNumber makes a filter of a function of a number and of one argument, which is 0 if left out.
func withNumber[A any](read func(string) (A, error), result func(decimal.Decimal, A) string) func(string, []string) (string, error) {
	return func(raw string, args []string) (string, error) {
		d, err := toDecimal(raw)
		if err != nil {
			return "", err
		}
		argument, err := read(argumentOr(args, 0, "0"))
		if err != nil {
			return "", err
		}
		return result(d, argument), nil
	}
}

func arithmetic(operation func(a, b decimal.Decimal) decimal.Decimal) func(string, []string) (string, error) {
	return withNumber(operand, func(a, b decimal.Decimal) string { return operation(a, b).String() })
}

var (
	divide = withNumber(divisor, func(a, b decimal.Decimal) string { return a.DivRound(b, quotientPlaces).String() })
	round  = withNumber(places, func(d decimal.Decimal, n int32) string { return d.Round(n).String() })
	fixed  = withNumber(places, func(d decimal.Decimal, n int32) string { return `"` + d.StringFixed(n) + `"` })
)

func sum(raw string, args []string) (string, error) {
	total := decimal.Zero
	if !isNull(raw) && raw[0] != '[' {
		return "", errNoList
	}
	for _, item := range gjson.Parse(raw).Array() {
		if len(args) > 0 {
			item = item.Get(gjson.Escape(plainText(args[0])))
		}
		if isNull(item.Raw) {
			continue
		}
		d, err := toDecimal(item.Raw)
		if err != nil {
			return "", fmt.Errorf("it holds %s, and %w", describe(item.Raw), err)
		}
		total = total.Add(d)
	}
	return total.String(), nil
}
