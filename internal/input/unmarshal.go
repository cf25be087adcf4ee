package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/tidwall/gjson"

	"hookline/internal/problem"
)

// Unmarshal decodes a JSON object, already checked by JSON, into a struct. A
// value of the wrong type is refused by its path. Unknown fields are ignored.
func Unmarshal(compact []byte, into any) error {
	return decoding{}.object(compact, into)
}

// UnmarshalStrict is Unmarshal that also refuses an unknown field, at any depth.
func UnmarshalStrict(compact []byte, into any) error {
	return decoding{strict: true}.object(compact, into)
}

type decoding struct{ strict bool }

func (d decoding) object(compact []byte, into any) error {
	if !bytes.HasPrefix(compact[skipSpace(compact, 0):], []byte("{")) {
		return problem.Invalid("", "The body must be a JSON object, not %s.", kindOf(gjson.ParseBytes(compact)))
	}
	err := d.decode(compact, into)
	if err == nil {
		return nil
	}
	if _, misuse := errors.AsType[*json.InvalidUnmarshalError](err); misuse {
		return fmt.Errorf("decode a request: %w", err)
	}
	if refusal := d.explain(gjson.ParseBytes(compact), reflect.TypeOf(into), ""); refusal != nil {
		return refusal
	}
	return problem.Invalid("", "The body does not have the expected shape.")
}

func (d decoding) decode(compact []byte, into any) error {
	if !d.strict {
		return json.Unmarshal(compact, into)
	}
	decoder := json.NewDecoder(bytes.NewReader(compact))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

// Text is a field that people send as a string or as a number, such as an order
// id. A string is trimmed, and a number keeps its digits as written.
type Text string

// UnmarshalJSON accepts a string, a number or null.
func (t *Text) UnmarshalJSON(raw []byte) error {
	switch value := gjson.ParseBytes(raw); value.Type {
	case gjson.String:
		*t = Text(Trim(value.Str))
	case gjson.Number:
		*t = Text(value.Raw)
	case gjson.Null:
	default:
		return &json.UnmarshalTypeError{Value: kindOf(value), Type: reflect.TypeFor[Text]()}
	}
	return nil
}
