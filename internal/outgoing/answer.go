package outgoing

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"

	"hookline/internal/egress"
	"hookline/internal/input"
	"hookline/internal/mask"
	"hookline/internal/template"
)

// MaxAnswer is how much of an answer's body successWhen and later steps can read.
const MaxAnswer = 1 << 20

// Answer is a response with every credential masked.
type Answer struct {
	// Status is 0 when no answer came.
	Status int
	// Headers and Body are compact JSON. A body that is not JSON is a string.
	Headers, Body string
	// TooLong and Broken say why Body is not all that was sent.
	TooLong, Broken bool
}

// ReadAnswer masks a response and parses its body.
func ReadAnswer(response egress.Response, m *mask.Mask) Answer {
	a := Answer{Status: response.Status, TooLong: response.TooLong, Broken: response.Broken}
	headers := []byte{'{'}
	for i, name := range slices.Sorted(maps.Keys(response.Header)) {
		if i > 0 {
			headers = append(headers, ',')
		}
		headers = append(template.AppendString(headers, m.Name(strings.ToLower(name))), ':')
		headers = template.AppendString(headers, m.String(egress.Readable(strings.Join(response.Header[name], ", "))))
	}
	a.Headers = string(append(headers, '}'))

	// A body that is not whole may end in the first half of a secret, which no mask would know.
	body := response.Body
	switch {
	case a.TooLong:
		body = m.Excerpt(body, len(body)/16)
	case a.Broken:
		body = nil
	default:
		// One stray byte must not make every field of an answer read as missing.
		body = bytes.ToValidUTF8(body, []byte("\ufffd"))
		if compact, fault := input.Compact(body, input.MaxDepth); fault == nil {
			a.Body = m.JSON(string(compact))
			return a
		}
	}
	a.Body = string(template.AppendString(nil, m.String(string(body))))
	return a
}

// JSON returns the answer as an object, with more members after its own: `,"id":7`.
func (a Answer) JSON(more string) []byte {
	if a.Status == 0 {
		return []byte(`{"status":0,"headers":{},"body":null` + more + `}`)
	}
	return []byte(`{"status":` + strconv.Itoa(a.Status) + `,"headers":` + a.Headers + `,"body":` + a.Body + more + `}`)
}
