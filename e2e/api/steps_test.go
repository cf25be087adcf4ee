package api

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"hookline/e2e/conform"
	"hookline/e2e/rig"
	"hookline/internal/openapi"
	"hookline/internal/steps"
	"hookline/internal/template"
	"hookline/models"
)

func TestFlowsOfSteps(t *testing.T) {
	check(t, aFlowOfStepsThatIsWrittenBackIsUnchanged, aFlowChangesBetweenOneRequestAndSteps, anExecutionNamesTheStepThatFailed,
		aDryRunTakesGivenAnswersAndSendsNothing, aBadAnswerForADryRunIsRefused, noBadValueInAStepGetsA500)
}

// everyKind has a step of each type.
const everyKind = `{"id":"find","type":"http","method":"GET","url":"RECEIVER/{{trigger.data.orderId}}","statusRoutes":[
		{"statusCode":200,"label":"Known","responseMapping":[{"responsePath":"$.id","outputField":"number","type":"number"}]},
		{"statusCode":404,"steps":[{"id":"unknown","type":"stop","outcome":"fail","message":"No such order"}]}]},
	{"id":"twice","type":"transform","script":"function transform(c) { console.log('Doubling'); return c.steps.find.number * 2 }"},
	{"id":"any","type":"condition","if":"steps.twice > 0","then":[
		{"id":"lines","type":"each","items":"{{trigger.data.lines}}","steps":[
			{"id":"post","type":"webhook","url":"RECEIVER","body":{"sku":"{{item}}","n":"{{steps.twice}}"}}]}],
		"else":[{"type":"log","message":"Nothing"}]},
	{"id":"rest","type":"delay","seconds":3600},
	{"id":"tell","type":"emit","eventType":"order.booked","data":{"n":"{{steps.twice}}"}}`

func (s *stage) flowOfEveryKind() rig.Answer {
	s.t.Helper()
	return s.Post("/flows", s.stepsJSON(everyKind, `"eventTypes":["order.completed"]`)).Want(http.StatusCreated)
}

func aFlowOfStepsThatIsWrittenBackIsUnchanged(s *stage) {
	id := s.flowOfEveryKind().Has("url", "", "steps.2.then.0.steps.0.body", `{"sku":"{{item}}","n":"{{steps.twice}}"}`).Text("id")
	read := s.Get("/flows/" + id)
	if generated := read.Text("steps.2.else.0.id"); !regexp.MustCompile(`^\w+$`).MatchString(generated) {
		s.t.Errorf("a step with no id got %q", generated)
	}
	if written := s.Patch(id, read.Body); written.Body != read.Body {
		s.t.Errorf("%s\nbecame\n%s", read.Body, written.Body)
	}
	s.Get("/flows/"+id+"/revisions").Has("data.#", "1", "data.0.flow.steps", read.Text("steps"))
}

func aFlowChangesBetweenOneRequestAndSteps(s *stage) {
	id := s.flow(`"method":"PUT","headers":{"X-A":"b"}`)
	s.Patch(id, "{"+s.stepsField(note)+"}").Has("url", "", "method", "POST", "headers", "{}", "steps.#", "1")
	back := s.Patch(id, `{"steps":null,"url":`+rig.Quote(s.receiver.URL)+`}`).Has("url", s.receiver.URL)
	if back.Get("steps").Raw != "null" {
		s.t.Errorf("a flow of one request reads %s", back.Body)
	}
	s.Post("/flows/"+id+"/revisions/2/restore", "").Has("url", "", "steps.0.type", "log")
}

func anExecutionNamesTheStepThatFailed(s *stage) {
	s.receiver.AnswerStatus(http.StatusNotFound)
	s.flowOfEveryKind()
	alerts := rig.NewReceiver(s.t)
	s.Flow(alerts.URL, `"eventTypes":["webhook.delivery.failed"]`)
	id := s.Send(`{"orderId":"A-1"}`)
	s.Await(id, models.StatusDeadLetter).Has("errorCode", "STOPPED", "attempts.#.stepId", list("find"),
		"steps.#.id", list("find", "unknown"), "steps.#.status", list("success", "failed"), "steps.0.requestId", id, "steps.0.output.status", "404")
	s.Get("/dead-letters?errorCode=STOPPED").Has("data.#.stepId", list("unknown"), "data.0.error", "No such order")
	rig.Must(s.t, conform.Delivery(alerts.Next().Has("data.stepId", "unknown")))
}

const dryRun = `{"dryRun":true,"data":{"orderId":"A-1","lines":["x","y"]},"responses":{"find":{"body":{"id":"21"}}}}`

func aDryRunTakesGivenAnswersAndSendsNothing(s *stage) {
	result := s.Post("/flows/"+s.flowOfEveryKind().Text("id")+"/test", dryRun).Want(http.StatusOK).Has(
		"success", "true", "matches", "true", "request.body", `{"sku":"y","n":42}`,
		"steps.#.id", list("find", "twice", "any", "lines", "post", "post", "rest", "tell"), "steps.1.logs", list("Doubling"), "steps.5.indexes", "[1]")
	if result.Get("executionId").Raw != "null" || len(s.receiver.All()) > 0 {
		s.t.Errorf("the dry run gave %s, and sent %v", result.Body, s.receiver.All())
	}
	s.Get("/executions").Has("data", "[]")
	s.Get("/events").Has("data", "[]")

	lone := s.flow(`"successWhen":"response.body.ok"`, `"condition":"false"`)
	s.Post("/flows/"+lone+"/test", `{"dryRun":true,"responses":{"request":{"body":{"ok":false}}}}`).Has("errorCode", "RESPONSE_REJECTED", "matches", "false")
}

func aBadAnswerForADryRunIsRefused(s *stage) {
	path := "/flows/" + s.flowOfEveryKind().Text("id") + "/test"
	s.invalid(s.Post(path, `{"responses":{"find":{}}}`), "responses", "dryRun")
	s.invalid(s.Post(path, `{"dryRun":true,"responses":{"twice":{}}}`), "responses.twice", "no step")
	s.invalid(s.Post(path, `{"dryRun":true,"responses":{"find":{"status":99}}}`), "responses.find.status", "100 to 599")
	s.invalid(s.Post(path, `{"dryRun":true,"responses":{"find":{"code":404}}}`), "responses.find.code", "Unknown field")
	if sent := s.receiver.All(); len(sent) > 0 {
		s.t.Errorf("a refused test sent %v", sent)
	}
}

// leaves lists the sjson path of every value within one.
func leaves(path string, value gjson.Result) (paths []string) {
	if value.Type != gjson.JSON {
		return nil
	}
	for key, member := range value.ForEach {
		paths = append(append(paths, path+"."+key.String()), leaves(path+"."+key.String(), member)...)
	}
	return paths
}

// The test of every route starts from a flow of one request, so no step of its own gets past its type.
func noBadValueInAStepGetsA500(s *stage) {
	valid := s.stepsJSON(everyKind, `"enabled":false`)
	for _, field := range leaves("steps", gjson.Get(valid, "steps")) {
		for _, value := range badJSON {
			spoiled, err := sjson.SetRaw(valid, field, value)
			rig.Must(s.t, err)
			switch a := s.Post("/flows", spoiled); {
			case a.Status == http.StatusCreated:
				s.Post("/flows/"+a.Text("id")+"/test", strings.Replace(dryRun, `{"find":{"body":{"id":"21"}}}`, "{}", 1)).Want(http.StatusOK)
			case a.Status != http.StatusBadRequest || !strings.HasPrefix(a.Text("error.field"), "steps["):
				s.t.Errorf("%s=%.40s answered %d: %.300s", field, value, a.Status, a.Body)
			}
		}
	}
}

func enum[S ~string](t *testing.T, want []S, values []any) {
	t.Helper()
	var got []S
	for _, value := range values {
		if value != nil {
			got = append(got, S(value.(string)))
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		t.Errorf("openapi.yaml has %v, and the code %v", got, want)
	}
}

func TestTheDescriptionHasEveryTypeOfStepWithItsFields(t *testing.T) {
	schemas := conform.Document().Components.Schemas
	var types []string
	typesOf := map[string][]string{"id": nil, "type": nil, "name": nil}
	for _, kind := range steps.Kinds() {
		types = append(types, kind.Type)
		for _, field := range kind.Fields {
			typesOf[field.Name] = append(typesOf[field.Name], kind.Type)
		}
	}
	step := schemas["Step"].Value
	enum(t, types, step.Properties["type"].Value.Enum)
	enum(t, types, schemas["StepRun"].Value.Properties["type"].Value.Enum)

	// A field's description starts by naming its types. The loader drops what stands beside a $ref, so this reads the text.
	text, err := openapi.JSON()
	rig.Must(t, err)
	described := map[string][]string{}
	for name, field := range gjson.GetBytes(text, "components.schemas.Step.properties").ForEach {
		described[name.Str] = nil
		for _, named := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(regexp.MustCompile(`^For [^:]+`).FindString(field.Get("description").Str), -1) {
			described[name.Str] = append(described[name.Str], named[1])
		}
	}
	if !maps.EqualFunc(described, typesOf, slices.Equal) {
		t.Errorf("openapi.yaml has\n%v\nand the code\n%v", described, typesOf)
	}
}

func TestTheDescriptionHasEveryErrorCodeFormatAndMappedType(t *testing.T) {
	schemas := conform.Document().Components.Schemas
	enum(t, models.ErrorCodes(), schemas["ErrorCode"].Value.Enum)
	enum(t, models.ErrorCodes(), schemas["OptionalErrorCode"].Value.Enum)
	enum(t, template.Formats(), schemas["BodyFormat"].Value.Enum)
	enum(t, steps.MappingTypes(), schemas["ResponseMapping"].Value.Properties["type"].Value.Enum)
}
