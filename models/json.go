package models

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// Nullable is a text that JSON shows as null when it is empty.
type Nullable string

// MarshalJSON implements json.Marshaler.
func (n Nullable) MarshalJSON() ([]byte, error) {
	if n == "" {
		return []byte("null"), nil
	}
	return Marshal(string(n))
}

// Marshal is json.Marshal without HTML escaping, so that raw event data inside v
// keeps its bytes.
func Marshal(v any) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(v)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), err
}

// scanJSON reads a column that holds Marshal's bytes.
func scanJSON(column, into any) error {
	data, ok := column.([]byte)
	if !ok {
		return fmt.Errorf("reading %T: the column holds %T, not bytes", into, column)
	}
	return json.Unmarshal(data, into)
}
