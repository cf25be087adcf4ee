package models

import (
	"database/sql/driver"
	"slices"
	"strings"
	"time"

	"hookline/internal/signing"
)

// FlowConfig is the part of a flow that a revision keeps. Its JSON is both the
// stored form and the API's.
type FlowConfig struct {
	Name       string   `json:"name"`
	URL        string   `json:"url"`
	EventTypes []string `json:"eventTypes"`
	Preset     string   `json:"preset"`
	StoreCodes []string `json:"storeCodes" input:"code"`
	Vendors    []string `json:"vendors" input:"code"`
	Channels   []string `json:"channels" input:"code"`
	Condition  Nullable `json:"condition"`
	PartnerID  Nullable `json:"partnerId"`

	Method    string            `json:"method"`
	Headers   map[string]string `json:"headers"`
	Body      string            `json:"body"`
	Auth      Auth              `json:"auth"`
	TLS       *TLS              `json:"tls"`
	Signature signing.Scheme    `json:"signature"`

	TimeoutSeconds int  `json:"timeoutSeconds"`
	RetryOnFailure bool `json:"retryOnFailure"`
	// Exactly one of RetryCount and RetryDelaysSeconds is set.
	RetryCount         *int         `json:"retryCount"`
	RetryDelaysSeconds []int        `json:"retryDelaysSeconds"`
	RetryClientErrors  bool         `json:"retryClientErrors"`
	DisableOnGone      bool         `json:"disableOnGone"`
	AutoDisable        *AutoDisable `json:"autoDisable"`

	Batch          *Batch   `json:"batch"`
	MaxConcurrency int      `json:"maxConcurrency"`
	RatePerSecond  *float64 `json:"ratePerSecond"`
	Ordered        bool     `json:"ordered"`
}

// AuthType is how a flow signs in to its receiver.
type AuthType string

// The auth types.
const (
	AuthNone   AuthType = "none"
	AuthBearer AuthType = "bearer"
	AuthAPIKey AuthType = "api_key"
	AuthBasic  AuthType = "basic"
	AuthOAuth2 AuthType = "oauth2_client_credentials"
)

// Auth holds the fields of its Type; the others are empty.
type Auth struct {
	Type         AuthType          `json:"type"`
	Token        string            `json:"token,omitempty"`
	Header       string            `json:"header,omitempty"`
	Value        string            `json:"value,omitempty"`
	Username     string            `json:"username,omitempty"`
	Password     string            `json:"password,omitempty"`
	TokenURL     string            `json:"tokenUrl,omitempty"`
	ClientID     string            `json:"clientId,omitempty"`
	ClientSecret string            `json:"clientSecret,omitempty"`
	Scope        string            `json:"scope,omitempty"`
	Params       map[string]string `json:"params,omitempty"`
	// Style is where the client's credentials go: "header", "body", or empty to try both.
	Style string `json:"style,omitempty"`
}

// TLS names the secrets that hold a client certificate and a private CA, as PEM.
type TLS struct {
	ClientCert string `json:"clientCert,omitempty"`
	ClientKey  string `json:"clientKey,omitempty"`
	CACert     string `json:"caCert,omitempty"`
}

// AutoDisable stops a flow whose attempts have failed both often and for long.
type AutoDisable struct {
	Failures     int `json:"failures"`
	AfterSeconds int `json:"afterSeconds"`
}

// Batch makes events that follow each other closely share a request.
type Batch struct {
	WindowMs  int `json:"windowMs"`
	MaxEvents int `json:"maxEvents"`
}

// Value implements driver.Valuer.
func (c FlowConfig) Value() (driver.Value, error) { return Marshal(c) }

// Scan implements sql.Scanner.
func (c *FlowConfig) Scan(column any) error {
	*c = FlowConfig{}
	return scanJSON(column, c)
}

// MaxRetryCount is the most retries that a flow can ask for by their count.
const MaxRetryCount = len(countedDelays)

// countedDelays are the seconds before each retry when a flow gives only a count.
var countedDelays = [...]int{1, 2, 4, 8, 8}

// RetryDelays returns the wait before each retry. It is empty when retries are off.
func (c *FlowConfig) RetryDelays() []time.Duration {
	if !c.RetryOnFailure {
		return nil
	}
	seconds := c.RetryDelaysSeconds
	if c.RetryCount != nil {
		seconds = countedDelays[:min(max(*c.RetryCount, 0), len(countedDelays))]
	}
	delays := make([]time.Duration, len(seconds))
	for i, s := range seconds {
		delays[i] = time.Duration(s) * time.Second
	}
	return delays
}

// TypeMatches reports whether any pattern covers the event type. A pattern is a
// type, a prefix such as "order.*", or "*", which leaves out alerts.
func TypeMatches(patterns []string, eventType string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		if pattern == "*" {
			return !IsAlert(eventType)
		}
		prefix, wild := strings.CutSuffix(pattern, "*")
		return pattern == eventType || wild && strings.HasPrefix(eventType, prefix)
	})
}
