package input

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"hookline/internal/problem"
)

// The limits on a request. Sizes are in bytes, after decompression.
const (
	MaxEvent       = 1 << 20
	MaxBatch       = 16 << 20
	MaxBatchEvents = 1000
	MaxDepth       = 128
)

// maxPresize caps what a declared length can make Read allocate before the
// bytes have arrived.
const maxPresize = 64 << 10

var errPastLimit = errors.New("past the limit")

// Read returns a request's body as UTF-8 in a new slice. The limit holds before
// and after decompression. A body with a Len method is read into a buffer of
// that size, or refused unread.
func Read(body io.Reader, contentType, contentEncoding string, limit int) ([]byte, error) {
	size := 0
	if sized, ok := body.(interface{ Len() int }); ok {
		size = sized.Len()
	}
	if size > limit {
		return nil, tooLarge("", limit)
	}
	raw, err := readAtMost(body, size, limit)
	if err != nil {
		return nil, readRefusal(err, limit)
	}
	if raw, err = inflate(raw, contentEncoding, limit); err != nil {
		return nil, err
	}
	text, err := toUTF8(raw, charsetOf(contentType))
	if err != nil {
		return nil, err
	}
	if len(text) > limit {
		return nil, tooLarge(" as UTF-8", limit)
	}
	return text, nil
}

func readAtMost(r io.Reader, size, limit int) ([]byte, error) {
	// The spare byte lets the read that reports the end find room.
	buf := make([]byte, 0, min(max(size, 511), maxPresize)+1)
	for {
		if len(buf) == cap(buf) {
			buf = slices.Grow(buf, min(len(buf), limit+1-len(buf)))
		}
		n, err := r.Read(buf[len(buf):min(cap(buf), limit+1)])
		buf = buf[:len(buf)+n]
		switch {
		case len(buf) > limit:
			return nil, errPastLimit
		case errors.Is(err, io.EOF):
			return buf, nil
		case err != nil:
			return nil, err
		}
	}
}

func readRefusal(err error, limit int) error {
	var slow interface{ Timeout() bool }
	switch {
	case errors.Is(err, errPastLimit):
		return tooLarge("", limit)
	case errors.As(err, &slow) && slow.Timeout():
		return problem.New(http.StatusRequestTimeout, "request_timeout", "The body did not arrive in time.")
	case problem.As(err) != nil:
		return err
	}
	return problem.Invalid("", "The body ended before all of it had arrived.")
}

func tooLarge(when string, limit int) error {
	size := fmt.Sprintf("%d bytes", limit)
	if limit >= 1<<20 && limit%(1<<20) == 0 {
		size = fmt.Sprintf("%d MiB (%s)", limit>>20, size)
	}
	return problem.TooLarge("The body%s is larger than the limit of %s.", when, size)
}

func inflate(raw []byte, encoding string, limit int) ([]byte, error) {
	encoding = strings.ToLower(strings.TrimSpace(encoding))
	switch encoding {
	case "gzip", "x-gzip", "deflate":
	case "", "identity", "utf-8", "utf8": // some clients put the charset here
		if !bytes.HasPrefix(raw, []byte{0x1f, 0x8b}) {
			return raw, nil
		}
		encoding = "gzip"
	default:
		return nil, badEncoding("Content-Encoding %.40q is not supported. Send gzip, deflate or no encoding.", encoding)
	}
	if len(raw) == 0 {
		return raw, nil
	}
	r, err := decompressor(raw, encoding)
	if err != nil {
		return nil, badEncoding("The body is not valid %s, although it is marked as such.", encoding)
	}
	// The first pass only counts, so a body that inflates past the limit takes no memory.
	size, err := io.Copy(io.Discard, io.LimitReader(r, int64(limit)+1))
	if size > int64(limit) {
		return nil, tooLarge(", after decompression,", limit)
	}
	if err != nil {
		return nil, badEncoding("The body's %s data is damaged or cut short.", encoding)
	}
	if r, err = decompressor(raw, encoding); err != nil {
		return nil, err
	}
	plain := make([]byte, size)
	_, err = io.ReadFull(r, plain)
	return plain, err
}

func decompressor(raw []byte, encoding string) (io.Reader, error) {
	if encoding != "deflate" {
		return gzip.NewReader(bytes.NewReader(raw))
	}
	// Clients disagree on whether deflate has the zlib wrapper.
	if r, err := zlib.NewReader(bytes.NewReader(raw)); err == nil {
		return r, nil
	}
	return flate.NewReader(bytes.NewReader(raw)), nil
}

func badEncoding(format string, args ...any) error {
	return problem.New(http.StatusBadRequest, "invalid_encoding", format, args...)
}
