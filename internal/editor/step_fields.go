package editor

import (
	"encoding/json"
	"net/url"
	"strconv"
	"strings"

	"hookline/internal/input"
	"hookline/internal/outgoing"
	"hookline/internal/signing"
	"hookline/internal/steps"
)

// StepValues writes a step's own settings, without the steps inside it, as fields.
func StepValues(s *steps.Step) url.Values {
	v, k := url.Values{}, s.Kind()
	set := func(name, value string) { v.Set(StepPrefix+name, value) }
	if k.Sends() {
		v = RequestValues(s.Request(&outgoing.Request{}), StepPrefix)
		set("signature", string(s.Signature))
		set("timeoutSeconds", spell(s.TimeoutSeconds, strconv.Itoa))
		set("retryOnFailure", spell(s.RetryOnFailure, onOrOff))
		set("retryCount", spell(s.RetryCount, strconv.Itoa))
		set("retryDelaysSeconds", WithUnits(s.RetryDelaysSeconds...))
		set("retryClientErrors", spell(s.RetryClientErrors, onOrOff))
		routeValues(v, s.StatusRoutes)
	}
	set("id", s.ID)
	set("name", s.Name)
	// A kind points only at its texts. Any other value is reached by its JSON name.
	var members map[string]json.RawMessage
	_ = json.Unmarshal([]byte(strings.Trim(EncodeSteps([]steps.Step{*s}), "[]")), &members) // it has just been encoded
	for _, f := range k.Fields {
		switch raw := string(members[f.Name]); {
		case f.Text != nil:
			set(f.Name, *f.Text(s))
		case f.Control == steps.Duration && raw != "":
			seconds, _ := strconv.Atoi(raw)
			set(f.Name, WithUnits(seconds))
		case f.Control == steps.Switch && raw == "true":
			set(f.Name, "on")
		}
	}
	return v
}

func spell[T any](value *T, text func(T) string) string {
	if value == nil {
		return ""
	}
	return text(*value)
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

// readStep is the reverse of StepValues.
func readStep(values url.Values, s *steps.Step) error {
	r := &Reader{Values: values}
	s.Name = r.Get(StepPrefix + "name")
	if s.Kind().Sends() {
		r.stepRequest(s)
	}
	for _, f := range s.Kind().Fields {
		name, raw := StepPrefix+f.Name, "null"
		switch {
		case f.Text != nil:
			*f.Text(s) = r.Lines(name)
			continue
		case f.Control == steps.Switch:
			raw = strconv.FormatBool(r.On(name))
		case f.Control != steps.Duration:
			continue
		case r.Text(name) != "":
			raw = strconv.Itoa(r.Seconds(name, r.Text(name)))
		}
		_ = json.Unmarshal([]byte(`{"`+f.Name+`":`+raw+`}`), s) // the kind has a field of that type
	}
	return r.Err
}

func (r *Reader) stepRequest(s *steps.Step) {
	request := r.Request(StepPrefix)
	s.URL, s.Method, s.Headers, s.BodyFormat = request.URL, request.Method, request.Headers, request.Format
	s.Auth, s.TLS, s.SuccessWhen = &request.Auth, request.TLS, request.SuccessWhen
	if request.Auth.Type == outgoing.AuthNone {
		s.Auth = nil
	}
	// A browser cannot send back the carriage returns of a body that the API saved.
	if request.Body != input.Newlines(string(s.Body)) {
		s.Body = steps.Source(request.Body)
	}
	s.Signature, s.TimeoutSeconds = signing.Scheme(r.Get(StepPrefix+"signature")), r.optionalWhole(StepPrefix+"timeoutSeconds")
	s.RetryOnFailure, s.RetryClientErrors = r.optionalSwitch(StepPrefix+"retryOnFailure"), r.optionalSwitch(StepPrefix+"retryClientErrors")
	s.RetryCount, s.RetryDelaysSeconds = r.optionalWhole(StepPrefix+"retryCount"), r.Delays(StepPrefix+"retryDelaysSeconds")
	r.routes(s.StatusRoutes)
}
