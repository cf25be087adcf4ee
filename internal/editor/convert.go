package editor

import (
	"maps"

	"hookline/internal/outgoing"
	"hookline/internal/steps"
	"hookline/internal/template"
)

// toSteps makes the flow's one request its first step, under the id that its executions know it by.
func (f *Form) toSteps() {
	s := steps.Step{ID: steps.LoneID, Type: steps.Kinds()[0].Type}
	r := (&Reader{Values: f.Values}).Request("")
	if s.SetRequest(r); f.ownBody() {
		s.Body = steps.Source(r.Body)
	}
	for name := range RequestValues(r, "") {
		f.Del(name)
	}
	f.Set("body", f.wholeEvent)
	f.Del("batch")
	f.Steps = []steps.Step{s}
}

// cancel also takes back toSteps, unless the request has become more than a flow of one can hold.
func (f *Form) cancel() {
	s := f.Steps[0]
	r := s.Request(&outgoing.Request{Body: f.lines("body")})
	plain := steps.Step{ID: steps.LoneID, Type: steps.Kinds()[0].Type, Body: s.Body}
	if plain.SetRequest(r); len(f.Steps) > 1 || EncodeSteps([]steps.Step{plain}) != EncodeSteps(f.Steps) {
		f.Show(s.ID)
		f.Focus = "step.open " + s.ID
		return
	}
	if r.Format == template.None && r.Body == "" {
		r.Body = f.wholeEvent
	}
	maps.Copy(f.Values, RequestValues(r, ""))
	f.Steps, f.Focus = nil, "step.add"
	f.Show("")
}
