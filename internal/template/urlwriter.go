package template

import (
	"bytes"
	"errors"
	"net/url"
	"strings"

	"hookline/internal/input"
)

type section int

const (
	inScheme section = iota
	inAuthority
	inPath
	inQuery
	inFragment
)

// pathMarks are the marks that a path may hold as they are. Given any other,
// net/url would encode the path afresh, and turn a value's %2F into a slash.
const pathMarks = "/!$&'()*+,;=:@[]"

// urlWriter builds a URL and follows which section it has reached, since a
// secret can carry it into any of them.
type urlWriter struct {
	out     []byte
	section section
	// pathValues holds the offset of each event value in the path.
	pathValues []int
}

func (w *urlWriter) write(part part, value string) error {
	w.verbatim(part.literal)
	switch p := part.value; {
	case p == nil:
	case p.secret == "" && w.section == inPath:
		w.pathValues = append(w.pathValues, len(w.out))
		w.out = appendEncoded(w.out, value, "")
	case p.secret == "" && w.section != inQuery:
		return errors.New(onlyPathAndQuery)
	case p.secret != "" && part.inUser && encodedAlready(value, "!$&'()*+,;="),
		p.secret != "" && w.section == inPath && encodedAlready(value, pathMarks),
		p.secret != "" && w.section == inQuery && encodedAlready(value, "/!$'()*+,;=:@?"):
		w.out = append(w.out, value...)
	case w.section == inPath:
		w.out = appendEncoded(w.out, value, "/$&+=:@")
	case w.section > inPath || part.inUser:
		w.out = appendEncoded(w.out, value, "")
	default:
		w.verbatim(input.Trim(value))
	}
	return nil
}

// verbatim writes text that is already part of a URL, and encodes only what
// could not be sent otherwise.
func (w *urlWriter) verbatim(text string) {
	for i := range len(text) {
		c := text[i]
		switch {
		case w.section == inScheme && c == '/' && bytes.HasSuffix(w.out, []byte(":/")):
			w.section = inAuthority
		case w.section == inAuthority && c == '/':
			w.section = inPath
		case c == '?' && (w.section == inAuthority || w.section == inPath):
			w.section = inQuery
		case c == '#' && w.section != inScheme:
			w.section = inFragment
		}
		switch {
		case w.section < inPath, c == '%' && startsWithHexPair(text[i+1:]), w.section == inQuery && c > ' ' && c < 0x7f, c == '#':
			w.out = append(w.out, c)
		default:
			w.out = appendEncoded(w.out, text[i:i+1], pathMarks)
		}
	}
}

// encodedAlready reports a secret that was copied out of a URL: it has an escape, and
// nothing else but what may stand there as it is.
func encodedAlready(value, marks string) bool {
	_, err := url.PathUnescape(value)
	return err == nil && strings.Contains(value, "%") && string(appendEncoded(nil, value, marks+"%")) == value
}

func startsWithHexPair(s string) bool {
	return len(s) >= 2 && strings.Trim(s[:2], "0123456789abcdefABCDEF") == ""
}

func (w *urlWriter) finish() (string, error) {
	address := string(w.out)
	for _, at := range w.pathValues {
		segment := address[strings.LastIndexByte(address[:at], '/')+1 : at+indexOrEnd(address[at:], "/?#")]
		// Encoding would not help: many servers read %2E%2E as ".." too.
		if segment == "." || segment == ".." {
			return "", errors.New(`an event value of "." or ".." would move the URL to another path`)
		}
	}
	if err := checkURL(address); err != nil {
		return "", err
	}
	return address, nil
}

// appendEncoded percent-encodes all but the unreserved characters and keep.
func appendEncoded(dst []byte, text, keep string) []byte {
	const hex = "0123456789ABCDEF"
	for i := range len(text) {
		c := text[i]
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '.' || c == '_' || c == '~' ||
			strings.IndexByte(keep, c) >= 0 {
			dst = append(dst, c)
		} else {
			dst = append(dst, '%', hex[c>>4], hex[c&0xf])
		}
	}
	return dst
}
