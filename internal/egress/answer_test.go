package egress

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/valyala/fasthttp"

	"hookline/internal/fair"
)

func packed[W io.WriteCloser](text string, open func(io.Writer) W) string {
	var out bytes.Buffer
	w := open(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func answering(t *testing.T, contentType, coding, body string) Request {
	return Request{Method: http.MethodPost, URL: receiver(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Content-Type"], w.Header()["Content-Encoding"] = []string{contentType}, []string{coding}
		w.WriteHeader(http.StatusUnprocessableEntity)
		_, _ = io.WriteString(w, body)
	}).URL}
}

func TestAnAnswerIsReadHoweverItIsEncoded(t *testing.T) {
	const said, latin1 = "Código inválido", "C\xf3digo inv\xe1lido"
	zipped := packed(said, gzip.NewWriter)
	for name, c := range map[string]struct{ contentType, coding, body, want string }{
		"ISO-8859-1":           {"text/plain; charset=ISO-8859-1", "", latin1, said},
		"no label":             {"application/json", "", latin1, said},
		"labelled as UTF-8":    {"text/plain;charset=utf-8", "", latin1, said},
		"UTF-8 as ISO-8859-1":  {"text/html;charset=ISO-8859-1", "", said, said},
		"unknown label":        {"text/plain; charset=klingon", "", latin1, said},
		"Windows quotes":       {`text/plain; charset="iso-8859-1"`, "", "\x93\x80 5\x94", "“€ 5”"},
		"Shift_JIS":            {"text/plain; charset=Shift_JIS", "", "\x83G\x83\x89\x81[", "エラー"},
		"declared in XML":      {"text/xml", "", "<?xml version='1.0' encoding='windows-1251'?>\xcd\xe5\xf2", "<?xml version='1.0' encoding='windows-1251'?>Нет"},
		"UTF-16 with a mark":   {"", "", "\xff\xfeO\x00l\x00\xe1\x00", "Olá"},
		"UTF-16 with a label":  {"application/json; charset=utf-16", "", "{\x00}\x00", "{}"},
		"UTF-8 with a mark":    {"", "", "\ufeff{}", "{}"},
		"no text":              {"", "", "\x89PNG\x00\x01", "\x89PNG\x00\x01"},
		"gzip":                 {"", "gzip", zipped, said},
		"gzip with no label":   {"", "", zipped, said},
		"gzip labelled br":     {"", "br", zipped, said},
		"gzip twice":           {"", "gzip, GZIP", packed(zipped, gzip.NewWriter), said},
		"gzip of ISO-8859-1":   {"", "x-gzip", packed(latin1, gzip.NewWriter), said},
		"plain labelled gzip":  {"", "gzip", said, said},
		"a charset as coding":  {"", "UTF-8", said, said},
		"deflate":              {"", "deflate", packed(said, zlib.NewWriter), said},
		"deflate with no zlib": {"", "deflate", packed(said, func(w io.Writer) *flate.Writer { z, _ := flate.NewWriter(w, 1); return z }), said},
		"br":                   {"", "br", string(fasthttp.AppendBrotliBytes(nil, []byte(said))), said},
		"zstd":                 {"", "zstd", packed(said, func(w io.Writer) *zstd.Encoder { z, _ := zstd.NewWriter(w); return z }), said},
	} {
		got, err := loopbackClient(t).Send(t.Context(), answering(t, c.contentType, c.coding, c.body))
		if err != nil || string(got.Text()) != c.want || got.Broken || got.TooLong {
			t.Errorf("%s: got %q, %+v, %v", name, got.Text(), got, err)
		}
	}
}

func TestASmallAnswerThatInflatesIsHeldToTheLimitAndCounted(t *testing.T) {
	request := answering(t, "", "gzip", packed(strings.Repeat("é", 8<<20), gzip.NewWriter))
	request.Keep, request.Room = 1<<20-1, fair.NewPool(fair.AnswerBytes).Hold(fair.Holder{Account: "shop"})
	got, err := loopbackClient(t).Send(t.Context(), request)
	if err != nil || len(got.Body) != request.Keep || !got.TooLong || request.Room.Size() < request.Keep {
		t.Fatalf("got %d bytes, with room for %d, and %v", len(got.Body), request.Room.Size(), err)
	}
	if !bytes.Equal(got.Text(), got.Body) {
		t.Error("a character that was cut changed how the rest is read")
	}
}
