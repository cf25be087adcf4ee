package mask

import (
	"net/url"
	"slices"
	"strings"
	"unicode"
)

const (
	// maxParts bounds the searches that the pieces of secrets add to a Mask's.
	maxParts = 200
	// leastToken is the length from which a random piece of a path is hidden though nobody marked it as secret.
	leastToken = 12
)

// withParts lists a secret and the pieces of it that a receiver may quote alone: what it
// decodes to, the token after "Bearer", and of a URL its path, its query and what looks random.
// Ordinary words in it are left out, or hiding them would garble the receiver's own.
// In data so is a path of such words, which a later step may need.
func withParts(secret string, inData bool) []string {
	parts := []string{secret}
	add := func(part string) {
		if len(parts) < maxParts/8 && len(part) >= leastAnywhere && part != secret {
			parts = append(parts, part)
		}
	}
	secret = strings.TrimSpace(secret)
	if decoded, err := url.PathUnescape(secret); err == nil {
		add(decoded)
	}
	if scheme, token, _ := strings.Cut(secret, " "); slices.Contains([]string{"bearer", "basic", "token"}, strings.ToLower(scheme)) {
		add(token)
	}
	u, err := url.Parse(secret)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" && !strings.Contains(u.Path, "/") || strings.ContainsAny(secret, " \n") {
		return parts
	}
	if password, _ := u.User.Password(); password != "" {
		parts = append(parts, password)
	}
	for _, whole := range []string{u.RequestURI(), u.EscapedPath(), u.Path, u.RawQuery} {
		if !inData && (strings.Count(whole, "/") > 1 || strings.Contains(whole, "=") || random(whole)) {
			add(whole)
		}
	}
	label, _, _ := strings.Cut(u.Hostname(), ".")
	pieces := append(strings.Split(u.Path, "/"), label, u.User.Username())
	for pair := range strings.SplitSeq(u.RawQuery, "&") {
		_, value, _ := strings.Cut(pair, "=")
		decoded, _ := url.QueryUnescape(value)
		pieces = append(pieces, value, decoded)
	}
	for _, piece := range pieces {
		if random(piece) {
			add(piece)
		}
	}
	return parts
}

// random reports a text that is no word, name or date: it has letters and digits, many capitals, or is very long.
func random(text string) bool {
	var letters, capitals, digits int
	for _, r := range text {
		switch {
		case unicode.IsDigit(r):
			digits++
		case unicode.IsUpper(r):
			capitals++
		case unicode.IsLetter(r):
			letters++
		}
	}
	return digits > 0 && letters+capitals > 0 || letters > 0 && 4*capitals > len(text) || digits >= leastToken ||
		len(text) >= 2*leastToken && !strings.ContainsAny(text, "-_")
}

// URL returns an address, or its template, for people who may not know its credentials: without
// its user part, its query and its fragment, and with Mark for each long, random piece of its path.
func URL(address string) string {
	if end := strings.IndexAny(address, "?#"); end >= 0 {
		address = address[:end]
	}
	pieces, path := strings.Split(address, "/"), 0
	if len(pieces) > 2 && pieces[1] == "" {
		pieces[2], path = pieces[2][strings.LastIndexByte(pieces[2], '@')+1:], 3
	}
	for i := path; i < len(pieces); i++ {
		if piece := pieces[i]; len(piece) >= leastToken && random(piece) && !strings.ContainsAny(piece, "{}") {
			pieces[i] = Mark
		}
	}
	return strings.Join(pieces, "/")
}
