package curl

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
)

var (
	schemePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:/+`)
	// A host may still hold a blank such as {shop} or $HOST, which net/url refuses.
	hostPattern = regexp.MustCompile(`^(?:\[[0-9A-Fa-f:.]+\]|(?:\$env:)?[\pL\pN$%{<][\pL\pN._$%{}<>-]*)(?::(?:\d+|[$%{<][\w%{}<>]+))?$`)
)

type address struct{ url, host, user, password string }

func readAddress(urls, query []string) (address, error) {
	switch {
	case len(urls) == 0:
		return address{}, errors.New("the command has no URL")
	case len(urls) > 1:
		return address{}, errors.New("the command has more than one URL; keep one, and put quotes around any value that has spaces")
	}
	text, _, _ := strings.Cut(strings.TrimSpace(urls[0]), "#")
	scheme := "https"
	if given := schemePattern.FindString(text); given != "" {
		scheme, text = strings.ToLower(strings.TrimRight(given, ":/")), text[len(given):]
	}
	if scheme != "http" && scheme != "https" {
		return address{}, errors.New("the URL must start with https:// or http://")
	}
	end := strings.IndexAny(text+"/", "/?")
	a, path := address{host: text[:end]}, text[end:]
	if at := strings.LastIndexByte(a.host, '@'); at >= 0 {
		user, password, _ := strings.Cut(a.host[:at], ":")
		a.host, a.user, a.password = a.host[at+1:], unescape(user, url.PathUnescape), unescape(password, url.PathUnescape)
	}
	if !hostPattern.MatchString(a.host) {
		return address{}, errors.New("the URL cannot be read; it should look like https://api.example.com/orders")
	}
	a.url = scheme + "://" + a.host + escapeSpaces(withQuery(path, strings.Join(query, "&")))
	return a, nil
}

func withQuery(path, query string) string {
	switch {
	case query == "":
		return path
	case !strings.Contains(path, "?"):
		return path + "?" + query
	case strings.HasSuffix(path, "?"), strings.HasSuffix(path, "&"):
		return path + query
	}
	return path + "&" + query
}

// escapeSpaces encodes only what cannot stand in a URL, so that blanks stay easy to find.
func escapeSpaces(text string) string {
	var out []byte
	for _, c := range []byte(text) {
		if c <= ' ' || c == 0x7f || c == '#' {
			out = fmt.Appendf(out, "%%%02X", c)
		} else {
			out = append(out, c)
		}
	}
	return string(out)
}

// unescape leaves text such as "100%" as it is.
func unescape(text string, decode func(string) (string, error)) string {
	if decoded, err := decode(text); err == nil {
		return decoded
	}
	return text
}
