package curl

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var headerName = regexp.MustCompile("^[A-Za-z0-9!#$%&'*+.^_`|~-]+$")

type draftHeader struct {
	Header
	// implied marks one that another option stands for, and that -H overrides.
	implied bool
	// removed marks -H "Name:", which tells curl to send no such header.
	removed bool
}

func (d *draft) addHeader(option, line string) error {
	line = strings.TrimSpace(line)
	if line == "" || line[0] == ':' { // HTTP/2 shows its request line as :path and the like
		return nil
	}
	if line[0] == '@' {
		return fmt.Errorf("%s @… reads headers from a file; put them in the command instead", option)
	}
	name, value, hasColon := strings.Cut(line, ":")
	isEmpty := false
	if !hasColon {
		name, isEmpty = strings.CutSuffix(line, ";")
	}
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	if !hasColon && !isEmpty || !headerName.MatchString(name) {
		return fmt.Errorf(`a header after %s cannot be read; write it in quotes, like "Name: value"`, option)
	}
	d.headers = append(d.headers, draftHeader{Header: Header{name, value}, removed: hasColon && value == ""})
	return checkHeaderValue(value)
}

func (d *draft) addCookie(option, cookie string) error {
	if cookie != "" && !strings.Contains(cookie, "=") {
		return fmt.Errorf("%s reads cookies from a file here; write them like name=value instead", option)
	}
	if i := d.impliedAt("Cookie"); i >= 0 {
		cookie = d.headers[i].Value + "; " + cookie
	}
	return d.imply("Cookie", cookie)
}

func (d *draft) imply(name, value string) error {
	value = strings.TrimSpace(value)
	h := draftHeader{Header: Header{name, value}, implied: true, removed: value == ""}
	if i := d.impliedAt(name); i >= 0 {
		d.headers[i] = h
	} else {
		d.headers = append(d.headers, h)
	}
	return checkHeaderValue(value)
}

func (d *draft) impliedAt(name string) int {
	return slices.IndexFunc(d.headers, func(h draftHeader) bool { return h.implied && h.Name == name })
}

func checkHeaderValue(value string) error {
	if strings.ContainsFunc(value, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }) {
		return errors.New("a header has a line break or another control character in it; check that its quote is closed")
	}
	return nil
}

func (d *draft) keptHeaders(host string) []Header {
	given := map[string]bool{}
	for _, h := range d.headers {
		if !h.implied {
			given[strings.ToLower(h.Name)] = true
		}
	}
	var kept []Header
	for _, h := range d.headers {
		overridden := h.implied && given[strings.ToLower(h.Name)]
		if !h.removed && !overridden && !isNoise(h.Header, host) {
			kept = append(kept, h.Header)
		}
	}
	return kept
}

// isNoise reports whether the sender sets the header itself, or only a browser would.
func isNoise(h Header, host string) bool {
	switch name := strings.ToLower(h.Name); name {
	case "content-length", "transfer-encoding", "connection", "accept-encoding", "te", "upgrade-insecure-requests", "dnt":
		return true
	case "priority":
		// A browser's priority is like "u=1, i". Services such as ntfy have one of their own.
		return strings.HasPrefix(h.Value, "u=") || h.Value == "i"
	case "host", "authority":
		return strings.EqualFold(h.Value, host)
	default:
		return strings.HasPrefix(name, "sec-")
	}
}
