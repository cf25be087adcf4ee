package steps

import (
	"net/http"
	"testing"

	"hookline/dispatcher"
	"hookline/e2e/rig"
	"hookline/flows"
	"hookline/models"
)

func TestATestRunsEveryStepButWaitsForNoneAndEmitsNothing(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		flow := s.flow(list(post("a"), wait("week", 7*86400), emit("sale.booked"), script("s", "console.log('hi', 1); return context.steps.a.body"),
			post("z", `"body":"\"{{steps.s}}\""`)), `"enabled":false,"retryOnFailure":true`)
		s.answer("/a", http.StatusOK, `{"n":1}`)
		result := s.Post("/flows/"+flow+"/test", `{}`).Want(http.StatusOK).Has(
			"success", "true", "steps.#.id", `["a","week","emit","s","z"]`, "steps.3.logs", `["hi 1"]`, "request.body", `{"n":1}`)
		s.Get("/executions/"+result.Text("executionId")).Has("test", "true", "status", "success", "steps", result.Get("steps").Raw, "attempts.#.stepId", `["a","z"]`)
		same(t, "the mark", s.wantPaths("/a /z")[1].Header.Get("X-Hookline-Test"), "true")

		s.answer("/z", http.StatusBadGateway, "down")
		s.Post("/flows/"+flow+"/test", `{}`).Has("success", "false", "errorCode", "HTTP_STATUS", "steps.4.status", "failed", "response.body", "down")
		s.wantPaths("/a /z /a /z")
		s.Get("/events").Has("data.#", "0")
		s.Get("/dead-letters").Has("data.#", "0")
	})
}

func TestDryRunSendsNothingAndTakesTheGivenAnswers(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		path := "/flows/" + s.flow(salesToTheERP) + "/test"
		const dry = `{"data":{"client":{"email":"bo"}},"dryRun":true,"responses":`
		s.Post(path, dry+`{"find":{"status":404},"create":{"status":201,"body":{"id":"c-2"}}}}`).Want(http.StatusOK).Has(
			"success", "true", "executionId", "null", "steps.#.id", `["find","create","sale"]`, "request.body", `{"customer":"c-2"}`)
		s.Post(path, dry+`{"find":{"status":0}}}`).Has("success", "false", "errorCode", "NETWORK", "steps.#.id", `["find"]`)
		s.Post(path, dry+`{"other":{}}}`).Want(http.StatusBadRequest).Has("error.field", "responses.other")
		s.Post(path, `{"responses":{"find":{}}}`).Want(http.StatusBadRequest).Has("error.field", "responses")
		s.Post("/flows/"+s.Flow(s.at("@/a"))+"/test", `{"dryRun":true}`).Has("success", "true", "steps", "null")
		s.wantPaths("")
		s.Get("/executions").Has("data.#", "0")
	})
}

func TestATestOfListsInsideListsIsCutShort(t *testing.T) {
	t.Parallel()
	s := newShop(t, rig.Start(t, rig.SQLite(t)))
	flow := s.flow(each("a", "trigger.data.lines", each("b", "trigger.data.lines", `{"type":"log","message":"x"}`)))
	s.Post("/flows/"+flow+"/test", `{"dryRun":true,"data":`+items(1000)+`}`).Has("success", "false", "errorCode", "LOOP", "steps.#", "5001")
}

func TestPreviewShowsAStepsRequestForAFewItemsAndSendsNothing(t *testing.T) {
	t.Parallel()
	s := newShop(t, rig.Start(t, rig.SQLite(t)))
	s.secret("key", "a-stored-secret")
	id := s.flow(list(post("login", `"sensitive":true`), each("lines", "trigger.data.lines", script("s", "return context.index + 10"),
		post("row", `"body":["{{steps.s}}","{{steps.login.body}}","{{secret.key}}","{{trigger.data.absent}}"]`))))
	flow, err := s.node.Read().Flow(models.OfAccount(s.AccountID), id)
	rig.Must(t, err)
	test := dispatcher.Test{Sample: dispatcher.Sample{Data: []byte(items(9))}, Responses: map[string]dispatcher.CannedResponse{"login": {Body: []byte(`"a-token"`)}}}
	preview, err := flows.New(s.node.Dispatcher).PreviewStep(t.Context(), models.System("test", s.AccountID), id, flows.Draft{Config: flow.Config}, test, "row")
	rig.Must(t, err)
	same(t, "the body", preview.Steps.Step.Request.Body, `[10,"[hidden]","[hidden]",null]`)
	if path, missing := preview.Steps.Path, preview.Steps.Step.Missing; len(path) != 2+3*2 || path[0].Output != nil || len(missing) != 1 {
		t.Errorf("the path is %+v, and %v is missing", path, missing)
	}
	s.wantPaths("")
}
