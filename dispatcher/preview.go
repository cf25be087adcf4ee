package dispatcher

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"hookline/internal/egress"
	"hookline/internal/mask"
	"hookline/internal/samples"
	"hookline/internal/signing"
	"hookline/models"
)

// ShownRequest is a request for people to read: every credential is masked.
type ShownRequest struct {
	Method  string            `json:"method"`
	URL     string            `json:"url"`
	Headers map[string]string `json:"headers"`
	Body    string            `json:"body"`
}

// show masks a request that build returned. Unless that was really sent, its
// signature is masked too, and a JWT body is shown as its payload: a fresh
// signature is a credential.
func (b *builder) show(out egress.Request) ShownRequest {
	shown := ShownRequest{Method: out.Method, Headers: map[string]string{}, Body: string(out.Body)}
	if b.scope != nil {
		shown.URL = b.flow.Texts["url"].RenderMasked(b.scope)
	}
	m := b.mask()
	for name := range out.Header {
		value := m.String(out.Header.Get(name))
		if mask.CredentialHeader(name) || name == b.flow.Config.Auth.HeaderName() || b.masked && strings.Contains(name, "Signature") {
			scheme, _, _ := strings.Cut(value, " ")
			if value = mask.Mark; scheme == "Bearer" || scheme == "Basic" {
				value = scheme + " " + value
			}
		}
		shown.Headers[name] = value
	}
	return shown
}

// Sample chooses the event for a preview or a test send.
type Sample struct {
	// EventID names a stored event. Without one the event is made from Type and Data.
	EventID string
	// Type defaults to the first that the flow takes, and Data to a built-in sample of it.
	Type string
	Data []byte
}

// SampleEvent returns the event that a Sample stands for.
func (d *Dispatcher) SampleEvent(ctx context.Context, accountID string, eventTypes []string, s Sample) (*models.Event, error) {
	if s.EventID != "" {
		return d.DB.Read(ctx).Event(models.OfAccount(accountID), s.EventID)
	}
	draft := Draft{Type: cmp.Or(s.Type, sampleType(eventTypes)), Data: s.Data}
	if len(draft.Data) == 0 {
		draft.Data = samples.For(draft.Type)
	}
	return draft.event(accountID, models.OriginTest, d.Now()), models.CheckType("eventType", draft.Type)
}

func sampleType(patterns []string) string {
	if len(patterns) == 0 {
		return models.OrderCompleted
	}
	for _, eventType := range append(samples.Types(), samples.AlertTypes()...) {
		if models.TypeMatches(patterns[:1], eventType) {
			return eventType
		}
	}
	return strings.Replace(patterns[0], "*", "sample", 1)
}

// Preview is what a flow would do with an event.
type Preview struct {
	Request ShownRequest
	Verdict Verdict
	// Missing lists the paths that the templates use and the event lacks.
	Missing []string
	// Error says why the request could not be built.
	Error string
}

// Preview builds the request that settings, saved or not, would send for an event.
func (d *Dispatcher) Preview(flowID string, config *models.FlowConfig, compiled *models.Compiled, event *models.Event) Preview {
	f := &flow{
		Flow:     models.Flow{ID: cmp.Or(flowID, d.Now().NewID()), AccountID: event.AccountID, Name: config.Name, Config: *config},
		Compiled: compiled, key: signing.Generate(),
	}
	b := d.lone(&account{}, f, event)
	b.masked = true
	preview := Preview{Request: b.show(b.build(d.Clock.Now())), Verdict: (&matcher{event: event}).verdict(f)}
	if b.fault != nil {
		preview.Error = b.fault.message
	}
	preview.Missing = compiled.Body.Missing(b.scope)
	for _, field := range slices.Sorted(maps.Keys(compiled.Texts)) {
		if text := compiled.Texts[field]; text.UsesEvent() {
			preview.Missing = append(preview.Missing, text.Missing(b.scope)...)
		}
	}
	return preview
}

// lone returns a builder for one event outside the queue.
func (d *Dispatcher) lone(a *account, f *flow, event *models.Event) *builder {
	now := d.Now()
	m := member{Execution: *executionOf(event, f.ID), event: event}
	m.ID, m.CreatedAt, m.Revision = now.NewID(), now, f.Revision
	if f.Config.Batch != nil {
		m.BatchID = now.NewID()
	}
	return &builder{request: &request{account: a, flow: f, pinned: f.currentRevision(), members: []member{m}}}
}
