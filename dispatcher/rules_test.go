package dispatcher

import (
	"testing"
	"time"

	"hookline/internal/outgoing"
	"hookline/models"
)

func TestWhatFollowsAFailedAttempt(t *testing.T) {
	counted := models.FlowConfig{RetryOnFailure: true, RetryCount: new(5), RetryClientErrors: true}
	strict := models.FlowConfig{RetryOnFailure: true, RetryDelaysSeconds: []int{60}, DisableOnGone: true}
	off := models.FlowConfig{RetryCount: new(5)}
	const never = -1
	for name, c := range map[string]struct {
		config     models.FlowConfig
		number     int
		code       models.ErrorCode
		status     int
		retryAfter time.Duration
		want       time.Duration
	}{
		"retries are off":            {off, 1, models.CodeHTTPStatus, 500, 0, never},
		"the first retry":            {counted, 1, models.CodeTimeout, 0, 0, time.Second},
		"the fifth retry":            {counted, 5, models.CodeNetwork, 0, 0, 8 * time.Second},
		"the last attempt":           {counted, 6, models.CodeDNS, 0, 0, never},
		"a blocked address":          {counted, 1, models.CodeBlockedURL, 0, 0, never},
		"no credentials":             {counted, 1, models.CodeAuth, 0, 0, never},
		"a 403 by default":           {counted, 2, models.CodeHTTPStatus, 403, 0, 2 * time.Second},
		"a 410 by default":           {counted, 3, models.CodeHTTPStatus, 410, 0, 4 * time.Second},
		"a 403 when those are off":   {strict, 1, models.CodeHTTPStatus, 403, 0, never},
		"a 408 when those are off":   {strict, 1, models.CodeHTTPStatus, 408, 0, time.Minute},
		"a 429 when those are off":   {strict, 1, models.CodeHTTPStatus, 429, 0, time.Minute},
		"a 410 that disables":        {strict, 1, models.CodeHTTPStatus, 410, 0, never},
		"Retry-After is shorter":     {strict, 1, models.CodeHTTPStatus, 503, time.Second, time.Minute},
		"Retry-After is longer":      {strict, 1, models.CodeHTTPStatus, 503, 5 * time.Minute, 5 * time.Minute},
		"Retry-After is a whole day": {strict, 1, models.CodeHTTPStatus, 503, 24 * time.Hour, time.Hour},
	} {
		var policy outgoing.Policy
		for _, request := range c.config.Requests() {
			policy = request.Policy
		}
		got, retry := nextDelay(&c.config, &policy, &models.Attempt{Number: c.number, ErrorCode: c.code, ResponseStatus: c.status}, c.retryAfter)
		if !retry {
			got = never
		}
		if got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
