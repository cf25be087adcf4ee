package input

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

const byteOrderMark = "\uFEFF"

// wideEncoding is UTF-16 or UTF-32 in one byte order.
type wideEncoding struct {
	name  string
	mark  string
	width int
	order binary.ByteOrder
}

// UTF-32 comes first, because its patterns begin with those of UTF-16.
var wideEncodings = []wideEncoding{
	{"UTF-32", "\xff\xfe\x00\x00", 4, binary.LittleEndian},
	{"UTF-32", "\x00\x00\xfe\xff", 4, binary.BigEndian},
	{"UTF-16", "\xff\xfe", 2, binary.LittleEndian},
	{"UTF-16", "\xfe\xff", 2, binary.BigEndian},
}

// charsetOf is more forgiving than mime.ParseMediaType, which gives up on the
// whole header at a fault elsewhere in it.
func charsetOf(contentType string) string {
	for parameter := range strings.SplitSeq(contentType, ";") {
		name, value, _ := strings.Cut(parameter, "=")
		if strings.EqualFold(strings.TrimSpace(name), "charset") {
			value, _, _ = strings.Cut(value, ",")
			return strings.ToLower(strings.Trim(value, "\"' \t"))
		}
	}
	return ""
}

// toUTF8 trusts the bytes over the declared charset wherever they are
// unmistakable: a byte-order mark, or the zeros of a wide encoding.
func toUTF8(raw []byte, charset string) ([]byte, error) {
	if rest, ok := bytes.CutPrefix(raw, []byte(byteOrderMark)); ok {
		return checkUTF8(rest)
	}
	for _, wide := range wideEncodings {
		if rest, ok := bytes.CutPrefix(raw, []byte(wide.mark)); ok || wide.startsWithASCII(raw) {
			return wide.decode(rest)
		}
	}
	switch charset {
	case "", "utf-8", "utf8", "us-ascii", "ascii",
		"utf-16", "utf-16le", "utf-16be", "utf-32", "utf-32le", "utf-32be":
		return checkUTF8(raw)
	}
	encoding, err := htmlindex.Get(strings.Replace(charset, "latin-", "latin", 1))
	if err != nil {
		return nil, badEncoding("The charset %.40q is not supported. Send UTF-8.", charset)
	}
	text, err := encoding.NewDecoder().Bytes(raw)
	if err != nil || bytes.Contains(text, []byte(string(utf8.RuneError))) {
		return nil, badEncoding("The body is not valid %s, the charset that Content-Type declares.", charset)
	}
	return text, nil
}

func checkUTF8(text []byte) ([]byte, error) {
	at := firstInvalidUTF8(text)
	if at < 0 {
		return text, nil
	}
	line, column := Position(text, at)
	return nil, badEncoding("The body is not valid UTF-8: byte 0x%02X at line %d, column %d (offset %d). "+
		"Send UTF-8, or name the charset, as in Content-Type: application/json; charset=windows-1252.",
		text[at], line, column, at)
}

func firstInvalidUTF8(text []byte) int {
	if utf8.Valid(text) {
		return -1
	}
	for at := 0; ; {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
}

// startsWithASCII works without a mark because JSON always starts with ASCII.
func (w wideEncoding) startsWithASCII(raw []byte) bool {
	if len(raw) < w.width {
		return false
	}
	first := w.unit(raw)
	return first > 0 && first < utf8.RuneSelf
}

func (w wideEncoding) unit(raw []byte) rune {
	if w.width == 2 {
		return rune(w.order.Uint16(raw))
	}
	return rune(w.order.Uint32(raw))
}

func (w wideEncoding) decode(raw []byte) ([]byte, error) {
	if len(raw)%w.width != 0 {
		return nil, badEncoding("The body looks like %s, but ends in the middle of a character.", w.name)
	}
	text := make([]byte, 0, len(raw)/w.width)
	for at := 0; at < len(raw); at += w.width {
		r := w.unit(raw[at:])
		if w.width == 2 && utf16.IsSurrogate(r) && at+2 < len(raw) {
			if pair := utf16.DecodeRune(r, w.unit(raw[at+2:])); pair != utf8.RuneError {
				r, at = pair, at+2
			}
		}
		if !utf8.ValidRune(r) {
			return nil, badEncoding("The body looks like %s, but has a broken character at offset %d.", w.name, at)
		}
		text = utf8.AppendRune(text, r)
	}
	return text, nil
}
