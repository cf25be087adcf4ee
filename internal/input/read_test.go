package input

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hookline/internal/problem"
)

// refused fails unless err is a refusal with the status whose message holds the words.
func refused(t *testing.T, err error, status int, words string) *problem.Error {
	t.Helper()
	refusal := problem.As(err)
	if refusal == nil || refusal.Status != status || !strings.Contains(refusal.Message, words) {
		t.Fatalf("got %#v, want a %d that says %q", err, status, words)
	}
	return refusal
}

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func compressed(format, text string) string {
	var out bytes.Buffer
	var w io.WriteCloser
	switch format {
	case "gzip":
		w = gzip.NewWriter(&out)
	case "zlib":
		w = zlib.NewWriter(&out)
	default:
		w, _ = flate.NewWriter(&out, flate.BestSpeed)
	}
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func TestReadGivesTheSameTextForEveryUsualEncoding(t *testing.T) {
	const clean, latin, kana = `{"name":"São João 😀"}`, `{"name":"São João €"}`, `{"name":"すし"}`
	utf16 := encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean)
	for name, c := range map[string]struct{ body, contentType, encoding, want string }{
		"clean":               {clean, "application/json", "", clean},
		"no type":             {clean, "", "identity", clean},
		"form type":           {clean, "application/x-www-form-urlencoded", "", clean},
		"UTF-8 mark":          {"\uFEFF" + clean, "", "", clean},
		"mark beats charset":  {"\uFEFF" + clean, "application/json; charset=iso-8859-1", "", clean},
		"UTF-16LE mark":       {utf16, "application/json; charset=utf-8", "", clean},
		"UTF-16BE mark":       {encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean), "", "", clean},
		"UTF-16LE":            {utf16[2:], "", "", clean},
		"UTF-16BE":            {encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean), "text/json;charset=utf-16", "", clean},
		"UTF-32LE mark":       {encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean), "", "", clean},
		"UTF-32BE":            {encoded(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), clean), "", "", clean},
		"windows-1252":        {encoded(charmap.Windows1252, latin), `application/json; Charset="Windows-1252"`, "", latin},
		"latin-1":             {encoded(charmap.Windows1252, latin), `application/json;charset=latin-1`, "", latin},
		"Shift JIS":           {encoded(japanese.ShiftJIS, kana), `application/json; charset=Shift_JIS`, "", kana},
		"UTF-8 called ASCII":  {clean, "text/plain; charset=us-ascii", "", clean},
		"gzip":                {compressed("gzip", clean), "", "GZIP", clean},
		"gzip, not announced": {compressed("gzip", clean), "", "", clean},
		"gzipped UTF-16":      {compressed("gzip", utf16), "", "gzip", clean},
		"zlib deflate":        {compressed("zlib", clean), "", "deflate", clean},
		"raw deflate":         {compressed("raw", clean), "", "deflate", clean},
	} {
		got, err := Read(iotest.OneByteReader(strings.NewReader(c.body)), c.contentType, c.encoding, MaxEvent)
		if err != nil || string(got) != c.want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReadNamesWhyABodyCannotBeRead(t *testing.T) {
	long := strings.Repeat("x", MaxEvent+1)
	for name, c := range map[string]struct {
		body, contentType, encoding string
		status                      int
		words                       string
	}{
		"Latin-1, undeclared": {"{\n\"a\":\"S\xe3o\"}", "", "", 400, "byte 0xE3 at line 2, column 7"},
		"unknown charset":     {"{}", "application/json; charset=klingon", "", 400, `"klingon"`},
		"wrong charset":       {"\"\x81\"", "application/json; charset=shift_jis", "", 400, "not valid shift_jis"},
		"unknown encoding":    {"{}", "", "br", 400, `"br"`},
		"not gzip":            {"{}", "", "gzip", 400, "not valid gzip"},
		"gzip cut short":      {compressed("gzip", `{"a":1}`)[:15], "", "gzip", 400, "cut short"},
		"half of UTF-16":      {"{\x00}", "", "", 400, "UTF-16"},
		"lone surrogate":      {"\"\x00\x00\xd8\"\x00", "", "", 400, "broken character"},
		"too large":           {long, "", "", 413, "1 MiB"},
		"too large inflated":  {compressed("gzip", long), "", "gzip", 413, "after decompression"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Read(strings.NewReader(c.body), c.contentType, c.encoding, MaxEvent)
			_ = refused(t, err, c.status, c.words)
		})
	}
	_, err := Read(iotest.ErrReader(os.ErrDeadlineExceeded), "", "", MaxEvent)
	_ = refused(t, err, 408, "in time")
	_, err = Read(iotest.ErrReader(io.ErrUnexpectedEOF), "", "", MaxEvent)
	_ = refused(t, err, 400, "ended before")
}

func TestReadTakesTheLimitAndStopsOneBytePastIt(t *testing.T) {
	exact := strings.Repeat("x", MaxEvent)
	for _, body := range []string{exact, compressed("gzip", exact)} {
		if got, err := Read(strings.NewReader(body), "", "", MaxEvent); err != nil || len(got) != MaxEvent {
			t.Errorf("got %d bytes, %v", len(got), err)
		}
	}
	body := strings.NewReader(exact + exact)
	if _, err := Read(body, "", "", MaxEvent); err == nil || body.Len() != 2*MaxEvent {
		t.Errorf("left %d bytes of a body with a known length unread, %v", body.Len(), err)
	}
	if _, err := Read(io.MultiReader(body), "", "", MaxEvent); err == nil || body.Len() != MaxEvent-1 {
		t.Errorf("left %d bytes unread, %v", body.Len(), err)
	}
}

func TestGzipBombIsRefusedInBoundedMemory(t *testing.T) {
	// Gzip members may follow one another: this inflates to 800 MiB.
	bomb := strings.Repeat(compressed("gzip", strings.Repeat("0", 1<<20)), 800)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Read(strings.NewReader(bomb), "", "gzip", MaxBatch)
	runtime.ReadMemStats(&after)
	_ = refused(t, err, 413, "after decompression")
	if used := after.TotalAlloc - before.TotalAlloc; used > MaxBatch/2 {
		t.Errorf("allocated %d bytes", used)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("\xff\xfe{\x00}\x00"), "", "")
	f.Add([]byte("\"\xe3\""), "application/json; charset=latin1", "")
	f.Add([]byte(compressed("gzip", "{}")), "", "gzip")
	f.Add([]byte(compressed("raw", "{}")), "", "deflate")
	f.Fuzz(func(t *testing.T, body []byte, contentType, contentEncoding string) {
		text, err := Read(bytes.NewReader(body), contentType, contentEncoding, 256)
		if err != nil && problem.As(err) == nil || !utf8.Valid(text) || len(text) > 256 {
			t.Fatalf("got %q, %v", text, err)
		}
	})
}
