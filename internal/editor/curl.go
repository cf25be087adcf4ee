package editor

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"hookline/internal/curl"
	"hookline/internal/mapper"
	"hookline/internal/mask"
	"hookline/internal/outgoing"
	"hookline/internal/problem"
	"hookline/internal/template"
)

var (
	// blankToFill is what documentation writes in place of a credential.
	blankToFill = regexp.MustCompile(`(?i)^(\$.*|<.*>|\[.*\]|\{.*\}|x{3,}|\*+|.*\byour[_ -].*)$`)
	scheme      = regexp.MustCompile(`^[A-Za-z]+ +`)
	notInName   = regexp.MustCompile(`[^a-z0-9]+`)
)

// importer turns a command into a request whose credentials are references to new secrets.
type importer struct {
	host    string
	taken   []string
	secrets map[string]string
	notes   []string
}

// ImportCurl fills the request in view from the pasted command. store is given each
// credential, under a name that is not among the taken ones.
func (f *Form) ImportCurl(s *Sight, taken []string, store func(name, value string) error) error {
	field := f.Prefix() + "curl"
	command, err := curl.Parse(f.Get(field))
	if err != nil {
		return problem.Invalid(field, "%s could not be read: %v.", field, strings.TrimSuffix(err.Error(), "."))
	}
	if !f.ShowsRequest() {
		return nil
	}
	im := &importer{host: "curl", taken: taken, secrets: map[string]string{}, notes: command.Notes}
	if address, err := url.Parse(command.URL); err == nil && address.Hostname() != "" {
		im.host = address.Hostname()
	}
	r := im.request(command, s.suggest)
	names := slices.Sorted(maps.Keys(im.secrets))
	for _, name := range names {
		if err := store(name, im.secrets[name]); err != nil {
			return err
		}
	}
	if r.Format == template.None {
		r.Body = f.noBody()
	}
	maps.Copy(f.Values, RequestValues(r, f.Prefix()))
	f.Set("name", cmp.Or(f.Get("name"), "Events to "+im.host))
	f.Del(field)
	f.Del("sends.was")
	f.Del(MapName + ".from")
	f.Del(f.Prefix() + "successWhen.from")
	if f.Get("recipe") == CurlRecipe {
		f.Del("recipe")
	}
	f.Done, f.Notes, f.Focus = "The command is read. Check the fields below.", im.notes, f.Prefix()+"url"
	if len(names) > 0 {
		f.Done += " Its credentials are now secrets: " + strings.Join(names, ", ") + "."
	}
	f.readPanel()
	f.settle()
	return nil
}

// hide returns what stands for a credential.
func (im *importer) hide(label, value string) string {
	if value == "" {
		return ""
	}
	if blankToFill.MatchString(value) {
		im.notes = append(im.notes, "The command has only a blank for "+label+". Put your own in its place.")
		return value
	}
	slug := notInName.ReplaceAllString(strings.ToLower(im.host+" "+label), "_")
	base := strings.Trim(slug[max(len(slug)-80, 0):], "_")
	name := base
	for n := 2; slices.Contains(im.taken, name) || im.secrets[name] != ""; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	im.secrets[name] = value
	return "{{secret." + name + "}}"
}

func (im *importer) request(c *curl.Request, sources []mapper.Source) *outgoing.Request {
	r := &outgoing.Request{URL: im.url(c.URL), Method: c.Method, Headers: map[string]string{}, Body: c.Body, Format: template.Format(c.Format)}
	r.Auth.Type = outgoing.AuthNone
	if c.Password != "" {
		r.Auth = outgoing.Auth{Type: outgoing.AuthBasic, Username: c.User, Password: im.hide("password", c.Password)}
	} else if c.User != "" {
		r.Auth = outgoing.Auth{Type: outgoing.AuthBasic, Username: im.hide("key", c.User)}
	}
	for _, h := range c.Headers {
		name, word := http.CanonicalHeaderKey(h.Name), scheme.FindString(h.Value)
		switch {
		case name == "Content-Type" && h.Value == r.Format.ContentType():
		case !mask.CredentialHeader(name):
			r.Headers[h.Name] = h.Value
		case name == "Authorization" && strings.EqualFold(strings.TrimSpace(word), "Bearer"):
			r.Auth = outgoing.Auth{Type: outgoing.AuthBearer, Token: im.hide("token", h.Value[len(word):])}
		case name != "Authorization" && r.Auth.Type == outgoing.AuthNone:
			r.Auth = outgoing.Auth{Type: outgoing.AuthAPIKey, Header: h.Name, Value: im.hide(h.Name, h.Value)}
		default:
			r.Headers[h.Name] = word + im.hide(h.Name, h.Value[len(word):])
		}
	}
	if r.Format.FromJSON() {
		r.Body = im.body(c.Body, sources)
	}
	return r
}

func (im *importer) url(address string) string {
	if chatAddress.MatchString(address) {
		return im.hide("url", address)
	}
	start, query, found := strings.Cut(address, "?")
	if !found {
		return address
	}
	pairs := strings.Split(query, "&")
	for i, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		if plain, err := url.QueryUnescape(value); err == nil && mask.CredentialHeader(name) {
			pairs[i] = name + "=" + im.hide(name, plain)
		}
	}
	return start + "?" + strings.Join(pairs, "&")
}

// body hides the credentials first, so that no field is suggested in their place.
func (im *importer) body(example string, sources []mapper.Source) string {
	root, err := mapper.FromExample(example, nil)
	if err == nil {
		walk(root, MapName, func(_ string, n *mapper.Node) {
			if n.Kind == mapper.Text && mask.CredentialHeader(n.Key) {
				n.Text = im.hide(n.Key, n.Text)
			}
		})
		root, err = mapper.FromExample(root.Template(), sources)
	}
	if err != nil {
		im.notes = append(im.notes, "The command's data is not JSON that the mapper can read: "+err.Error()+".")
		return example
	}
	return root.Template()
}
