package oauth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"hookline/internal/egress"
)

// Credentials say how to get a token.
type Credentials struct {
	TokenURL, ClientID, ClientSecret, Scope string
	// Style is where the id and secret go: "header", "body", or "" to try both in that order.
	Style  string
	Params map[string]string
}

var styles = map[string]oauth2.AuthStyle{"header": oauth2.AuthStyleInHeader, "body": oauth2.AuthStyleInParams}

// errorCodes are the standard ones. Any other text might echo a secret.
var errorCodes = []string{
	"invalid_request", "invalid_client", "invalid_grant", "invalid_scope", "invalid_target", "invalid_resource",
	"unauthorized_client", "unsupported_grant_type", "access_denied", "server_error", "temporarily_unavailable",
}

func (cr Credentials) equal(other Credentials) bool {
	return cr.TokenURL == other.TokenURL && cr.ClientID == other.ClientID && cr.ClientSecret == other.ClientSecret &&
		cr.Scope == other.Scope && cr.Style == other.Style && maps.Equal(cr.Params, other.Params)
}

func (cr Credentials) size() int {
	size := len(cr.TokenURL) + len(cr.ClientID) + len(cr.ClientSecret) + len(cr.Scope)
	for name, value := range cr.Params {
		size += len(name) + len(value)
	}
	return size
}

func (cr Credentials) fetch(ctx context.Context, client *http.Client) (token string, lifetime time.Duration, err error) {
	config := clientcredentials.Config{
		TokenURL: cr.TokenURL, ClientID: cr.ClientID, ClientSecret: cr.ClientSecret,
		AuthStyle: styles[cr.Style], EndpointParams: url.Values{},
	}
	for name, value := range cr.Params {
		config.EndpointParams.Set(name, value)
	}
	if cr.Scope != "" {
		config.EndpointParams.Set("scope", cr.Scope)
	}
	tolerant := *client
	tolerant.Transport = tidyAnswers{cmp.Or(client.Transport, http.DefaultTransport)}
	answer, err := config.Token(context.WithValue(ctx, oauth2.HTTPClient, &tolerant))
	if err != nil {
		return "", 0, explain(err)
	}
	if strings.ContainsFunc(answer.AccessToken, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return "", 0, errors.New("the token server's access_token cannot be sent in a header")
	}
	// The library's own expiry is by the system's clock, and for ever when there is none.
	seconds, err := strconv.ParseFloat(fmt.Sprint(answer.Extra("expires_in")), 64)
	if lifetime = defaultLifetime; err == nil && seconds > 0 {
		lifetime = time.Duration(min(seconds, math.MaxInt32) * float64(time.Second))
	}
	return answer.AccessToken, lifetime, nil
}

// explain replaces the library's errors, which quote the URL and the answer.
func explain(err error) error {
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		if slices.Contains(errorCodes, refusal.ErrorCode) {
			return fmt.Errorf("the token server answered %d (%s)", refusal.Response.StatusCode, refusal.ErrorCode)
		}
		return fmt.Errorf("the token server answered %d and gave no token", refusal.Response.StatusCode)
	}
	if _, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("the token server could not be reached: %w", egress.Classify(err))
	}
	return errors.New("the token server's answer holds no readable access_token")
}
