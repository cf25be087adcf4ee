package models

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/internal/signing"
)

// The bounds of a flow's settings.
const (
	MaxNameLength   = 200
	maxListLength   = 1000
	maxDelays       = 20
	maxDelaySeconds = 30 * 24 * 3600
	maxYearSeconds  = 365 * 24 * 3600
	// MaxTimeoutSeconds is the longest that an attempt can take.
	MaxTimeoutSeconds = 60
	minRate, maxRate  = 0.001, 100000
)

// Methods lists the HTTP methods that a flow may use.
func Methods() []string {
	return []string{http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodGet}
}

// CheckName trims the name that a person gave to something, and refuses an empty one.
func CheckName(field, name string) (string, error) {
	name, err := input.Line(field, name, MaxNameLength)
	if err == nil && name == "" {
		err = problem.Invalid(field, "%s is required.", field)
	}
	return name, err
}

// Tidy brings ordinary spellings into their stored form, and refuses settings
// that cannot work. Compile then checks the templates and the condition.
func (c *FlowConfig) Tidy() error {
	for _, step := range []func() error{c.tidyMatch, c.tidyRequest, c.tidyRetries, c.checkPace, c.checkTogether} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (c *FlowConfig) tidyMatch() (err error) {
	if c.Name, err = CheckName("name", c.Name); err != nil {
		return err
	}
	if _, err := FindPreset(c.Preset); err != nil {
		return err
	}
	if err := cmp.Or(
		tidyList("eventTypes", &c.EventTypes), tidyList("storeCodes", &c.StoreCodes),
		tidyList("vendors", &c.Vendors), tidyList("channels", &c.Channels),
	); err != nil {
		return err
	}
	if len(c.EventTypes) == 0 {
		return problem.Invalid("eventTypes", "eventTypes is required: name at least one, such as order.completed, order.* or *.")
	}
	c.Condition = Nullable(input.Trim(strings.ReplaceAll(string(c.Condition), "\r\n", "\n")))
	c.PartnerID = Nullable(input.ID(string(c.PartnerID)))
	return CheckTypePatterns(c.EventTypes)
}

// CheckTypePatterns refuses what TypeMatches could never match.
func CheckTypePatterns(patterns []string) error {
	for _, pattern := range patterns {
		if prefix, wild := strings.CutSuffix(pattern, ".*"); pattern != "*" && !validType(pattern) && (!wild || !validType(prefix+".any")) {
			return problem.Invalid("eventTypes", "eventTypes has %q, which is not a dotted name such as order.completed, a group such as order.*, or *.", pattern)
		}
	}
	return nil
}

func tidyList(field string, list *[]string) error {
	if len(*list) > maxListLength {
		return problem.Invalid(field, "%s may have at most %d entries.", field, maxListLength)
	}
	tidy := []string{}
	for _, entry := range *list {
		entry, err := input.Line(field, entry, MaxLabelLength)
		if err != nil {
			return err
		}
		if entry == "" {
			return problem.Invalid(field, "%s has an empty entry.", field)
		}
		if !slices.Contains(tidy, entry) {
			tidy = append(tidy, entry)
		}
	}
	*list = tidy
	return nil
}

func (c *FlowConfig) tidyRetries() error {
	if len(c.RetryDelaysSeconds) > maxDelays {
		return problem.Invalid("retryDelaysSeconds", "retryDelaysSeconds may have at most %d delays.", maxDelays)
	}
	for _, delay := range c.RetryDelaysSeconds {
		if err := between("retryDelaysSeconds", delay, 0, maxDelaySeconds); err != nil {
			return err
		}
	}
	switch {
	case len(c.RetryDelaysSeconds) > 0:
		c.RetryCount = nil
	case c.RetryCount == nil:
		c.RetryCount, c.RetryDelaysSeconds = new(defaultRetryCount), nil
	default:
		c.RetryDelaysSeconds = nil
		return between("retryCount", *c.RetryCount, 0, len(countedDelays))
	}
	return nil
}

func (c *FlowConfig) checkPace() error {
	err := cmp.Or(between("timeoutSeconds", c.TimeoutSeconds, 1, MaxTimeoutSeconds), between("maxConcurrency", c.MaxConcurrency, 1, 1000))
	if a := c.AutoDisable; a != nil {
		err = cmp.Or(err, between("autoDisable.failures", a.Failures, 1, 1000000), between("autoDisable.afterSeconds", a.AfterSeconds, 0, maxYearSeconds))
	}
	if b := c.Batch; b != nil {
		err = cmp.Or(err, between("batch.windowMs", b.WindowMs, 1, 3600000), between("batch.maxEvents", b.MaxEvents, 1, 1000))
	}
	if r := c.RatePerSecond; r != nil {
		err = cmp.Or(err, between("ratePerSecond", *r, minRate, maxRate))
	}
	return err
}

// checkTogether refuses settings that contradict each other.
func (c *FlowConfig) checkTogether() error {
	if c.Method != http.MethodGet {
		return nil
	}
	if c.Batch != nil {
		return problem.Invalid("batch", "batch needs a body to carry its events, and method GET sends none.")
	}
	if c.Signature == signing.JWT {
		return problem.Invalid("signature", "The jwt signature is the request's body, and method GET sends none.")
	}
	return nil
}

func between[N int | float64](field string, n, low, high N) error {
	if n >= low && n <= high {
		return nil
	}
	return problem.Invalid(field, "%s must be from %v to %v, not %v.", field, low, high, n)
}

func oneOf[S ~string](field string, value S, allowed []S) error {
	if slices.Contains(allowed, value) {
		return nil
	}
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(allowed), "[]"), " ", ", ")
	return problem.Invalid(field, "%s must be one of %s, not %.60q.", field, list, string(value))
}
