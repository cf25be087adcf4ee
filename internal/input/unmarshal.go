package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"regexp"
	"strings"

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
// id. A string is trimmed, and a number is read by Digits.
type Text string

// UnmarshalJSON accepts a string, a number or null.
func (t *Text) UnmarshalJSON(raw []byte) error {
	switch value := gjson.ParseBytes(raw); value.Type {
	case gjson.String:
		*t = Text(Trim(value.Str))
	case gjson.Number:
		*t = Text(Digits(value.Raw))
	case gjson.Null:
	default:
		return &json.UnmarshalTypeError{Value: kindOf(value), Type: reflect.TypeFor[Text]()}
	}
	return nil
}

// Loose is Text that refuses nothing: any other value is its JSON.
type Loose string

// UnmarshalJSON implements json.Unmarshaler.
func (l *Loose) UnmarshalJSON(raw []byte) error {
	if (*Text)(l).UnmarshalJSON(raw) != nil {
		*l = Loose(raw)
	}
	return nil
}

var floating = regexp.MustCompile(`^-?\d{1,40}(\.\d{1,40})?([eE][+-]?\d{1,2})?$`)

// Digits returns a JSON number as an id. A whole one that was written as 77.0 or 7.7E1, as
// some languages do, is 77. Any other keeps its text, and so does an exponent that may have lost digits.
func Digits(number string) string {
	if strings.ContainsAny(number, ".eE") && floating.MatchString(number) {
		if exact, ok := new(big.Rat).SetString(number); ok && exact.IsInt() && (!strings.ContainsAny(number, "eE") || exact.Num().BitLen() <= 53) {
			return exact.Num().String()
		}
	}
	return number
}
