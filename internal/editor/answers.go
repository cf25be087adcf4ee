package editor

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"strconv"

	"hookline/internal/input"
	"hookline/internal/steps"
	"hookline/internal/template"
)

// Answer is an example of what a receiver sends back, as it was typed. It serves the
// preview and the choice of fields, and is not saved with the flow.
type Answer struct {
	Status string `json:"status"`
	Body   string `json:"body"`
}

// Code returns the status, which is 200 unless a valid one was typed.
func (a Answer) Code() int {
	if code, err := strconv.Atoi(input.Trim(a.Status)); err == nil && (code == 0 || code >= 100 && code <= 599) {
		return code
	}
	return http.StatusOK
}

// JSON returns the body as compact JSON. One that is not JSON is a string, as in a real answer.
func (a Answer) JSON() []byte {
	if compact, fault := input.Compact([]byte(a.Body), input.MaxDepth); fault == nil {
		return compact
	}
	return template.AppendString(nil, a.Body)
}

// output is what a step would hold after this answer.
func (a Answer) output() []byte {
	return []byte(`{"status":` + strconv.Itoa(a.Code()) + `,"body":` + string(a.JSON()) + `}`)
}

// EncodeAnswers is the text of the field "answers".
func EncodeAnswers(answers map[string]Answer) string {
	encoded, _ := json.Marshal(answers) // it holds only texts
	return string(encoded)
}

func (f *Form) requestID() string { return cmp.Or(f.OpenID(), steps.LoneID) }

func (f *Form) readAnswer() {
	if f.Has("answer.body") {
		f.Answers[f.requestID()] = Answer{Status: f.Get("answer.status"), Body: f.lines("answer.body")}
	}
	f.Set("answer.status", f.Answers[f.requestID()].Status)
	f.Set("answer.body", f.Answers[f.requestID()].Body)
}

func (f *Form) writeAnswers() {
	maps.DeleteFunc(f.Answers, func(_ string, a Answer) bool { return a == Answer{} })
	f.Set("answers", EncodeAnswers(f.Answers))
}
