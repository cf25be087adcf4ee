package orders

import (
	"bytes"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"hookline/internal/input"
	"hookline/models"
)

// object is a compact JSON object. Its methods take plain field names and leave
// every other token as it is.
type object []byte

var emptyObject = object("{}")

func isObject(value []byte) bool { return bytes.HasPrefix(value, []byte("{")) }

func isAbsent(value []byte) bool { return len(value) == 0 || string(value) == "null" }

func (o object) get(name string) gjson.Result { return gjson.GetBytes(o, name) }

// text reads a string, or a number's digits. Anything else is "".
func (o object) text(name string) string {
	var text input.Text
	_ = text.UnmarshalJSON([]byte(o.get(name).Raw))
	return string(text)
}

// with returns a copy that has the field, in its old place or else at the end.
func (o object) with(name string, value []byte) object {
	if len(value) == 0 {
		value = []byte("null")
	}
	changed, _ := sjson.SetRawBytes(o, name, value) // fails only for an array or an odd path
	return changed
}

// withDefault is with for a field that the object may have already, which then stays.
func (o object) withDefault(name string, value []byte) object {
	if o.get(name).Exists() {
		return o
	}
	return o.with(name, value)
}

// object reads a field that is one. Anything else is an empty one.
func (o object) object(name string) object {
	if value := o.get(name); value.IsObject() {
		return object(value.Raw)
	}
	return emptyObject
}

// under returns the fields of both objects, and the other's where both have one.
func (o object) under(other object) object {
	return object(gjson.Get("["+string(o)+","+string(other)+"]", "@join").Raw)
}

// without returns a copy that lacks the field.
func (o object) without(name string) object {
	changed, _ := sjson.DeleteBytes(o, name) // fails only for an odd path
	return changed
}

func quote(text string) []byte {
	quoted, _ := models.Marshal(text) // a string always marshals
	return quoted
}
