package dispatcher

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"hookline/internal/egress"
	"hookline/internal/oauth"
	"hookline/models"
)

const (
	excerptBytes = 2 << 10
	messageBytes = 500
)

// result is how an attempt went.
type result struct {
	request *request
	// attempt lacks only its ExecutionID, which is each member's own.
	attempt    models.Attempt
	endedAt    models.Time
	retryAfter time.Duration
	// sent is false when the request failed before it could reach anyone.
	sent bool
	// cutOff is set when this node stopped before the attempt had an outcome.
	cutOff bool
}

func (r *result) succeeded() bool { return !r.cutOff && r.attempt.ErrorCode == "" }

// send makes an admitted request and hands its result to the committer. No
// transaction is open meanwhile.
func (d *Dispatcher) send(r *request) {
	defer d.sends.Done()
	if !r.notBefore.IsZero() {
		select {
		case <-time.After(r.notBefore.Sub(d.Clock.Now())):
		case <-d.sendCtx.Done():
		}
	}
	res, _ := d.attempt(d.sendCtx, &builder{request: r})
	for i := range r.members {
		r.members[i].event = nil
	}
	d.committer.poke(d.capacity.release(r)...)
	d.committer.record(res)
}

// attempt builds the request, sends it and judges the outcome.
func (d *Dispatcher) attempt(ctx context.Context, b *builder) (*result, egress.Request) {
	config, started := &b.flow.Config, d.Clock.Now()
	res := &result{request: b.request}
	out := b.build(started)

	var response egress.Response
	if b.fault == nil {
		attemptCtx, cancel := context.WithTimeout(ctx, time.Duration(config.TimeoutSeconds)*time.Second)
		response = d.exchange(attemptCtx, b, out)
		cancel()
		res.sent = b.sent
		res.cutOff = response.Status == 0 && ctx.Err() != nil
	}
	ended := d.Clock.Now()
	// Rounded up, so that no retry starts before its whole delay has passed.
	res.endedAt = models.At(ended) + 1
	if response.Status == http.StatusTooManyRequests || response.Status == http.StatusServiceUnavailable {
		res.retryAfter = egress.RetryAfter(response.Header, ended)
	}
	res.attempt = b.describe(response)
	res.attempt.StartedAt, res.attempt.DurationMs = models.At(started), ended.Sub(started).Milliseconds()
	return res, out
}

// exchange signs in, if that takes a request of its own, and sends. It returns a
// response, or sets the builder's fault, or both.
func (d *Dispatcher) exchange(ctx context.Context, b *builder, out egress.Request) egress.Response {
	usesToken := b.flow.Config.Auth.Type == models.AuthOAuth2
	if !usesToken && b.flow.Config.TLS == nil {
		return d.transmit(ctx, b, out)
	}
	client, err := d.Client.HTTP(out.TLS)
	if err != nil {
		b.fail(models.CodeAuth, "The certificates could not be used: %v", err)
		return egress.Response{}
	}
	if !usesToken {
		return d.transmit(ctx, b, out)
	}
	for mayRepeat := true; ; mayRepeat = false {
		token, cached := d.token(ctx, b, client)
		if b.fault != nil {
			return egress.Response{}
		}
		out.Header.Set("Authorization", "Bearer "+token)
		response := d.transmit(ctx, b, out)
		if response.Status != http.StatusUnauthorized || !cached || !mayRepeat {
			return response
		}
		d.tokens.Drop(b.flow.ID, token)
		b.fault = nil
	}
}

func (d *Dispatcher) token(ctx context.Context, b *builder, client *http.Client) (token string, cached bool) {
	auth := &b.flow.Config.Auth
	credentials := oauth.Credentials{
		TokenURL: b.text("auth.tokenUrl"), ClientID: b.text("auth.clientId"), ClientSecret: b.text("auth.clientSecret"),
		Scope: b.text("auth.scope"), Style: auth.Style, Params: map[string]string{},
	}
	for name := range auth.Params {
		credentials.Params[name] = b.text("auth.params." + name)
	}
	if b.fault != nil {
		return "", false
	}
	token, cached, err := d.tokens.Token(ctx, b.flow.ID, credentials, client)
	if err == nil {
		b.derived = append(b.derived, token)
		return token, cached
	}
	if failure := egress.Classify(err); failure.Code == string(models.CodeBlockedURL) {
		b.fail(models.CodeBlockedURL, "Token URL: %s", failure.Message)
	}
	b.fail(models.CodeAuth, "No OAuth2 token could be had: %v", err)
	return "", false
}

func (d *Dispatcher) transmit(ctx context.Context, b *builder, out egress.Request) egress.Response {
	response, err := d.Client.Send(ctx, out)
	switch {
	case err != nil:
		failure := egress.Classify(err)
		if failure.Code == string(models.CodeTimeout) {
			b.fail(models.CodeTimeout, "The receiver took longer than %d s to answer.", b.flow.Config.TimeoutSeconds)
		}
		b.fail(models.ErrorCode(failure.Code), "%s", failure.Message)
	case response.Status/100 == 3:
		b.fail(models.CodeHTTPStatus, "The receiver answered %s. Redirects are not followed.", statusText(response.Status))
	case response.Status/100 != 2:
		b.fail(models.CodeHTTPStatus, "The receiver answered %s.", statusText(response.Status))
	}
	b.sent = b.sent || err == nil || b.fault.code.Retried()
	return response
}

// describe returns what is kept of an attempt, with every credential masked.
func (b *builder) describe(response egress.Response) models.Attempt {
	a := models.Attempt{
		Claim: b.claim, Rearms: b.members[0].Rearms, Number: b.number(), FlowRevision: b.flow.Revision, ResponseStatus: response.Status,
	}
	if b.scope != nil {
		a.URL = strings.ToValidUTF8(b.flow.Texts["url"].RenderMasked(b.scope), "")
	}
	if b.fault == nil && len(response.Body) == 0 {
		return a
	}
	m := b.mask()
	a.ResponseExcerpt = m.Excerpt(response.Body, excerptBytes)
	if b.fault != nil {
		a.ErrorCode, a.Error = b.fault.code, storable(m.String(b.fault.message))
	}
	return a
}

func statusText(status int) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", status, http.StatusText(status)))
}

// storable makes a message that may quote outside text fit a text column.
func storable(message string) string {
	message = message[:min(len(message), messageBytes)]
	return strings.ReplaceAll(strings.ToValidUTF8(message, "\ufffd"), "\x00", "\ufffd")
}
