package steps

import (
	"net/http"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestBodiesAreTheSameWithAndWithoutSteps(t *testing.T) {
	const order = `{"id":9007199254740993,"total":"229000","price":19.99,"at":"2026-12-19T01:30:00Z","note":"a&b <c>","lines":[{"sku":"A","qty":2},{"sku":"B","qty":"1"}]}`
	eachShop(t, func(_ *testing.T, s *shop) {
		for _, c := range []struct{ name, format, body, contentType, want string }{
			{"filters", "json", `["{{trigger.data.total | divided_by: 10000}}","{{trigger.data.price | times: 100}}","{{trigger.data.id | string}}",
				"{{trigger.data.at | date: '%d/%m/%Y %H:%M', 'America/Sao_Paulo'}}","{{trigger.data.at | unix}}","{{trigger.data.no | default: 'none'}}",
				"{{trigger.data.lines.#.qty | sum}}","{{trigger.data.lines.length}}"]`,
				"application/json", `[22.9,1999,"9007199254740993","18/12/2026 22:30",1797643800,"none",3,2]`},
			{"lists", "json", `{"$each":"{{trigger.data.lines}}","$item":{"sku":"{{item.sku}}","n":"{{index}}"}}`, "application/json", `[{"sku":"A","n":0},{"sku":"B","n":1}]`},
			{"form", "form", `{"note":"{{trigger.data.note}}","a":{"b":["{{trigger.data.id}}"]}}`, "application/x-www-form-urlencoded", "note=a%26b+%3Cc%3E&a%5Bb%5D%5B0%5D=9007199254740993"},
			{"xml", "xml", `<o>{{trigger.data.note}}{{#each trigger.data.lines}}<l>{{item.sku}}</l>{{/each}}</o>`, "application/xml", "<o>a&amp;b &lt;c&gt;<l>A</l><l>B</l></o>"},
			{"text", "text", "{{trigger.data.note}}\r\n", "text/plain; charset=utf-8", "a&b <c>\r\n"},
			{"none", "none", "", "", ""},
		} {
			s.run(c.name, func(t *testing.T, s *shop) {
				fields := `"bodyFormat":"` + c.format + `","body":` + rig.Quote(c.body)
				s.Flow(s.at("@/a"), fields)
				s.flow(post("a", fields))
				for _, execution := range s.Publish("order.placed", order).Get("executionIds").Array() {
					s.ended(execution.Str, models.StatusSuccess).Has("request.body", c.want)
				}
				for _, d := range s.wantPaths("/a /a") {
					same(t, "the request", d.Header.Get("Content-Type")+" "+d.Body, c.contentType+" "+c.want)
				}
			})
		}
	})
}

func TestValueThatAFilterCannotTakeIsNamed(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		s.Flow(s.at("@/a"), `"body":"\"{{trigger.data.total | times: 100}}\""`, `"retryOnFailure":true`)
		says(t, s.ended(s.Send(`{"total":"free"}`), models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR").Text("error"), "times", "free")
		s.wantPaths("")
	})
}

func TestBadStepIsRefusedWithItsPlace(t *testing.T) {
	t.Parallel()
	s := newShop(t, rig.Start(t, rig.SQLite(t)))
	for _, c := range []struct{ steps, more, field, phrase string }{
		{list(post("a"), post("b"), post("c", `"body":{"n":"{{steps.d.body}}"}`), post("d")), "", "steps[2].body", "does not come before"},
		{post("a", `"body":{"n":"{{trigger.data | shout}}"}`), "", "steps[0].body", "shout"},
		{post("a", `"headers":{"X-Key":"{{secret.absent}}"}`), "", "steps[0].headers.X-Key", "absent"},
		{post("a", `"body":{"n":"{{secret.absent | upcase}}"}`), "", "steps[0].body", "filter"},
		{list(post("a"), each("e", "trigger.data", script("s", "\nreturn )"))), "", "steps[1].steps[0].script", "line 3"},
		{`{"type":"transform","script":"var x = 1"}`, "", "steps[0].script", "transform"},
		{list(post("a"), post("b", `"ulr":"x"`)), "", "steps[1].ulr", "ulr"},
		{list(post("a"), `{"type":"delay","seconds":"soon"}`), "", "steps[1].seconds", "seconds"},
		{list(post("a"), `{"type":"emit","eventType":"a.b","data":7}`), "", "steps[1].data", "data"},
		{list(post("a"), "null"), "", "steps[1].type", "type"},
		{"", "", "steps", "at least one"},
		{post("a"), `"url":"@/a"`, "url", "steps"},
		{post("a"), `"batch":{"windowMs":5}`, "batch", "steps"},
	} {
		var more []string
		if c.more != "" {
			more = append(more, c.more)
		}
		says(t, s.create(c.steps, more...).Has("error.field", c.field).Text("error.message"), c.phrase)
	}
	flow := s.flow(post("a"))
	s.Do(http.MethodPatch, "/flows/"+flow, `{"steps":[`+script("s", "return )")+`]}`).Want(http.StatusBadRequest).Has("error.field", "steps[0].script")
	s.Get("/flows").Has("data.#.revision", "[1]")
}

func TestFlowOfStepsCanBeWrittenBackWithEveryPreset(t *testing.T) {
	eachShop(t, func(t *testing.T, s *shop) {
		for _, preset := range models.Presets() {
			flow := s.flow(list(post("key", `"auth":{"type":"bearer","token":"typed-token"}`, `"body":{"n": 1.50}`,
				`"statusRoutes":[{"statusCode":0,"steps":[`+post("chat")+`]}]`), emit("a.b"), wait("no", 0)), `"preset":"`+preset.Name+`"`)
			read := s.Get("/flows/" + flow)
			lacks(t, "the flow", read.Body, "typed-token")
			s.Patch(flow, read.Body).Has("revision", "1", "steps", read.Get("steps").Raw)
			s.Post("/flows/"+flow+"/test", `{}`).Has("success", "true")
			s.Patch(flow, `{"preset":"`+models.DefaultPreset+`"}`)
			s.Patch(flow, `{"preset":"`+preset.Name+`"}`).Has("batch", "null")
		}
	})
}

func TestGeneratedStepIDIsNeverUsedAgain(t *testing.T) {
	t.Parallel()
	s := newShop(t, rig.Start(t, rig.SQLite(t)))
	const unnamed = `{"type":"http","url":"@/a"}`
	flow, seen := s.flow(unnamed), map[string]bool{}
	for range 5 {
		seen[s.Get("/flows/"+flow).Text("steps.0.id")] = true
		s.edit(flow, unnamed)
	}
	if len(seen) != 5 {
		t.Errorf("the ids were %v", seen)
	}
}
