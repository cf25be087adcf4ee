package oauth

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"

	"hookline/internal/egress"
)

const maxAnswer = 256 << 10

// Credentials say how to get a token.
type Credentials struct {
	TokenURL, ClientID, ClientSecret, Scope string
	// Style is where the id and secret go: "header", "body", or "" to try both in that order.
	Style     string
	Params    map[string]string
	TLS       egress.TLS
	UserAgent string
}

// form is a way to present the client's id and secret.
type form int

const (
	unknownForm form = iota
	// encodedBasic is RFC 6749's, in which both are URL-encoded first. Many servers do not decode them.
	encodedBasic
	plainBasic
	inBody
)

func (cr Credentials) equal(other Credentials) bool {
	return cr.TokenURL == other.TokenURL && cr.ClientID == other.ClientID && cr.ClientSecret == other.ClientSecret &&
		cr.Scope == other.Scope && cr.Style == other.Style && maps.Equal(cr.Params, other.Params) && cr.TLS == other.TLS
}

func (cr Credentials) size() int {
	size := len(cr.TokenURL) + len(cr.ClientID) + len(cr.ClientSecret) + len(cr.Scope)
	for name, value := range cr.Params {
		size += len(name) + len(value)
	}
	return size
}

// forms lists those to try, with the one that is known to work first.
func (cr Credentials) forms(known form) (forms []form) {
	if cr.Style != "body" {
		if forms = append(forms, encodedBasic); cr.basic(plainBasic) != cr.basic(encodedBasic) {
			forms = append(forms, plainBasic)
		}
	}
	if cr.Style != "header" {
		forms = append(forms, inBody)
	}
	if at := slices.Index(forms, known); at > 0 {
		forms = slices.Insert(slices.Delete(forms, at, at+1), 0, known)
	}
	return forms
}

func (cr Credentials) basic(f form) string {
	id, secret := cr.ClientID, cr.ClientSecret
	if f == encodedBasic {
		id, secret = url.QueryEscape(id), url.QueryEscape(secret)
	}
	return base64.StdEncoding.EncodeToString([]byte(id + ":" + secret))
}

// fetch tries each form. If none works, it fails with the refusal of the try that got furthest.
func (cr Credentials) fetch(ctx context.Context, client *egress.Client, known form) (grant, error) {
	var furthest *refusal
	for _, f := range cr.forms(known) {
		response, err := client.Send(ctx, cr.request(f))
		if err != nil && furthest == nil {
			return grant{}, unreached(err)
		} else if err != nil {
			break
		}
		got, refused := cr.read(&response)
		if refused == nil {
			got.form = f
			return got, nil
		}
		if furthest == nil || refused.progress() > furthest.progress() {
			furthest = refused
		}
		if response.Status == http.StatusTooManyRequests || response.Status == http.StatusServiceUnavailable {
			break
		}
	}
	return grant{}, furthest
}

func unreached(err error) error { return fmt.Errorf("the token server could not be reached: %w", err) }

func (cr Credentials) request(f form) egress.Request {
	values := url.Values{"grant_type": {"client_credentials"}}
	for name, value := range cr.Params {
		values.Set(name, value)
	}
	if cr.Scope != "" {
		values.Set("scope", cr.Scope)
	}
	header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Accept": {"application/json, */*;q=0.1"}, "User-Agent": {cmp.Or(cr.UserAgent, "Hookline")}}
	if f == inBody {
		values.Set("client_id", cr.ClientID)
		values.Set("client_secret", cr.ClientSecret)
	} else {
		header.Set("Authorization", "Basic "+cr.basic(f))
	}
	return egress.Request{Method: http.MethodPost, URL: cr.TokenURL, Header: header, Body: []byte(values.Encode()), TLS: cr.TLS, Keep: maxAnswer, NeedsBody: true}
}
