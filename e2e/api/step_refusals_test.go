package api

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
)

func TestSavingSteps(t *testing.T) {
	check(t, aBadStepIsRefusedWithItsPlaceAndNothingIsStored, aFlowOfStepsRefusesTheFieldsOfOneRequest, stepsAtTheLimitsAreSaved)
}

// stepsJSON is a request for a flow of steps, in which RECEIVER is the receiver's URL.
func (s *stage) stepsJSON(steps string, fields ...string) string {
	return "{" + strings.Join(append([]string{`"name":"Test flow","eventTypes":["*"]`, s.stepsField(steps)}, fields...), ",") + "}"
}

func (s *stage) stepsField(steps string) string {
	return `"steps":[` + strings.ReplaceAll(steps, "RECEIVER", s.receiver.URL) + `]`
}

// request is an http step to the receiver.
func request(id string, fields ...string) string {
	return "{" + strings.Join(append([]string{`"id":"` + id + `","type":"http","url":"RECEIVER"`}, fields...), ",") + "}"
}

func script(source string) string { return `{"type":"transform","script":` + rig.Quote(source) + `}` }

const note = `{"type":"log","message":"Seen"}`

func notes(n int) string { return note + strings.Repeat(","+note, n-1) }

// nested is a note with so many conditions around it.
func nested(depth int) string {
	return strings.Repeat(`{"type":"condition","if":"true","then":[`, depth) + note + strings.Repeat("]}", depth)
}

func routed(routes string) string { return request("a", `"statusRoutes":[`+routes+`]`) }

// signIn has a literal credential, which a refused save must not leave behind as a secret.
var signIn = request("login", `"sensitive":true,"auth":{"type":"bearer","token":"typed-literally"}`) + ","

// refusedSteps holds steps, then the field that is refused and words of the reason.
var refusedSteps = [][]string{
	{note + `,{"type":"email"}`, "steps[1].type", "email", "transform"},
	{`{"id":"find","type":"http","url":"RECEIVER"},{"type":"log","message":"{{steps.find.id}}"}`, "steps[1].message", "steps.find.body.id"},
	{`{"message":"Seen"}`, "steps[0].type", "http"},
	{`{"type":"log","mesage":"Seen"}`, "steps[0].mesage", "Unknown field"},
	{`{"type":"log","message":"Seen","url":"RECEIVER"}`, "steps[0].url", "not a field", "log"},
	{request("a", `"then":[`+note+`]`), "steps[0].then", "not a field", "http"},
	{`"log"`, "steps[0]", "an object"},
	{request("a-b"), "steps[0].id", "letters, digits and _"},
	{request("a") + `,{"type":"each","items":"{{trigger.data}}","steps":[` + request("a") + `]}`, "steps[1].steps[0].id", "already the id of steps[0]"},
	{notes(51), "steps[50]", "50 steps"},
	{`{"type":"condition","if":"true","then":[` + notes(25) + `],"else":[` + notes(25) + `]}`, "steps[0].else[24]", "50 steps"},
	{nested(6), "steps[0]" + strings.Repeat(".then[0]", 6), "too deep"},

	{`{"type":"http"}`, "steps[0].url", "required"},
	{request("a", `"timeoutSeconds":61`), "steps[0].timeoutSeconds", "1 to 60"},
	{request("a", `"auth":{"type":"bearer"}`), "steps[0].auth.token", "required"},
	{request("a", `"bodyFormat":"csv"`), "steps[0].bodyFormat", "form"},
	{request("a", `"successWhen":"response.status =="`), "steps[0].successWhen", "line 1"},
	{notes(2) + "," + request("a", body("{\n\"n\": \"{{trigger.data.n | twice}}\"}")), "steps[2].body", `unknown filter "twice"`, "line 2"},
	{request("a", body(`"{{trigger.data.n | divided_by: 0}}"`)), "steps[0].body", "divided by 0"},
	{request("a", body(`"{{item.sku}}"`)), "steps[0].body", "only inside"},
	{request("a", `"headers":{"X-Key":"{{secret.none}}"}`), "steps[0].headers.X-Key", "no secret named none"},

	{routed(`{"statusCode":200},{"statusCode":404,"steps":[{"type":"http","url":"ftp://127.0.0.1/"}]}`), "steps[0].statusRoutes[1].steps[0].url", "http://"},
	{routed(`{"label":"Any"}`), "steps[0].statusRoutes[0].statusCode", "required"},
	{routed(`{"statusCode":600}`), "steps[0].statusRoutes[0].statusCode", "600"},
	{routed(`{"statusCode":4},{"statusCode":4}`), "steps[0].statusRoutes[1].statusCode", "already has a route"},
	{routed(`{"statusCode":200,"responseMapping":[{"responsePath":"id","outputField":"body"}]}`), "steps[0].statusRoutes[0].responseMapping[0].outputField", "already has"},

	{request("a", body(`"{{steps.b.body}}"`)) + "," + request("b"), "steps[0].body", "b does not come before"},
	{request("a", body(`"{{steps.a.status}}"`)), "steps[0].body", "a does not come before"},
	{request("a", body(`"{{trigger.data.n | default: steps.b.status}}"`)) + "," + request("b"), "steps[0].body", "b does not come before"},
	{request("a", `"url":"RECEIVER/{{steps.none.body}}"`), "steps[0].url", "no step with the id none"},
	{`{"type":"condition","if":"steps.b.status == 200"},` + request("b"), "steps[0].if", "b does not come before"},
	{script("function transform(context) {\n  return context.steps.b;\n}") + "," + request("b"), "steps[0].script", "line 2", "b does not come before"},
	{`{"id":"n","type":"log","message":"Seen"},` + request("a", body(`"{{steps.n.message}}"`)), "steps[1].body", "gives nothing"},

	{signIn + `{"type":"log","message":"{{steps.login.body.token}}"}`, "steps[1].message", "sensitive"},
	{signIn + `{"type":"condition","if":"steps.login.status == 200"}`, "steps[1].if", "sensitive"},
	{signIn + `{"type":"each","items":"{{steps.login.body}}"}`, "steps[1].items", "sensitive"},
	{signIn + `{"type":"emit","eventType":"a.b","data":"\"{{steps.login.body}}\""}`, "steps[1].data", "sensitive"},
	{signIn + script("function transform(context) { return context.steps.login.body }"), "steps[1].script", "sensitive"},
	{signIn + `{"type":"log","message":"{{secret.junk}}"}`, "steps[1].message", "secret"},

	{signIn + script("function transform(context) {\n  const a = 1;\n  return a +* 2;\n}"), "steps[1].script", "line 3"},
	{script("function convert(context) {}"), "steps[0].script", "function transform"},
	{`{"type":"each","items":"all of {{trigger.data.lines}}"}`, "steps[0].items", "one placeholder"},
	{`{"type":"delay"}`, "steps[0].seconds", "required"},
	{`{"type":"delay","seconds":2592001}`, "steps[0].seconds", "2592000"},
	{`{"type":"delay","seconds":5,"until":"{{trigger.data.at}}"}`, "steps[0].until", "together"},
	{`{"type":"emit","eventType":"webhook.delivery.failed","data":{}}`, "steps[0].eventType", "webhook."},
	{`{"type":"stop","outcome":"maybe"}`, "steps[0].outcome", "fail"},
}

func aBadStepIsRefusedWithItsPlaceAndNothingIsStored(s *stage) {
	s.putSecret("junk", "a value")
	lone, stepped := s.flow(), s.Post("/flows", s.stepsJSON(note)).Want(http.StatusCreated).Text("id")
	before := s.Get("/flows").Body
	for _, c := range refusedSteps {
		s.invalid(s.Post("/flows", s.stepsJSON(c[0])), c[1], c[2:]...)
		for _, flow := range []string{lone, stepped} {
			s.invalid(s.Do(http.MethodPatch, "/flows/"+flow, "{"+s.stepsField(c[0])+"}"), c[1], c[2:]...)
		}
	}
	if after := s.Get("/flows").Body; after != before {
		s.t.Errorf("the flows became %s", after)
	}
	s.Get("/flows/"+stepped+"/revisions").Has("data.#", "1")
	s.Get("/secrets").Has("data.#.name", list("junk"))
}

func aFlowOfStepsRefusesTheFieldsOfOneRequest(s *stage) {
	flow := s.Post("/flows", s.stepsJSON(note)).Want(http.StatusCreated).Text("id")
	before := s.Get("/flows").Body
	for field, value := range map[string]string{
		"url": rig.Quote(s.receiver.URL), "batch": `{}`, "method": `"PUT"`, "headers": `{"X-A":"b"}`, "auth": `{"type":"bearer","token":"t"}`,
		"tls": `{"caCert":"{{secret.ca}}"}`, "bodyFormat": `"form"`, "successWhen": `"response.status == 200"`,
	} {
		setting := fmt.Sprintf("%q:%s", field, value)
		s.invalid(s.Post("/flows", s.stepsJSON(note, setting)), field, "steps")
		s.invalid(s.Do(http.MethodPatch, "/flows/"+flow, "{"+setting+"}"), field, "steps")
	}
	s.invalid(s.Post("/flows", s.stepsJSON("")), "steps", "at least one")
	s.invalid(s.Do(http.MethodPatch, "/flows/"+flow, `{"steps":null}`), "url", "required")
	if after := s.Get("/flows").Body; after != before {
		s.t.Errorf("the flows became %s", after)
	}
}

func stepsAtTheLimitsAreSaved(s *stage) {
	s.Post("/flows", s.stepsJSON(notes(50))).Want(http.StatusCreated).Has("steps.#", "50")
	s.Post("/flows", s.stepsJSON(nested(5))).Want(http.StatusCreated).Has("steps.0"+strings.Repeat(".then.0", 5)+".type", "log")
}
