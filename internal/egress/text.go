package egress

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// declarationBytes is how far into a body XML and HTML name their encoding.
const declarationBytes = 1024

var declared = regexp.MustCompile(`(?i)(?:charset|<\?xml[^>]*encoding)\s*=\s*["']?([\w.:-]+)`)

// Text returns the body in UTF-8. It goes by a byte order mark, then by whether the body is
// UTF-8 already, since labels are often only a server's default, and then by Content-Type or
// the body's own declaration. What has no label is taken for Windows-1252, unless it is no text.
func (a *Response) Text() []byte {
	body := a.Body
	if rest, ok := bytes.CutPrefix(body, []byte("\ufeff")); ok {
		return rest
	}
	if bytes.HasPrefix(body, []byte{0xff, 0xfe}) || bytes.HasPrefix(body, []byte{0xfe, 0xff}) {
		return transcode(body, unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM))
	}
	whole := body
	if a.TooLong || a.Broken {
		whole = body[:max(len(body)-utf8.UTFMax, 0)]
		for len(whole) > 0 && !utf8.RuneStart(body[len(whole)]) {
			whole = whole[:len(whole)-1]
		}
	}
	if utf8.Valid(whole) && !bytes.ContainsAny(whole, "\x00\x1b") {
		return body
	}
	for _, where := range [][]byte{[]byte(a.Header.Get("Content-Type")), body[:min(len(body), declarationBytes)]} {
		if label := declared.FindSubmatch(where); label != nil {
			if e, err := htmlindex.Get(string(label[1])); err == nil && e != unicode.UTF8 && e != charmap.Windows1252 && e != encoding.Replacement {
				return transcode(body, e)
			}
		}
	}
	if !isText(body) {
		return body
	}
	return []byte(Readable(string(body)))
}

func transcode(body []byte, e encoding.Encoding) []byte {
	if text, err := e.NewDecoder().Bytes(body); err == nil {
		return text
	}
	return body
}

func isText(body []byte) bool {
	return !bytes.ContainsFunc(body, func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' && r != 0x1b })
}

// Readable keeps what is UTF-8 in a text, and reads each other byte as Windows-1252. So a
// secret that comes back as it was sent can still be masked.
func Readable(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
}
