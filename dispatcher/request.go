package dispatcher

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"hookline/internal/egress"
	"hookline/internal/mask"
	"hookline/internal/signing"
	"hookline/internal/template"
	"hookline/internal/version"
	"hookline/models"
)

var userAgent = "Hookline/" + version.String()

// request is one attempt that has been admitted: one execution's, or a batch's.
type request struct {
	claim int64
	// The URL, headers and credentials come from today's flow, the body from pinned.
	account *account
	flow    *flow
	pinned  *revision
	// firstPin is set when no earlier attempt has fixed the body.
	firstPin  bool
	members   []member
	size      int
	notBefore time.Time
}

func (r *request) places() int { return 1 + r.size/placeBytes }

// id is what the id headers carry.
func (r *request) id() string { return cmp.Or(r.members[0].BatchID, r.members[0].ID) }

// number counts this attempt, from 1.
func (r *request) number() int { return r.members[0].AttemptCount + 1 }

// fault is why an attempt failed.
type fault struct {
	code    models.ErrorCode
	message string
}

// builder makes a request's HTTP form. It keeps the first fault that it meets.
type builder struct {
	*request
	scope *template.Scope
	// masked builds the request for people to read, with no credential in it.
	masked bool
	// derived holds the credentials made on the way, which an answer may echo.
	derived []string
	fault   *fault
	// sent is set once the body may have reached the receiver.
	sent bool
}

func (b *builder) fail(code models.ErrorCode, format string, args ...any) {
	if b.fault == nil {
		b.fault = &fault{code: code, message: fmt.Sprintf(format, args...)}
	}
}

// text renders one of the flow's fields.
func (b *builder) text(field string) string {
	text := b.flow.Texts[field]
	if text == nil {
		return ""
	}
	if b.masked {
		return text.RenderMasked(b.scope)
	}
	value, err := text.Render(b.scope)
	if err != nil {
		code := models.CodeTemplate
		if strings.HasPrefix(field, "auth.") {
			code = models.CodeAuth
		}
		b.fail(code, "%s could not be built: %v", field, err)
	}
	return value
}

// build returns the signed request, lacking only an OAuth2 token.
func (b *builder) build(now time.Time) egress.Request {
	config, first := &b.flow.Config, &b.members[0]
	out := egress.Request{Method: config.Method, Header: make(http.Header, 10+len(config.Headers))}
	if first.event == nil {
		b.fail(models.CodeTemplate, "The request could not be built: %v.", errEventGone)
		return out
	}
	b.scope = first.scope(b.flow.Name, b.account.secrets)
	out.URL = b.text("url")
	out.Header["Accept"] = []string{"application/json"}
	if config.Method != http.MethodGet {
		var err error
		if out.Body, err = b.pinned.renderAll(b.members); err != nil {
			b.fail(models.CodeTemplate, "The body could not be built: %v", err)
		}
		out.Header["Content-Type"] = []string{"application/json"}
	}
	out.Header["User-Agent"] = []string{userAgent}
	for name := range config.Headers {
		out.Header.Set(name, b.text("headers."+name))
	}
	out.Header["X-Hookline-Execution-Id"] = []string{b.id()}
	out.Header["X-Hookline-Attempt"] = []string{strconv.Itoa(b.number())}
	if first.Origin == models.OriginTest {
		out.Header["X-Hookline-Test"] = []string{"true"}
	}
	b.authorize(&out)
	b.sign(&out, now)
	return out
}

func (b *builder) authorize(out *egress.Request) {
	auth := &b.flow.Config.Auth
	switch auth.Type {
	case models.AuthBearer:
		out.Header.Set(auth.HeaderName(), "Bearer "+b.text("auth.token"))
	case models.AuthAPIKey:
		out.Header.Set(auth.HeaderName(), b.text("auth.value"))
	case models.AuthBasic:
		out.Header.Set(auth.HeaderName(), "Basic "+b.basic(b.text("auth.username"), b.text("auth.password")))
	case models.AuthOAuth2:
		out.Header.Set(auth.HeaderName(), "Bearer "+mask.Mark)
	}
	b.noteUserPart(out.URL)
	if b.flow.Config.TLS != nil && !b.masked {
		out.TLS = b.flow.TLS(b.account.secrets)
	}
}

// noteUserPart remembers the header that the HTTP client makes of a URL's user part.
func (b *builder) noteUserPart(rawURL string) {
	if !strings.Contains(rawURL, "@") {
		return
	}
	if parsed, err := url.Parse(rawURL); err == nil && parsed.User != nil {
		password, _ := parsed.User.Password()
		b.basic(parsed.User.Username(), password)
	}
}

func (b *builder) basic(username, password string) string {
	encoded := base64.StdEncoding.EncodeToString([]byte(username + ":" + password))
	b.derived = append(b.derived, encoded)
	return encoded
}

func (b *builder) sign(out *egress.Request, now time.Time) {
	f, first := b.flow, &b.members[0]
	var previous *signing.Key
	if models.At(now) < f.OverlapEndsAt {
		previous = f.previousKey
	}
	signed, err := signing.Sign(f.Config.Signature, f.key, previous, signing.Message{
		ID: b.id(), FlowID: f.ID, EventType: first.EventType, EventTime: first.event.CreatedAt.Time(),
		Now: now, Attempt: b.number(), Body: out.Body,
	}, out.Header)
	if err != nil {
		b.fail(models.CodeAuth, "The request could not be signed: %v", err)
	}
	if !b.masked {
		out.Body = signed
	}
}

// mask hides every credential that the request may have carried.
func (b *builder) mask() *mask.Mask {
	secrets := append([]string{b.flow.key.Secret}, b.derived...)
	if b.flow.previousKey != nil {
		secrets = append(secrets, b.flow.previousKey.Secret)
	}
	for _, name := range b.flow.secretNames {
		secrets = append(secrets, b.account.secrets[name])
	}
	return mask.New(secrets...)
}
