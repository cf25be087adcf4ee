package editor

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"

	"hookline/internal/outgoing"
	"hookline/internal/steps"
	"hookline/internal/template"
)

// RequestValues writes a request, apart from its policy, as fields whose names start with prefix.
func RequestValues(r *outgoing.Request, prefix string) url.Values {
	v, tls := url.Values{}, cmp.Or(r.TLS, &outgoing.TLS{})
	for name, value := range map[string]string{
		"url": r.URL, "method": r.Method, "headers": pairLines(r.Headers, ": "), "body": r.Body,
		"bodyFormat": string(cmp.Or(r.Format, template.JSON)), "successWhen": r.SuccessWhen,
		"auth.type": string(r.Auth.Type), "auth.params": pairLines(r.Auth.Params, "="),
		"tls.clientCert": tls.ClientCert, "tls.clientKey": tls.ClientKey, "tls.caCert": tls.CACert,
	} {
		v.Set(prefix+name, value)
	}
	for _, f := range r.Auth.Fields() {
		v.Set(prefix+"auth."+f.Name, *f.Value)
	}
	return v
}

// Request is the reverse of RequestValues. Only the chosen kind of credentials is read.
func (r *Reader) Request(prefix string) *outgoing.Request {
	request := &outgoing.Request{
		URL: r.Get(prefix + "url"), Method: r.Get(prefix + "method"), Headers: r.Pairs(prefix+"headers", ":"), Body: r.Lines(prefix + "body"),
		Format: cmp.Or(template.Format(r.Get(prefix+"bodyFormat")), template.JSON), SuccessWhen: r.Lines(prefix + "successWhen"),
		Auth: outgoing.Auth{Type: outgoing.AuthType(r.Get(prefix + "auth.type"))},
	}
	for _, f := range request.Auth.Fields() {
		if f.Type == request.Auth.Type {
			*f.Value = r.Get(prefix + "auth." + f.Name)
		}
	}
	if request.Auth.Type == outgoing.AuthOAuth2 {
		request.Auth.Params = r.Pairs(prefix+"auth.params", "=")
	}
	tls := outgoing.TLS{ClientCert: r.Lines(prefix + "tls.clientCert"), ClientKey: r.Lines(prefix + "tls.clientKey"), CACert: r.Lines(prefix + "tls.caCert")}
	if tls != (outgoing.TLS{}) {
		request.TLS = &tls
	}
	return request
}

func pairLines(pairs map[string]string, separator string) string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(pairs)) {
		lines = append(lines, name+separator+pairs[name])
	}
	return strings.Join(lines, "\n")
}

// WithUnits is the reverse of Reader.Delays.
func WithUnits(seconds ...int) string {
	texts := make([]string, len(seconds))
	for i, n := range seconds {
		texts[i] = steps.WithUnit(n)
	}
	return strings.Join(texts, ", ")
}
