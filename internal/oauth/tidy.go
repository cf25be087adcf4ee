package oauth

import (
	"bytes"
	"io"
	"math"
	"net/http"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

const maxAnswer = 256 << 10

// tidyAnswers mends the answers of real token servers that the library would
// refuse: JSON labelled as text, and an expires_in that is no whole number.
type tidyAnswers struct{ next http.RoundTripper }

func (t tidyAnswers) RoundTrip(r *http.Request) (*http.Response, error) {
	response, err := t.next.RoundTrip(r)
	if err != nil {
		return nil, err
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	_ = response.Body.Close()
	if err != nil {
		return nil, err
	}
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if answer := gjson.ParseBytes(body); answer.IsObject() {
		response.Header.Set("Content-Type", "application/json")
		seconds := math.Ceil(min(max(answer.Get("expires_in").Float(), 0), math.MaxInt32))
		if mended, err := sjson.SetBytes(body, "expires_in", int64(seconds)); err == nil {
			body = mended
		}
	}
	response.Body = io.NopCloser(bytes.NewReader(body))
	return response, nil
}
