package script

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// findNulls is findNulls in driver.js. JSON.stringify writes NaN as null, and
// looking only where the nulls are costs far less than a replacer or a walk of
// the whole result in JavaScript.
func findNulls(args []any) (any, error) {
	if len(args) == 0 {
		return "", nil
	}
	text, _ := args[0].(string)
	return string(appendNulls(nil, gjson.Parse(text))), nil
}

// appendNulls appends value cut down to its nulls, with arrays as objects, or
// nothing if it has none: {"a":1,"b":[2,null]} gives {"b":{"1":null}}.
func appendNulls(b []byte, value gjson.Result) []byte {
	if value.Type == gjson.Null {
		return append(b, "null"...)
	}
	if value.Type != gjson.JSON || !strings.Contains(value.Raw, "null") {
		return b
	}
	start, separator := len(b), byte('{')
	value.ForEach(func(key, part gjson.Result) bool {
		before := len(b)
		b = append(b, separator)
		if key.Type == gjson.Number {
			b = append(strconv.AppendInt(append(b, '"'), key.Int(), 10), '"')
		} else {
			b = append(b, key.Raw...)
		}
		b = append(b, ':')
		named := len(b)
		if b = appendNulls(b, part); len(b) == named {
			b = b[:before]
		} else {
			separator = ','
		}
		return true
	})
	if len(b) > start {
		b = append(b, '}')
	}
	return b
}
