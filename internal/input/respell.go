package input

import (
	"reflect"
	"regexp"

	"github.com/tidwall/gjson"
)

var (
	zeroFraction = regexp.MustCompile(`^(-?\d+)\.0+$`)
	// Three digits after the point may be thousands.
	plainNumber = regexp.MustCompile(`^(0|[1-9]\d*)(\.\d{1,2})?$`)
)

// Respell returns JSON in which each number is written as the struct into needs it.
// Many languages write a whole number as 30.0, and a code that has only digits as a
// number. A field tagged `input:"code"` takes that number as its text. Scripts quote
// their numbers, which are taken where no country would read them another way.
// Everything else keeps its bytes.
func Respell(compact []byte, into any) []byte {
	r := respelling{text: compact}
	r.walk(gjson.ParseBytes(compact), reflect.TypeOf(into), false)
	if r.out == nil {
		return compact
	}
	return append(r.out, compact[r.copied:]...)
}

type respelling struct {
	text, out []byte
	copied    int
}

func (r *respelling) walk(value gjson.Result, t reflect.Type, code bool) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case value.Type == gjson.Number && code && t.Kind() == reflect.String:
		r.replace(value, `"`+Digits(value.Raw)+`"`)
	case value.Type == gjson.Number && t.Kind() == reflect.Int:
		if m := zeroFraction.FindStringSubmatch(value.Raw); m != nil {
			r.replace(value, m[1])
		}
	case value.Type == gjson.String && (t.Kind() == reflect.Int || t.Kind() == reflect.Float64) && plainNumber.MatchString(value.Str):
		r.replace(value, zeroFraction.ReplaceAllString(value.Str, "$1"))
	case value.IsArray() && t.Kind() == reflect.Slice && t.Elem().Kind() != reflect.Uint8:
		for _, item := range value.ForEach {
			r.walk(item, t.Elem(), code)
		}
	case value.IsObject() && t.Kind() == reflect.Map:
		for _, member := range value.ForEach {
			r.walk(member, t.Elem(), code)
		}
	case value.IsObject() && t.Kind() == reflect.Struct:
		fields := reflect.VisibleFields(t)
		for key, member := range value.ForEach {
			if field, ok := fieldNamed(fields, key.Str); ok {
				r.walk(member, field.Type, field.Tag.Get("input") == "code")
			}
		}
	}
}

func (r *respelling) replace(value gjson.Result, with string) {
	r.out = append(append(r.out, r.text[r.copied:value.Index]...), with...)
	r.copied = value.Index + len(value.Raw)
}
