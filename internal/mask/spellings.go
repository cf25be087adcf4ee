package mask

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// minFragment is the shortest piece of base64 that is unlikely to occur by chance.
const minFragment = 6

var (
	percentEscape = regexp.MustCompile(`%[0-9A-F]{2}`)
	plainJSON     = strings.NewReplacer(`\u0026`, "&", `\u003c`, "<", `\u003e`, ">")
	namedQuotes   = strings.NewReplacer("&#34;", "&quot;")
	hexQuotes     = strings.NewReplacer("&#34;", "&quot;", "&#39;", "&#x27;")
	bareQuotes    = strings.NewReplacer("&#34;", `"`, "&#39;", "'")
)

func appendSpellings(list []string, secret string) []string {
	start := len(list)
	add := func(spellings ...string) {
		for _, spelling := range spellings {
			if spelling != "" && !slices.Contains(list[start:], spelling) {
				list = append(list, spelling)
			}
		}
	}
	// A header loses the spaces around its value on the way.
	add(secret, strings.TrimSpace(secret))
	if query := url.QueryEscape(secret); query != secret {
		strict := strings.ReplaceAll(query, "+", "%20")
		path := url.PathEscape(secret)
		add(query, strict, path, strings.ReplaceAll(path, "%2F", "/"), strings.ReplaceAll(strict, "%2F", "/"),
			percentEscape.ReplaceAllStringFunc(query, strings.ToLower))
		add(jsonSpellings(secret)...)
		add(asLatin1(secret))
		markup := html.EscapeString(secret)
		add(markup, namedQuotes.Replace(markup), hexQuotes.Replace(markup), bareQuotes.Replace(markup))
	}
	for _, encoding := range []*base64.Encoding{base64.StdEncoding, base64.URLEncoding} {
		whole := encoding.EncodeToString([]byte(secret))
		add(whole, strings.TrimRight(whole, "="))
		// Inside longer base64, as a Basic password is, the secret can start at
		// three alignments. These are the characters that it alone decides.
		for lead := range 3 {
			shifted := encoding.EncodeToString(append(make([]byte, lead), secret...))
			if from, to := (lead*8+5)/6, (lead+len(secret))*8/6; to-from >= minFragment {
				add(shifted[from:to])
			}
		}
	}
	return list
}

// asLatin1 is what a server makes of a header's UTF-8 when it reads each byte as a character.
func asLatin1(secret string) string {
	runes := make([]rune, len(secret))
	for i := range len(secret) {
		runes[i] = rune(secret[i])
	}
	return string(runes)
}

// jsonSpellings covers the choices on which JSON encoders differ: whether to
// escape markup, slashes and characters outside ASCII.
func jsonSpellings(secret string) []string {
	quoted, _ := json.Marshal(secret) // a string always marshals
	safe := string(quoted[1 : len(quoted)-1])
	plain := plainJSON.Replace(safe)
	var ascii strings.Builder
	for _, r := range plain {
		if r < utf8.RuneSelf {
			ascii.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&ascii, `\u%04x`, unit)
		}
	}
	return []string{
		safe, plain, ascii.String(),
		strings.ReplaceAll(plain, "/", `\/`), strings.ReplaceAll(ascii.String(), "/", `\/`),
		strings.ReplaceAll(plain, "+", `\u002B`),
	}
}
