package dashboard

import (
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

// stepsFlow makes a flow that looks a customer up, adds one, and sends a request for each line. The second line is refused.
func stepsFlow(t *testing.T, api *rig.Client) (path string) {
	t.Helper()
	erp := rig.NewReceiver(t).Answer(func(w http.ResponseWriter, r *http.Request, _ rig.Delivery) {
		w.WriteHeader(map[string]int{"/find": 404, "/add": 201, "/line/a": 200, "/line/b": 422}[r.URL.Path])
		_, _ = w.Write([]byte(`{"from":"` + r.URL.Path + `"}`))
	})
	return "/flows/" + api.Post("/flows", strings.ReplaceAll(`{"name":"Sales","eventTypes":["sale.made"],"steps":[
		{"id":"find","type":"http","name":"Find","method":"GET","url":"URL/find","auth":{"type":"bearer","token":"T0KEN"},"statusRoutes":[
			{"statusCode":200,"label":"Known","steps":[{"id":"note","type":"log","message":"known"}]},
			{"statusCode":404,"label":"New","steps":[{"id":"add","type":"http","name":"Add","url":"URL/add"}]}]},
		{"id":"sum","type":"transform","script":"function transform(c) { console.log('adding up'); return {lines: c.trigger.data.lines.length} }"},
		{"id":"lines","type":"each","items":"{{trigger.data.lines}}","steps":[
			{"id":"line","type":"http","name":"Line","url":"URL/line/{{item.sku}}","body":"{\"of\":\"{{steps.add.body.from}}\",\"sku\":\"{{item.sku}}\"}",
				"statusRoutes":[{"statusCode":4,"steps":[{"id":"tell","type":"http","name":"Tell","url":"URL/add"}]}]}]},
		{"id":"wait","type":"delay","seconds":7200}]}`, "URL", erp.URL)).Want(http.StatusCreated).Text("id")
}

func sell(api *rig.Client, lines string) (executionID string) {
	return api.Publish("sale.made", `{"lines":`+lines+`}`).Text("executionIds.0")
}

func TestExecutionPageShowsTheWayTakenAndTheStepThatFailed(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		m := newMerchant(t, n)
		flow := stepsFlow(t, m.api)
		id := sell(m.api, `[{"sku":"a"},{"sku":"b"}]`)
		m.api.Await(id, models.StatusDeadLetter)

		page := m.Get("/executions/"+id).Has("The receiver rejected the request (HTTP 422)", "At step 6. Line: The receiver answered 422").Lacks("T0KEN")
		wantIn(t, page, ".branch.taken > .branch-label", "404: New", "Each item", "4xx", "Success")
		wantIn(t, page, ".step-card.passed", "Write a note", "Wait")
		wantIn(t, page, ".step-card.bad", "6. Line", "HTTP 422")
		wantIn(t, page, "#run", "Line, item 2", `"from": "/line/b"`, `"of": "/add"`, `"sku": "b"`)
		first := page.Follow("1")
		wantIn(t, first, "#run", "Line, item 1", "200 OK", "/line/a")
		if body := first.Follow("download").Body; body != `{"of":"/add","sku":"a"}` {
			t.Errorf("the first item's body is %s", body)
		}
		wantIn(t, m.Get(page.Find("#step-sum a").AttrOr("href", "")), "#run", "function transform", `"lines": 2`, "adding up")

		// The editor opens on that step, with that event and the real answers.
		edit := page.Follow("Edit this step, with this event").Lacks("T0KEN")
		wantValues(t, edit, "step.name", "Line")
		wantIn(t, edit, "#preview-request", "/line/a", `"of": "/add"`)
		edit.Submit("Save changes", "step.method", "PUT").Want(http.StatusOK).Has("8 steps: Find")
		m.Get(flow+"/revisions").Has("Line: Method", "− POST", "+ PUT").Lacks("Find: ")

		id = sell(m.api, `[]`)
		m.Until("/executions/"+id, "Waiting, as the flow says").Has("It goes on")
		m.Get("/executions").Has("Goes on")
	})
}

func TestRefusedStepOpensWithItsFieldMarked(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := stepsFlow(t, m.api)
	before := m.api.Get(path).Body
	for _, c := range []struct{ step, field, typed, says string }{
		{"add", "step.url", "erp.example", "https://"},
		{"add", "step.headers", "X-A: {{steps.sum.lines}}", "step 4, “Run a script”, does not come before"},
		{"sum", "step.script", "function transform( {", "line 1"},
		{"find", "step.statusRoutes[1].statusCode", "2xy", "such as 404"},
		{"find", "step.statusRoutes[1].statusCode", "200", "already has a route"},
		{"wait", "step.seconds", "31d", "Wait for"},
	} {
		// Where it can, the form moves on to another step first.
		page := m.Get(path+"/edit?step="+c.step).Submit("Update preview", c.field, c.typed, "do", "step.open line")
		page = page.Submit("Save changes").Want(http.StatusBadRequest)
		wantValues(t, page, "open", c.step, c.field, c.typed)
		if marked := page.Find(`[name="` + c.field + `"][aria-invalid]`); marked.Length() != 1 || marked.ParentsFiltered("details:not([open])").Length() > 0 {
			t.Errorf("%s = %q is not marked in sight: %s", c.field, c.typed, page.Text("[role=alert]"))
		}
		wantIn(t, page, "#panel .error", c.says)
	}
	if m.Get(path + "/edit").Submit("Save changes").Want(http.StatusOK); m.api.Get(path).Body != before {
		t.Errorf("the flow changed from\n%s\nto\n%s", before, m.api.Get(path).Body)
	}
}

func TestPreviewGoesOnPastAStepThatIsNotReady(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	page := m.Get("/flows/new?recipe=lookup").Submit("Update preview", "do", "step.insert /0/0 condition")
	wantIn(t, page, "#step-fault", "Condition is required")
	page = page.Submit("Update preview", "do", "step.open sale")
	wantIn(t, page, ".step-card.warn", "Not ready yet")
	wantIn(t, page, "#preview-request", `"customerId": 1042`)

	page = page.Submit("Update preview", "do", "step.open find").Submit("Update preview", "answer.status", "404", "answer.body", "", "do", "step.open sale")
	wantIn(t, page, "#preview-request", `"customerId": 1043`)
	page.Submit("Create flow").Want(http.StatusBadRequest).Has("URL is still the example")
	m.api.Get("/flows").Has("data.#", "0")
}

func TestRecipesSendWhatTheirReceiversTake(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	m.receiver.Answer(func(w http.ResponseWriter, r *http.Request, _ rig.Delivery) {
		if r.URL.Path == "/sheets" {
			w.WriteHeader(http.StatusFound)
		}
		_, _ = w.Write([]byte(`{"ok":true}`))
	})
	m.api.Publish(models.OrderCompleted, `{"orderCode":"A-7","createdAt":"2026-01-02T03:04:05Z","total":5}`)
	const message = "Order A-7, total 5.00 (order.completed)"
	for recipe, want := range map[string][]string{
		"slack": {"text", message}, "discord": {"content", message, "allowed_mentions.parse", "[]"}, "telegram": {"text", message, "chat_id", "@shop"},
		"teams":  {"attachments.0.content.body.0.text", message, "attachments.0.content.body.0.wrap", "true"},
		"sheets": {"Date", "2026-01-02", "Order", "A-7", "Total", "5"},
	} {
		pairs := []string{"url", m.receiver.URL + "/" + recipe}
		if recipe == "telegram" {
			pairs = append(pairs, "map.0.text", "@shop")
		}
		m.Get("/flows/new?recipe="+recipe).Submit("Create and test", pairs...).Has("The test was delivered").Lacks(m.receiver.URL)
		m.receiver.Next().Has(want...)
	}
}

func TestPastedCurlCommandBecomesAFlowWithSecrets(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	page := m.Get("/flows/new?recipe=curl")
	wantIn(t, page.Submit("Read the command", "curl", "wget x").Want(http.StatusBadRequest), ".error", "could not be read")
	page = page.Submit("Read the command", "curl", "curl -X PUT '"+m.receiver.URL+"/s?token=QU3RY' \\\r\n -H 'Authorization: Bearer HEAD3R' -d orderId=1 -d password=B0DY")
	page.Lacks("QU3RY", "HEAD3R", "B0DY").Submit("Create and test", "sample", "pasted", "data", `{"orderId":"o 7"}`).Has("The test was delivered").Lacks("QU3RY", "HEAD3R", "B0DY")
	if d := m.receiver.Next(); d.Method != http.MethodPut || d.URI != "/s?token=QU3RY" || d.Header.Get("Authorization") != "Bearer HEAD3R" || d.Body != "orderId=o+7&password=B0DY" {
		t.Errorf("the receiver got %v", d)
	}
}

func TestNewFlowRetriesPicksStoresAndSaysWhenItWouldNotFire(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	m.api.Do(http.MethodPut, "/stores/north", `{"name":"North","timezone":"UTC","closesAt":"04:00"}`).Want(http.StatusCreated)
	fresh := m.Get("/flows/new?sample=order.completed")
	if example := fresh.Find("[name=condition]").AttrOr("placeholder", ""); strings.Contains(fresh.Submit("Update preview", "condition", example).Text("#preview"), "would not send") {
		t.Errorf("the example %q is not true of the sample", example)
	}
	wantIn(t, fresh, ".store-picker", "north")

	tested := m.pressInNewFlow("Create and test", "stores", "north", "storeCodes", "south", "condition", "trigger.data.orderId == 'other'")
	tested.Has("The test was delivered", "The flow would not have taken this event")
	m.api.Get("/flows").Has("data.0.retryOnFailure", "true", "data.0.storeCodes", `["north","south"]`)
	wantValues(t, tested.Follow("Edit"), "stores", "north", "storeCodes", "south")
	m.api.Get(m.flow()).Has("retryOnFailure", "false")
}

func TestTwoPeopleEditingOneFlowOfStepsLoseNothing(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := stepsFlow(t, m.api)
	mine, alsoMine := m.Get(path+"/edit"), m.Get(path+"/edit?step=add")
	m.Get(path+"/edit").Submit("Save changes", "step.name", "Theirs").Want(http.StatusOK)
	mine.Submit("Save changes", "name", "Mine").Want(http.StatusConflict).Submit("Save changes").Want(http.StatusOK)
	m.api.Get(path).Has("name", "Mine", "steps.0.name", "Theirs")

	alsoMine.Submit("Save changes", "step.name", "Mine too").Want(http.StatusConflict).Submit("Save changes").Want(http.StatusOK)
	m.api.Get(path).Has("name", "Mine", "steps.0.name", "Theirs", "steps.0.statusRoutes.1.steps.0.name", "Mine too")
}

func TestPagesSayWhichFieldsAnEventLacked(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	flow := m.flow(`"body":"{\"a\":\"{{trigger.data.total|times:100}}\",\"b\":\"{{trigger.data.note | default: 'none'}}\"}"`)
	id := m.api.Send(`{"total":1}`)
	m.api.Await(id, models.StatusSuccess)
	page := m.Get("/executions/"+id).Has("Delivered", "Missing from this event", "trigger.data.total|times:100")
	if strings.Contains(page.Text("#verdict"), "trigger.data.note") {
		t.Errorf("a field with a default counts as missing: %s", page.Text("#verdict"))
	}
	m.api.Post(flow+"/test", `{"dryRun":true,"responses":{"request":{"status":"201"}}}`).Want(http.StatusOK).Has("missing", `["trigger.data.total|times:100"]`, "response.status", "201")
}

func TestSearchFindsAnExecutionByALaterRequestsID(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	stepsFlow(t, m.api)
	id := sell(m.api, `[{"sku":"b"}]`)
	later := m.api.Await(id, models.StatusDeadLetter).Text(`steps.#(id=="line").requestId`)
	if page := m.Get("/search?q=" + later); later == id || page.Path != "/executions/"+id {
		t.Errorf("the request id %s of %s led to %s", later, id, page.Path)
	}
}

func TestFormWhoseStepsCannotBeReadIsRefused(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := stepsFlow(t, m.api)
	page := m.Get(path + "/edit")
	for _, steps := range []string{"{", "[" + strings.Repeat(`{"type":"log"},`, 50_000) + "{}]", `[{"type":"http","statusRoutes":[` + strings.Repeat("{},", 50_000) + "{}]}]"} {
		page.Submit("Save changes", "steps", steps).Want(http.StatusBadRequest).Has("Open the editor again")
	}
	for _, steps := range []string{"[]", `[{"type":"unknown"}]`, `[{"id":"a","type":"http","statusRoutes":[{}]},{"id":"a","type":"each"}]`} {
		for _, do := range []string{"step.copy a", "step.move a down", "step.remove a", "step.cancel", "route.unname 0 3", "map.add map", "curl"} {
			if got := page.Submit("Save changes", "steps", steps, "do", do); got.Status >= http.StatusInternalServerError {
				t.Errorf("%s on %s answered %d", do, steps, got.Status)
			}
		}
		page.Submit("Save changes", "steps", steps).Want(http.StatusBadRequest)
	}
	m.api.Get(path).Has("revision", "1")
}
