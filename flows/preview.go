package flows

import (
	"cmp"
	"context"
	"strings"

	"hookline/dispatcher"
	"hookline/internal/mask"
	"hookline/internal/signing"
	"hookline/models"
)

// Preview is what settings would do with one event, were they saved.
type Preview struct {
	dispatcher.Preview
	Event    *models.Event
	Warnings []Warning
}

// Warning is a setting that is allowed but that its author may regret.
type Warning struct {
	Field, Message string
}

// Preview checks settings as saving would, and builds their request for a sample.
// It stores nothing. flowID is empty for a flow that is not saved yet.
func (f *Flows) Preview(ctx context.Context, actor models.Actor, flowID string, config models.FlowConfig, sample dispatcher.Sample) (*Preview, error) {
	if err := actor.MayChange(); err != nil {
		return nil, err
	}
	conn, accountID := f.d.DB.Read(ctx), actor.AccountID
	if flowID != "" {
		flow, err := conn.Flow(actor.Scope(), flowID)
		if err != nil {
			return nil, err
		}
		accountID = flow.AccountID
	}
	warnings := f.Warnings(&config)
	// The template can be tried before the rest is filled in.
	config.Name, config.URL = cmp.Or(config.Name, "New flow"), cmp.Or(config.URL, "https://example.com/webhooks")
	if len(config.EventTypes) == 0 {
		config.EventTypes = []string{"*"}
	}
	c, err := f.check(conn, accountID, config)
	if err != nil {
		return nil, err
	}
	event, err := f.d.SampleEvent(ctx, accountID, c.config.EventTypes, sample)
	if err != nil {
		return nil, err
	}
	return &Preview{Preview: f.d.Preview(flowID, &c.config, c.compiled, event), Event: event, Warnings: warnings}, nil
}

// Warnings lists what is risky about settings.
func (f *Flows) Warnings(c *models.FlowConfig) (warnings []Warning) {
	warn := func(field, message string) { warnings = append(warnings, Warning{Field: field, Message: message}) }
	for _, address := range []struct{ field, url string }{{"url", c.URL}, {"auth.tokenUrl", c.Auth.TokenURL}} {
		literal, _, _ := strings.Cut(userPart.ReplaceAllString(strings.TrimSpace(address.url), "$1"), "{{")
		if err := f.d.Guard.CheckURL(literal); err != nil {
			warn(address.field, "Hookline will not send to this address: "+err.Error())
		}
		if strings.HasPrefix(strings.ToLower(literal), "http://") {
			warn(address.field, "This address uses plain HTTP, so others on the network can read what is sent. Use https if the receiver has it.")
		}
	}
	if len(c.RetryDelays()) == 0 {
		warn("retryOnFailure", "Retries are off: one failed attempt sends the event to the dead letters.")
	}
	if c.Auth.Type == models.AuthNone && c.Signature == signing.None && !carriesCredential(c) {
		warn("auth.type", "There are no credentials and no signature, so the receiver cannot tell that a request comes from you.")
	}
	return warnings
}

func carriesCredential(c *models.FlowConfig) bool {
	for name, value := range c.Headers {
		if mask.CredentialHeader(name) || strings.Contains(value, "secret.") {
			return true
		}
	}
	return c.TLS != nil && c.TLS.ClientCert != "" || strings.Contains(c.URL, "secret.") || userPart.MatchString(c.URL)
}
