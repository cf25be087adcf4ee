package steps

import (
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"hookline/internal/outgoing"
)

// judge answers the walk's next request, which on its own would succeed only with a 2xx.
func judge(w *Walk, answer outgoing.Answer) Outcome {
	var failure *Failure
	if answer.Headers = "{}"; answer.Status/100 != 2 {
		failure = &Failure{Code: "HTTP_STATUS"}
	}
	return w.Judge(w.Next(), answer, failure)
}

func codeOf(o Outcome) string {
	if o.Failure == nil {
		return ""
	}
	return o.Failure.Code
}

func TestLongestRouteWinsAndOnlyAWholeCodeIsExpected(t *testing.T) {
	const routes = `"statusRoutes":[{"statusCode":4},{"statusCode":404},{"statusCode":40},{"statusCode":0},{"statusCode":2},{"statusCode":201}]`
	for _, c := range []struct {
		when          string
		status, enter int
		code          string
	}{
		{"", 404, 2, ""}, {"", 401, 3, "HTTP_STATUS"}, {"", 422, 1, "HTTP_STATUS"}, {"", 0, 4, "HTTP_STATUS"}, {"", 500, 0, "HTTP_STATUS"},
		{"", 200, 5, ""}, {"", 201, 6, ""},
		{"false", 404, 2, ""}, {"false", 201, 5, CodeRejected}, {"false", 422, 1, "HTTP_STATUS"},
		{"true", 422, 1, ""}, {"true", 302, 0, ""}, {"true", 0, 4, "HTTP_STATUS"},
	} {
		o := judge(walkOf(planOf(t, post("a", routes, member("successWhen", c.when))), "{}"), outgoing.Answer{Status: c.status, Body: `""`})
		if o.Enter != c.enter || codeOf(o) != c.code || !gjson.ValidBytes(o.Output) || gjson.GetBytes(o.Output, "errorCode").Str != c.code {
			t.Errorf("%+v took route %d with %q and %s", c, o.Enter, codeOf(o), o.Output)
		}
	}
}

func TestMappedFieldsAreConverted(t *testing.T) {
	const body = `{"id":9007199254740993,"text":"12.50","flag":"true","none":null,"rows":[{"id":1},{"id":2}]}`
	for _, c := range []struct{ path, to, want, code string }{
		{"id", "", "9007199254740993", ""}, {"id", "string", `"9007199254740993"`, ""}, {"text", "number", "12.50", ""},
		{"flag", "boolean", "true", ""}, {"none", "number", "null", ""}, {"absent", "string", "", ""},
		{"$.rows[1].id", "", "2", ""}, {"rows.#.id", "array", "[1,2]", ""}, {"$", "object", body, ""},
		{"flag", "number", "", CodeRejected}, {"rows", "object", "", CodeRejected}, {"text", "boolean", "", CodeRejected},
	} {
		plan := planOf(t, post("a", `"statusRoutes":[{"statusCode":200,"responseMapping":[{"outputField":"v",`+member("responsePath", c.path)+","+member("type", c.to)+`}]}]`))
		o := judge(walkOf(plan, "{}"), outgoing.Answer{Status: 200, Body: body})
		if got := gjson.GetBytes(o.Output, "v").Raw; got != c.want || codeOf(o) != c.code {
			t.Errorf("%+v gave %s with %q", c, got, codeOf(o))
		}
	}
}

func TestPartOfABodyFailsTheStepOnlyIfSomethingMayReadIt(t *testing.T) {
	for later, reads := range map[string]bool{
		note("n", "{{steps.a.status}}"): false, note("n", "{{steps.a.body.id}}"): true, note("n", "{{steps.a}}"): true,
		step("c", "condition", `"if":"steps.a.body.ok"`): true, step("c", "condition", `"if":"steps.a.status == 1"`): false,
		step("c", "condition", `"if":"steps[data.name].body.ok"`): true,
		transform("return context.trigger.data"):                  false, transform("return context.steps.a.status"): false,
		transform("return context.steps.a.body"): true, transform("return context.steps['a'].body"): true,
		transform("const {a} = context.steps; return a.body"): true, transform("return `${context.steps.a.body}`"): true,
	} {
		for _, status := range []int{200, 404} {
			w := walkOf(planOf(t, post("a", `"successWhen":"true"`), later), "{}")
			got := codeOf(judge(w, outgoing.Answer{Status: status, Body: `""`, TooLong: true})) + codeOf(judge(w, outgoing.Answer{Status: status, Body: `""`, Broken: true}))
			if want := map[bool]string{true: CodeRejected + CodeNetwork}[reads]; got != want {
				t.Errorf("a %d before %s gave %q, want %q", status, later, got, want)
			}
		}
	}
}

func TestSensitiveAnswerIsNotQuotedInItsError(t *testing.T) {
	plan := planOf(t, post("a", `"sensitive":true,"successWhen":"{'k': true}[response.body]"`))
	if o := judge(walkOf(plan, "{}"), outgoing.Answer{Status: 200, Body: `"a-token"`}); codeOf(o) != CodeRejected || strings.Contains(o.Failure.Message, "a-token") {
		t.Errorf("the failure is %+v", o.Failure)
	}
}
