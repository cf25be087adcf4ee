package template

import (
	"cmp"
	"encoding/base64"
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

var (
	errNoList = errors.New("it is not a list")
	errNoText = errors.New("it is not text; join makes text of a list, and json of anything")
)

// argumentOr returns an argument's JSON text, or otherwise when it is left out.
func argumentOr(args []string, i int, otherwise string) string {
	if i < len(args) {
		return args[i]
	}
	return otherwise
}

// onText makes a filter of a function of text. A number, true and false count as their text.
func onText(change func(text string, args []string) (string, error)) func(string, []string) (string, error) {
	return func(raw string, args []string) (string, error) {
		if raw[0] == '[' || raw[0] == '{' {
			return "", errNoText
		}
		text, err := change(plainText(raw), args)
		return quoteText(text), err
	}
}

func always(change func(string) string) func(string, []string) (string, error) {
	return onText(func(text string, _ []string) (string, error) { return change(text), nil })
}

var (
	upcase       = always(strings.ToUpper)
	downcase     = always(strings.ToLower)
	base64Encode = always(func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) })

	truncate = onText(func(text string, args []string) (string, error) {
		most, err := count(argumentOr(args, 0, "50"))
		if err != nil || utf8.RuneCountInString(text) <= most {
			return text, err
		}
		dots := plainText(argumentOr(args, 1, `"..."`))
		return string([]rune(text)[:max(most-utf8.RuneCountInString(dots), 0)]) + dots, nil
	})

	replace = onText(func(text string, args []string) (string, error) {
		from, to := plainText(args[0]), plainText(argumentOr(args, 1, ""))
		if len(text)+strings.Count(text, from)*(len(to)-len(from)) > MaxRendered {
			return "", errResultTooLarge
		}
		return strings.ReplaceAll(text, from, to), nil
	})
)

func toString(raw string, _ []string) (string, error) {
	if raw[0] == '"' {
		return raw, nil
	}
	return quoteText(raw), nil
}

func toJSON(raw string, _ []string) (string, error) { return quoteText(cmp.Or(raw, "null")), nil }

func orDefault(raw string, args []string) (string, error) {
	if isNull(raw) || raw == `""` {
		return args[0], nil
	}
	return raw, nil
}

func join(raw string, args []string) (string, error) {
	if raw[0] != '[' {
		return "", errNoList
	}
	separator := plainText(argumentOr(args, 0, `" "`))
	var out strings.Builder
	for at, item := range gjson.Parse(raw).ForEach {
		if at.Num > 0 {
			out.WriteString(separator)
		}
		if out.WriteString(plainText(item.Raw)); out.Len() > MaxRendered {
			return "", errResultTooLarge
		}
	}
	return quoteText(out.String()), nil
}

func size(raw string, _ []string) (string, error) {
	switch value := gjson.Parse(raw); value.Type {
	case gjson.Null:
		return "0", nil
	case gjson.String:
		return strconv.Itoa(utf8.RuneCountInString(value.Str)), nil
	case gjson.JSON:
		return strconv.Itoa(length(value)), nil
	}
	return "", errors.New("only a list, text or an object has a size")
}

func length(listOrObject gjson.Result) (n int) {
	for range listOrObject.ForEach {
		n++
	}
	return n
}
