package egress

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"context"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/molecule-man/go-brrr"

	"hookline/internal/fair"
)

const (
	// maxCodings allows for a proxy that compresses what is compressed already.
	maxCodings = 2
	// zstdWindow is the most that RFC 9659 lets an HTTP body ask for.
	zstdWindow = 8 << 20
)

var gzipMagic, zstdMagic = []byte{0x1f, 0x8b, 8}, []byte{0x28, 0xb5, 0x2f, 0xfd}

// turnless lets one answer at a time be decompressed for callers who take no turns.
var turnless sync.Mutex

// codings lists what an answer's Content-Encoding says was done to it, the last first.
func (a *Response) codings() (codings []string) {
	for _, value := range a.Header["Content-Encoding"] {
		for name := range strings.SplitSeq(strings.ToLower(value), ",") {
			if name = strings.TrimSpace(name); slices.Contains([]string{"gzip", "x-gzip", "deflate", "br", "zstd"}, name) {
				codings = slices.Insert(codings, 0, name)
			}
		}
	}
	if codings == nil && bytes.HasPrefix(a.Body, gzipMagic) {
		return []string{"gzip"}
	}
	return codings[:min(len(codings), maxCodings)]
}

// inflate undoes the compression that many servers apply unasked. The result is held to the
// same limit and room as a plain body. One that is not what its header says stays as it came.
func (r Request) inflate(ctx context.Context, a *Response, limit int) {
	codings := a.codings()
	if len(codings) == 0 || len(a.Body) == 0 {
		return
	}
	body, err := r.decode(ctx, a.Body, codings, fair.SmallBytes+1)
	if len(body) > fair.SmallBytes {
		if r.Room != nil {
			if r.Room.Release(); r.Room.Wait(ctx, limit+1) != nil {
				a.Body, a.Broken = body, true
				return
			}
			defer func() { r.Room.Resize(min(cap(a.Body), limit+1)) }()
		}
		body, err = r.decode(ctx, a.Body, codings, limit+1)
	}
	if err == nil || len(body) > 0 && (a.TooLong || a.Broken || !isText(a.Body)) {
		a.Body, a.TooLong, a.Broken = body[:min(len(body), limit)], a.TooLong || len(body) > limit, a.Broken || err != nil && !a.TooLong
	}
}

// decode takes a turn of the CPU, which also bounds how many decoders hold their windows at once.
func (r Request) decode(ctx context.Context, body []byte, codings []string, most int) (_ []byte, err error) {
	if r.CPU != nil {
		// A late answer must not be lost for want of a turn.
		_ = r.CPU.Take(context.WithoutCancel(ctx))
		defer r.CPU.Leave()
	} else {
		turnless.Lock()
		defer turnless.Unlock()
	}
	for i, coding := range codings {
		// A layer that is still compressed gets more room than its content.
		if body, err = decodeOne(body, coding, most+(len(codings)-1-i)*maxResponse); len(body) == 0 {
			break
		}
	}
	return body, err
}

// decodeOne believes the body's first bytes before the header.
func decodeOne(body []byte, coding string, most int) ([]byte, error) {
	var (
		decoder io.ReadCloser
		err     error
	)
	switch source := bytes.NewReader(body); {
	case bytes.HasPrefix(body, zstdMagic):
		var d *zstd.Decoder
		if d, err = zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(zstdWindow)); err == nil {
			decoder = d.IOReadCloser()
		}
	case bytes.HasPrefix(body, gzipMagic):
		decoder, err = gzip.NewReader(source)
	case coding == "br":
		decoder = brrr.NewReader(source)
	case coding != "deflate":
		err = gzip.ErrHeader
	default:
		// IIS leaves out the zlib wrapper.
		if decoder, err = zlib.NewReader(source); err != nil {
			decoder, err = flate.NewReader(bytes.NewReader(body)), nil
		}
	}
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	return io.ReadAll(io.LimitReader(decoder, int64(most)))
}
