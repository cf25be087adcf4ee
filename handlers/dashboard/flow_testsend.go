package dashboard

import (
	"strings"

	"github.com/gofiber/fiber/v2"
	"github.com/google/uuid"

	"hookline/dispatcher"
	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/internal/samples"
	"hookline/models"
	"hookline/views"
)

// recentSamples is how many real events are offered for a preview or a test.
const recentSamples = 15

// sampleChoices lists what readSample reads: a built-in sample's type, or a stored event's id.
func (p *pages) sampleChoices(c *fiber.Ctx, accountID string) ([]views.Option, error) {
	choices := []views.Option{{Label: "A sample that suits the flow"}}
	recent, err := p.read(c).Events(models.OfAccount(accountID), models.EventFilter{WithoutData: true}, models.Page{Limit: recentSamples})
	for i := range recent.Rows {
		e := &recent.Rows[i]
		label := strings.TrimSpace(e.Type+" "+views.ShortID(e.EntityID)) + ", " + views.Clock(c.UserContext(), e.CreatedAt)
		choices = append(choices, views.Option{Value: e.ID, Label: "Real: " + label})
	}
	for _, eventType := range append(samples.Types(), samples.AlertTypes()...) {
		choices = append(choices, views.Option{Value: eventType, Label: "Sample: " + eventType})
	}
	return choices, err
}

func readSample(choice string) dispatcher.Sample {
	if choice = input.ID(choice); uuid.Validate(choice) == nil {
		return dispatcher.Sample{EventID: choice}
	}
	return dispatcher.Sample{Type: choice}
}

// sendTest returns the address of the result. data, unless nil, replaces the sample's own.
func (p *pages) sendTest(c *fiber.Ctx, flow *models.Flow, choice string, data []byte) (string, error) {
	sample := readSample(choice)
	if data != nil {
		event, err := p.d.SampleEvent(c.UserContext(), flow.AccountID, flow.Config.EventTypes, sample)
		if err != nil {
			return "", err
		}
		sample = dispatcher.Sample{Type: event.Type, Data: data}
	}
	result, err := p.d.RunTest(c.UserContext(), handlers.Actor(c), flow.ID, dispatcher.Test{Sample: sample, Admitted: handlers.TradeBody(c)})
	if err != nil {
		return "", err
	}
	return views.Link(views.FlowPath(flow.ID)+"/test", "execution", result.ExecutionID, "sample", choice), nil
}

func (p *pages) submitFlowTest(c *fiber.Ctx, flow *models.Flow) error {
	var result string
	data, err := typedData(posted(c).Get("data"))
	if err == nil {
		result, err = p.sendTest(c, flow, posted(c).Get("sample"), data)
	}
	if err != nil {
		return refuse(c, err, func(c *fiber.Ctx, f views.Form) error { return p.flowTest(c, flow, f) })
	}
	return redirect(c, result, "")
}

func (p *pages) showFlowTest(c *fiber.Ctx, flow *models.Flow) error {
	return p.flowTest(c, flow, filters(c))
}

func (p *pages) flowTest(c *fiber.Ctx, flow *models.Flow, f views.Form) error {
	state, err := p.flowState(c, flow)
	if err != nil {
		return err
	}
	choices, err := p.sampleChoices(c, flow.AccountID)
	if err != nil {
		return err
	}
	var test *dispatcher.Inspection
	if id := handlers.Query(c, "execution"); id != "" {
		if test, err = p.d.Inspect(c.UserContext(), handlers.Actor(c).Scope(), id); err != nil {
			return err
		}
		if test.Flow.ID != flow.ID || test.Execution.Origin != models.OriginTest {
			return problem.NotFound("test")
		}
	}
	return Render(c, views.FlowTest(state, choices, test, f))
}
