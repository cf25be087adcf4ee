package template

import (
	"errors"
	"net/url"
	"strconv"
	"strings"
)

const onlyPathAndQuery = "event values may fill only the path and the query of a URL, after http:// or https:// and the host"

// ParseURL reads an http or https URL. Secrets may stand anywhere in it, and
// one may hold its start or all of it. Its errors are *Error.
func ParseURL(src string) (*Text, error) {
	t, err := parse(src, urlText)
	if err != nil {
		return nil, err
	}
	first := t.parts[0]
	startsWithSecret := first.literal == "" && first.value != nil && first.value.secret != ""
	if err := t.placeValues(startsWithSecret); err != nil {
		return nil, err
	}
	if startsWithSecret {
		return t, nil
	}
	rendered, err := t.render(func(*placeholder) (string, error) { return standIn, nil })
	if err != nil {
		return nil, &Error{1, 1, err.Error()}
	}
	if len(t.parts) == 1 {
		t.parts[0].literal = rendered
	}
	return t, nil
}

// placeValues marks the secrets of the user part, and refuses an event value
// that could choose where the request goes.
func (t *Text) placeValues(startsWithSecret bool) error {
	var w urlWriter
	if startsWithSecret {
		w.section = inAuthority
	}
	for i, part := range t.parts {
		if authority := part.literal[:indexOrEnd(part.literal, "/?#")]; w.section == inAuthority && strings.Contains(authority, "@") {
			for j := range i {
				t.parts[j].inUser = !startsWithSecret || j > 0
			}
		}
		w.verbatim(part.literal)
		if startsWithSecret && w.section == inAuthority && strings.Contains(part.literal, "&") {
			w.section = inQuery // the secret began the query; rendering checks that
		}
		if p := part.value; p != nil && p.secret == "" && w.section != inPath && w.section != inQuery {
			return errorAt(t.src, p.offset, "%s", onlyPathAndQuery)
		}
	}
	return nil
}

func indexOrEnd(s, chars string) int {
	if i := strings.IndexAny(s, chars); i >= 0 {
		return i
	}
	return len(s)
}

// checkURL words its own errors, because those of net/url quote the URL.
func checkURL(address string) error {
	if scheme, _, _ := strings.Cut(address, "://"); scheme == address || !strings.EqualFold(scheme, "http") && !strings.EqualFold(scheme, "https") {
		return errors.New("the URL must start with http:// or https://")
	}
	u, err := url.Parse(address)
	if err != nil {
		return errors.New("the URL's host, port or user part is not valid")
	}
	if u.Hostname() == "" {
		return errors.New("the URL has no host")
	}
	if u.Port() != "" {
		if port, err := strconv.ParseUint(u.Port(), 10, 16); err != nil || port == 0 {
			return errors.New("the URL's port must be between 1 and 65535")
		}
	}
	return nil
}

// Host returns a URL's host and port as they are written, which no event can change.
func (t *Text) Host(secrets map[string]string) string {
	address := t.parts[0].literal
	for i := 1; i < len(t.parts) && t.parts[i-1].value.secret != ""; i++ {
		address += secrets[t.parts[i-1].value.secret] + t.parts[i].literal
	}
	_, address, _ = strings.Cut(address, "://")
	address = address[:indexOrEnd(address, "/?#")]
	return strings.ToLower(address[strings.LastIndexByte(address, '@')+1:])
}
