package input

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/problem"
)

// explain finds the first part of value that does not fit t. The errors of
// encoding/json leave out list positions, map keys and the path of an unknown
// field, so the value is walked again, but only after decoding has failed.
func (d decoding) explain(value gjson.Result, t reflect.Type, path string) (refusal *problem.Error) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	custom := reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]())
	object := value.IsObject() && (t.Kind() == reflect.Struct || t.Kind() == reflect.Map)
	list := value.IsArray() && t.Kind() == reflect.Slice
	if custom || !object && !list {
		return d.explainLeaf(value, t, path)
	}
	value.ForEach(func(key, member gjson.Result) bool {
		if list {
			refusal = d.explain(member, t.Elem(), fmt.Sprintf("%s[%d]", path, key.Int()))
		} else {
			refusal = d.explainMember(member, t, key.Str, join(path, fmt.Sprintf("%.100s", key.Str)))
		}
		return refusal == nil
	})
	return refusal
}

func (d decoding) explainMember(member gjson.Result, parent reflect.Type, key, path string) *problem.Error {
	if parent.Kind() == reflect.Map {
		return d.explain(member, parent.Elem(), path)
	}
	if field, ok := fieldNamed(reflect.VisibleFields(parent), key); ok {
		return d.explain(member, field.Type, path)
	}
	if d.strict {
		return problem.Invalid(path, "Unknown field %q.", path)
	}
	return nil
}

// fieldNamed finds the field into which encoding/json decodes a key.
func fieldNamed(fields []reflect.StructField, key string) (reflect.StructField, bool) {
	for _, field := range fields {
		tag, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		hidden := !field.IsExported() || tag == "-" || field.Anonymous && tag == ""
		if !hidden && strings.EqualFold(cmp.Or(tag, field.Name), key) {
			return field, true
		}
	}
	return reflect.StructField{}, false
}

func (d decoding) explainLeaf(value gjson.Result, t reflect.Type, path string) *problem.Error {
	err := d.decode([]byte(value.Raw), reflect.New(t).Interface())
	if err == nil {
		return nil
	}
	if refusal := problem.As(err); refusal != nil {
		return refusal.At(join(path, refusal.Field))
	}
	mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err)
	if !ok {
		return problem.Invalid(path, "%s does not have a valid value.", path)
	}
	if mismatch.Type != t {
		// A wrapper, such as an optional field, failed on the type inside it.
		if mismatch.Field != "" {
			path, value = join(path, mismatch.Field), value.Get(mismatch.Field)
		} else if value.IsArray() && !strings.HasPrefix(mismatch.Value, "array") {
			return problem.Invalid(path, "Each item of %s must be %s.", path, wanted(mismatch.Type))
		}
	}
	want, got := wanted(mismatch.Type), kindOf(value)
	if value.Type == gjson.Number && strings.HasSuffix(want, "number") {
		if !strings.ContainsAny(value.Raw, ".eE") {
			return problem.Invalid(path, "%s is out of range.", path)
		}
		got = fmt.Sprintf("%.30s", value.Raw)
	}
	return problem.Invalid(path, "%s must be %s, not %s.", path, want, got)
}

func join(path, name string) string {
	if path == "" || name == "" {
		return path + name
	}
	return path + "." + name
}

func wanted(t reflect.Type) string {
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[Text]():
		return "text or a number"
	case zero.CanInt(), zero.CanUint():
		return "a whole number"
	case zero.CanFloat():
		return "a number"
	case t.Kind() == reflect.String:
		return "text"
	case t.Kind() == reflect.Bool:
		return "true or false"
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		return "a list"
	}
	return "an object"
}

func kindOf(value gjson.Result) string {
	switch {
	case value.IsObject():
		return "an object"
	case value.IsArray():
		return "a list"
	case value.Type == gjson.String:
		return "text"
	case value.Type == gjson.Number:
		return "a number"
	}
	return cmp.Or(value.Raw, "nothing")
}
