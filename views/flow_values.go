package views

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"hookline/models"
)

// FlowValues writes a flow's settings as the editor's fields. Every field is
// present, so that two versions can be compared field by field.
func FlowValues(c *models.FlowConfig) url.Values {
	v := url.Values{"eventTypes": nil}
	var otherTypes []string
	for _, pattern := range c.EventTypes {
		if slices.ContainsFunc(eventTypeChoices, func(o Option) bool { return o.Value == pattern }) {
			v.Add("eventTypes", pattern)
		} else {
			otherTypes = append(otherTypes, pattern)
		}
	}
	tls, batch, autoDisable := models.TLS{}, models.DefaultBatch(), models.DefaultAutoDisable()
	var retryCount, rate string
	if c.TLS != nil {
		tls = *c.TLS
	}
	if c.Batch != nil {
		batch = *c.Batch
	}
	if c.AutoDisable != nil {
		autoDisable = *c.AutoDisable
	}
	if c.RetryCount != nil {
		retryCount = strconv.Itoa(*c.RetryCount)
	}
	if c.RatePerSecond != nil {
		rate = strconv.FormatFloat(*c.RatePerSecond, 'f', -1, 64)
	}
	on := func(set bool) string { return choose(set, "on", "") }
	for name, value := range map[string]string{
		"name": c.Name, "url": c.URL, "otherTypes": commaList(otherTypes), "preset": c.Preset,
		"storeCodes": commaList(c.StoreCodes), "vendors": commaList(c.Vendors), "channels": commaList(c.Channels),
		"condition": string(c.Condition), "partnerId": string(c.PartnerID),
		"method": c.Method, "headers": pairLines(c.Headers, ": "), "body": c.Body, "signature": string(c.Signature),
		"auth.type": string(c.Auth.Type), "auth.params": pairLines(c.Auth.Params, "="),
		"tls.clientCert": tls.ClientCert, "tls.clientKey": tls.ClientKey, "tls.caCert": tls.CACert,
		"timeoutSeconds": strconv.Itoa(c.TimeoutSeconds), "retryOnFailure": on(c.RetryOnFailure),
		"retryCount": retryCount, "retryDelaysSeconds": withUnits(c.RetryDelaysSeconds...),
		"retryClientErrors": on(c.RetryClientErrors), "disableOnGone": on(c.DisableOnGone), "autoDisable": on(c.AutoDisable != nil),
		"autoDisable.failures": strconv.Itoa(autoDisable.Failures), "autoDisable.afterSeconds": withUnits(autoDisable.AfterSeconds),
		"batch": on(c.Batch != nil), "batch.windowMs": strconv.Itoa(batch.WindowMs), "batch.maxEvents": strconv.Itoa(batch.MaxEvents),
		"maxConcurrency": strconv.Itoa(c.MaxConcurrency), "ratePerSecond": rate, "ordered": on(c.Ordered),
	} {
		v.Set(name, value)
	}
	for _, f := range c.Auth.Fields() {
		v.Set("auth."+f.Name, *f.Value)
	}
	return v
}

// PresetFields names the editor's fields that a preset fills.
func PresetFields() []string {
	return []string{
		"body", "signature", "timeoutSeconds", "retryOnFailure", "retryCount", "retryDelaysSeconds", "disableOnGone",
		"autoDisable", "autoDisable.failures", "autoDisable.afterSeconds", "batch", "batch.windowMs", "batch.maxEvents",
	}
}

// FieldText is a field's values as one text, whatever their order and line ends.
func FieldText(values url.Values, name string) string {
	return strings.ReplaceAll(strings.Join(slices.Sorted(slices.Values(values[name])), "\n"), "\r\n", "\n")
}

// commaList quotes, as CSV does, an entry that would not read back whole.
func commaList(entries []string) string {
	entries = slices.Clone(entries)
	for i, entry := range entries {
		if strings.ContainsAny(entry, `,"`) {
			entries[i] = `"` + strings.ReplaceAll(entry, `"`, `""`) + `"`
		}
	}
	return strings.Join(entries, ", ")
}

func pairLines(pairs map[string]string, separator string) string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(pairs)) {
		lines = append(lines, name+separator+pairs[name])
	}
	return strings.Join(lines, "\n")
}

// withUnits writes each number of seconds in the largest unit that divides it.
func withUnits(seconds ...int) string {
	texts := make([]string, len(seconds))
	for i, n := range seconds {
		switch {
		case n == 0 || n%60 != 0:
			texts[i] = strconv.Itoa(n) + "s"
		case n%3600 != 0:
			texts[i] = strconv.Itoa(n/60) + "m"
		case n%86400 != 0:
			texts[i] = strconv.Itoa(n/3600) + "h"
		default:
			texts[i] = strconv.Itoa(n/86400) + "d"
		}
	}
	return strings.Join(texts, ", ")
}
