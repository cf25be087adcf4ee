package flows

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"hookline/internal/mask"
	"hookline/internal/outgoing"
	"hookline/models"
)

var (
	userPart   = regexp.MustCompile(`^(?i:(https?://))([^/?#]*)@`)
	authScheme = regexp.MustCompile(`^(?i:bearer|basic|token|apikey) +`)
	accent     = regexp.MustCompile(`\p{Mn}`)
	notInName  = regexp.MustCompile(`[^a-z0-9]+`)
)

// mover replaces literal credentials with references to new secrets.
type mover struct {
	prefix         string
	secrets, added map[string]string
}

// moveCredentials takes every credential that was typed literally out of tidy
// settings. It adds them to secrets, and returns those that it added. secretURLs
// holds the URLs that are credentials as a whole.
func moveCredentials(c *models.FlowConfig, secrets map[string]string, secretURLs []string) map[string]string {
	added := map[string]string{}
	for step, r := range c.Requests() {
		m := mover{prefix: cmp.Or(slug(c.Name), "flow"), secrets: secrets, added: added}
		if slices.Contains(secretURLs, r.URL) {
			r.URL = m.move("url", r.URL)
		}
		m.request(r)
		c.SetRequest(step, r)
	}
	return added
}

func (m mover) request(c *outgoing.Request) {
	c.URL = m.url("url", c.URL)
	c.Auth.TokenURL = m.url("token_url", c.Auth.TokenURL)
	for _, f := range c.Auth.Fields() {
		if f.Credential {
			*f.Value = m.move(f.Name, *f.Value)
		}
	}
	if c.Auth.Password == "" {
		// With no password, the user name is the key.
		c.Auth.Username = m.move("username", c.Auth.Username)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Auth.Params)) {
		if mask.CredentialHeader(name) {
			c.Auth.Params[name] = m.move(name, c.Auth.Params[name])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.Headers)) {
		if value := c.Headers[name]; mask.CredentialHeader(name) {
			// The scheme stays outside the secret, so that an echo of the token alone is masked.
			scheme := authScheme.FindString(value)
			c.Headers[name] = scheme + m.move(name, value[len(scheme):])
		}
	}
	if t := c.TLS; t != nil {
		t.ClientCert, t.ClientKey, t.CACert = m.move("client_cert", t.ClientCert), m.move("client_key", t.ClientKey), m.move("ca_cert", t.CACert)
	}
}

// url moves both halves of a URL's user part: either may be the credential.
func (m mover) url(label, rawURL string) string {
	found := userPart.FindStringSubmatch(rawURL)
	if found == nil {
		return rawURL
	}
	halves := strings.SplitN(found[2], ":", 2)
	for i, half := range halves {
		if decoded, err := url.PathUnescape(half); err == nil && !strings.Contains(decoded, "{{") {
			half = decoded
		}
		halves[i] = m.move(label+[]string{"_user", "_password"}[i], half)
	}
	return found[1] + strings.Join(halves, ":") + "@" + rawURL[len(found[0]):]
}

// move returns a reference to a secret with the value. A new value gets a new
// secret, so that an earlier revision still names its own.
func (m mover) move(label, value string) string {
	if value == "" || strings.Contains(value, "{{") {
		return value
	}
	base := m.prefix + "_" + slug(label)
	for name, n := base, 2; ; name, n = fmt.Sprintf("%s_%d", base, n), n+1 {
		existing, taken := m.secrets[name]
		if !taken {
			m.secrets[name], m.added[name] = value, value
		}
		if !taken || existing == value {
			return "{{secret." + name + "}}"
		}
	}
}

func slug(text string) string {
	text = notInName.ReplaceAllString(accent.ReplaceAllString(norm.NFD.String(strings.ToLower(text)), ""), "_")
	return strings.Trim(text[:min(len(text), 40)], "_")
}
