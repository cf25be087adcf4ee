package dashboard

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/problem"
	"hookline/internal/signing"
	"hookline/models"
	"hookline/views"
)

// newFlow opens the editor on the defaults, or on the settings of a flow to copy.
func (p *pages) newFlow(c *fiber.Ctx) error {
	preset, err := models.FindPreset(models.DefaultPreset)
	if err != nil {
		return err
	}
	config := preset.NewConfig()
	config.EventTypes, config.PartnerID = []string{models.OrderCompleted}, models.Nullable(handlers.Query(c, "partnerId"))
	if id := handlers.Query(c, "copy"); id != "" {
		original, err := p.read(c).Flow(handlers.Actor(c).View(), id)
		if err != nil {
			return err
		}
		config = original.Config
		config.Name += " (copy)"
	}
	return p.editor(c, &views.Editor{Form: views.Form{Values: startingValues(c, &config)}})
}

func (p *pages) editFlow(c *fiber.Ctx, flow *models.Flow) error {
	values := startingValues(c, &flow.Config)
	values.Set("expectedRevision", strconv.Itoa(flow.Revision))
	return p.editor(c, &views.Editor{Flow: flow, Form: views.Form{Values: values}})
}

func startingValues(c *fiber.Ctx, config *models.FlowConfig) url.Values {
	values := views.FlowValues(config)
	values.Set("filledBy", config.Preset)
	values.Set("sample", handlers.Query(c, "sample"))
	return values
}

func (p *pages) submitNewFlow(c *fiber.Ctx) error { return p.submitFlow(c, nil) }

// submitFlow serves each of the editor's buttons, which the field "do" tells apart.
// The live preview is the button "preview", so that it needs no second set of rules.
func (p *pages) submitFlow(c *fiber.Ctx, flow *models.Flow) error {
	e := &views.Editor{Flow: flow, Form: views.Form{Values: posted(c)}}
	do := e.Get("do")
	followPreset(e.Values, do == "reset")
	if do == "preview" || do == "reset" {
		return p.editor(c, e)
	}
	var err error
	if do == "secret" || e.Get("secret.name")+e.Get("secret.value") != "" {
		err = p.addEditorSecret(c, e)
	}
	if err == nil && do != "secret" {
		if err = p.saveFlow(c, e); err == nil {
			return nil
		}
	}
	if err != nil && !mendable(c, inEditor(err, e.Values), &e.Form) {
		return err
	}
	if e.Problem != nil && e.Problem.Code == "stale_revision" {
		if err := p.catchUp(c, e); err != nil {
			return err
		}
	}
	return p.editor(c, e)
}

func (p *pages) saveFlow(c *fiber.Ctx, e *views.Editor) error {
	draft, err := readFlow(e.Values)
	if err != nil {
		return err
	}
	flow, key, message := e.Flow, signing.Key{}, "Saved. The change applies to the next event."
	if flow == nil {
		flow, key, err = p.flows.Create(c.UserContext(), handlers.Actor(c), draft)
		message = "Flow created."
	} else {
		// The form loses the order of the types, which alone is no change.
		if slices.Equal(slices.Sorted(slices.Values(draft.Config.EventTypes)), slices.Sorted(slices.Values(flow.Config.EventTypes))) {
			draft.Config.EventTypes = flow.Config.EventTypes
		}
		if flow.Config.Signature == signing.None && draft.Config.Signature != signing.None {
			message += " The receiver needs the secret under Signing to check the signature."
		}
		flow, err = p.flows.Update(c.UserContext(), handlers.Actor(c), flow.ID, draft)
	}
	if err != nil {
		return err
	}
	var secret string
	if key.Secret != "" && flow.Config.Signature != signing.None && draft.Key.Secret == "" {
		message, secret = "Flow created. Give the receiver this signing secret, so that it can check each request.", key.Secret
	}
	next := views.FlowPath(flow.ID)
	if e.Get("do") == "test" {
		// The flow is saved, so a test that cannot start must not lead back to a form that would save it again.
		if next, err = p.sendTest(c, flow, e.Get("sample"), nil); err != nil {
			next, message = views.FlowPath(flow.ID)+"/test", message+" The test could not be started: send it from here."
		}
	}
	return showOnce(c, next, message, secret)
}

// addEditorSecret stores the secret that was typed into the editor, and takes it out of the form.
func (p *pages) addEditorSecret(c *fiber.Ctx, e *views.Editor) error {
	secret, _, err := p.flows.PutSecret(c.UserContext(), flowOwner(c, e.Flow), e.Get("secret.name"), typed(e.Get("secret.value")))
	if refusal := problem.As(err); refusal != nil && refusal.Field != "" {
		moved := refusal.At("secret." + refusal.Field)
		if refusal.Field == "value" {
			moved.Message = "secret." + refusal.Message
		}
		return moved
	}
	if err != nil {
		return err
	}
	e.SavedSecret = secret.Name
	e.Values.Del("secret.name")
	e.Values.Del("secret.value")
	return nil
}

// catchUp brings what someone else has saved into the form, so that saving again loses the work of neither.
func (p *pages) catchUp(c *fiber.Ctx, e *views.Editor) error {
	flow, err := p.read(c).Flow(handlers.Actor(c).Scope(), e.Flow.ID)
	if err != nil {
		return err
	}
	started, _ := strconv.Atoi(e.Get("expectedRevision")) // readFlow has checked it
	if e.Overtaken, err = p.compareRevisions(c, flow, started, flow.Revision); err != nil {
		return err
	}
	followChanges(e.Values, &e.Overtaken.From.Config, &flow.Config)
	e.Values.Set("filledBy", e.Get("preset"))
	e.Values.Set("expectedRevision", strconv.Itoa(flow.Revision))
	return nil
}

// flowOwner is the actor in the flow's account, which an admin need not have switched to.
func flowOwner(c *fiber.Ctx, flow *models.Flow) models.Actor {
	actor := handlers.Actor(c)
	if flow != nil {
		actor.AccountID = flow.AccountID
	}
	return actor
}

// editor shows the form with its choices and its preview.
func (p *pages) editor(c *fiber.Ctx, e *views.Editor) error {
	conn, owner := p.read(c), flowOwner(c, e.Flow)
	partners, err := conn.Partners(owner.View(), models.Page{Limit: models.MaxLimit})
	if err != nil {
		return err
	}
	for i := range partners.Rows {
		e.Partners = append(e.Partners, views.Option{Value: partners.Rows[i].ID, Label: partners.Rows[i].Name})
	}
	secrets, err := conn.Secrets(owner.AccountID, models.Page{})
	if err != nil {
		return err
	}
	e.Secrets = handlers.Each(secrets.Rows, func(s *models.Secret) string { return s.Name })
	if e.Samples, err = p.sampleChoices(c, owner.AccountID); err != nil {
		return err
	}
	if err = p.previewFlow(c, e); err != nil {
		if e.Fault = problem.As(inEditor(err, e.Values)); e.Fault == nil {
			return err
		}
	}
	return Render(c, views.FlowEditor(e))
}

func (p *pages) previewFlow(c *fiber.Ctx, e *views.Editor) error {
	draft, err := readFlow(e.Values)
	sample := readSample(e.Get("sample"))
	if err == nil {
		e.Warnings = p.flows.Warnings(&draft.Config)
		if len(draft.Config.RetryDelays()) > 0 {
			e.Retries = views.RetriesInWords(&draft.Config)
		}
		var flowID string
		if e.Flow != nil {
			flowID = e.Flow.ID
		}
		e.Preview, err = p.flows.Preview(c.UserContext(), handlers.Actor(c), flowID, draft.Config, sample)
	}
	if err == nil {
		e.Event = e.Preview.Event
	} else if event, sampleErr := p.d.SampleEvent(c.UserContext(), flowOwner(c, e.Flow).AccountID, draft.Config.EventTypes, sample); sampleErr == nil {
		e.Event = event
	}
	return err
}
