package dashboard

import (
	"net/url"
	"slices"
	"strings"

	"hookline/flows"
	"hookline/internal/problem"
	"hookline/internal/signing"
	"hookline/models"
	"hookline/views"
)

// readFlow is the reverse of views.FlowValues. Fields whose switch is off are not read.
func readFlow(values url.Values) (flows.Draft, error) {
	r := &fieldReader{Values: values}
	draft := flows.Draft{Key: readSigningKey(values), Config: models.FlowConfig{
		Name: r.Get("name"), URL: r.Get("url"), Preset: r.Get("preset"), EventTypes: slices.Concat(values["eventTypes"], r.list("otherTypes")),
		StoreCodes: r.list("storeCodes"), Vendors: r.list("vendors"), Channels: r.list("channels"),
		Condition: models.Nullable(typed(r.Get("condition"))), PartnerID: models.Nullable(r.Get("partnerId")),
		Method: r.Get("method"), Headers: r.pairs("headers", ":"), Body: typed(r.Get("body")),
		Auth: r.auth(), Signature: signing.Scheme(r.Get("signature")),
		TLS:            &models.TLS{ClientCert: typed(r.Get("tls.clientCert")), ClientKey: typed(r.Get("tls.clientKey")), CACert: typed(r.Get("tls.caCert"))},
		TimeoutSeconds: r.whole("timeoutSeconds"), RetryClientErrors: r.on("retryClientErrors"), DisableOnGone: r.on("disableOnGone"),
		MaxConcurrency: r.whole("maxConcurrency"), RatePerSecond: r.decimal("ratePerSecond"), Ordered: r.on("ordered"),
	}}
	c := &draft.Config
	r.retries(c)
	if r.on("autoDisable") {
		const after = "autoDisable.afterSeconds"
		c.AutoDisable = &models.AutoDisable{Failures: r.whole("autoDisable.failures"), AfterSeconds: r.seconds(after, r.text(after))}
	}
	if r.on("batch") {
		c.Batch = &models.Batch{WindowMs: r.whole("batch.windowMs"), MaxEvents: r.whole("batch.maxEvents")}
	}
	if r.on("expectedRevision") {
		draft.ExpectedRevision = r.whole("expectedRevision")
	}
	if r.on("disabled") {
		draft.Enabled = new(false)
	}
	return draft, r.err
}

func readSigningKey(values url.Values) signing.Key {
	return signing.Key{ID: values.Get("signingKeyId"), Secret: values.Get("signingSecret")}
}

func (r *fieldReader) auth() models.Auth {
	auth := models.Auth{Type: models.AuthType(r.Get("auth.type"))}
	for _, f := range auth.Fields() {
		if f.Type == auth.Type {
			*f.Value = r.Get("auth." + f.Name)
		}
	}
	if auth.Type == models.AuthOAuth2 {
		auth.Params = r.pairs("auth.params", "=")
	}
	return auth
}

// retries reads the schedule even while retries are off, so that it is there when they are turned on.
func (r *fieldReader) retries(c *models.FlowConfig) {
	const delays = "retryDelaysSeconds"
	c.RetryOnFailure = r.on("retryOnFailure")
	if r.on("retryCount") {
		c.RetryCount = new(r.whole("retryCount"))
		return
	}
	for _, delay := range r.list(delays) {
		c.RetryDelaysSeconds = append(c.RetryDelaysSeconds, r.seconds(delays, delay))
	}
	if c.RetryOnFailure && len(c.RetryDelaysSeconds) == 0 {
		r.refuse(delays, "needs at least one time, such as 30s.")
	}
}

// followChanges gives a form what changed between two versions of the settings,
// except in the fields where the form itself has left the first.
func followChanges(form url.Values, from, to *models.FlowConfig) {
	before := views.FlowValues(from)
	for name, values := range views.FlowValues(to) {
		if views.FieldText(form, name) == views.FieldText(before, name) {
			form[name] = values
		}
	}
}

// followPreset fills the form from a preset that has just been chosen. With reset
// it fills what the user has changed too.
func followPreset(form url.Values, reset bool) {
	chosen, err := models.FindPreset(form.Get("preset"))
	if err != nil {
		return // saving refuses it
	}
	to := chosen.NewConfig()
	if earlier, err := models.FindPreset(form.Get("filledBy")); err == nil {
		followChanges(form, new(earlier.NewConfig()), &to)
	}
	if reset {
		values := views.FlowValues(&to)
		for _, name := range views.PresetFields() {
			form[name] = values[name]
		}
	}
	form.Set("preset", chosen.Name)
	form.Set("filledBy", chosen.Name)
}

// inEditor points a refusal at the editor's field, where that is not the API's: one
// holds all headers, one all parameters, and one the types that were typed.
func inEditor(err error, form url.Values) error {
	refusal := problem.As(err)
	if refusal == nil {
		return err
	}
	if refusal.Field == "eventTypes" && strings.Trim(form.Get("otherTypes"), ", ") != "" {
		moved := refusal.At("otherTypes")
		moved.Message = strings.Replace(refusal.Message, refusal.Field, moved.Field, 1)
		return moved
	}
	if required, _, found := strings.Cut(refusal.Message, " is required for auth.type "); found {
		return problem.Invalid(refusal.Field, "%s is required for the credentials that you chose.", required)
	}
	for field, noun := range map[string]string{"headers": "The header ", "auth.params": "The parameter "} {
		if name, found := strings.CutPrefix(refusal.Field, field+"."); found {
			moved := refusal.At(field)
			moved.Message = strings.Replace(refusal.Message, refusal.Field, noun+name, 1)
			return moved
		}
	}
	return err
}
