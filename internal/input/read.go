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

// maxPresize is how much of a body must have arrived before Read believes its declared length.
const maxPresize = 64 << 10

var errPastLimit = errors.New("past the limit")

// Read returns a request's body as UTF-8 in a new slice. The limit holds before
// and after decompression. A body with a Len method is read into a buffer of
// that size, or refused unread.
func Read(body io.Reader, contentType, contentEncoding string, limit int) ([]byte, error) {
	raw, err := Receive(body, limit)
	if err != nil {
		return nil, err
	}
	return Decode(raw, contentType, contentEncoding, limit)
}

// Receive is the half of Read that waits for the client.
func Receive(body io.Reader, limit int) ([]byte, error) {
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
	return raw, nil
}

// Decode is the half of Read that computes.
func Decode(raw []byte, contentType, contentEncoding string, limit int) ([]byte, error) {
	raw, err := inflate(raw, contentEncoding, limit)
	if err != nil {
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
		if len(buf) == cap(buf) && len(buf) < size {
			buf = slices.Grow(buf, size+1-len(buf))
		} else if len(buf) == cap(buf) {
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

// compression returns "" for a body that has none.
func compression(raw []byte, encoding string) (string, error) {
	switch encoding = strings.ToLower(strings.TrimSpace(encoding)); encoding {
	case "gzip", "x-gzip", "deflate":
		return encoding, nil
	case "", "identity", "utf-8", "utf8": // some clients put the charset here
		if bytes.HasPrefix(raw, []byte{0x1f, 0x8b}) {
			return "gzip", nil
		}
		return "", nil
	}
	return "", badEncoding("Content-Encoding %.40q is not supported. Send gzip, deflate or no encoding.", encoding)
}

// InflatedSize counts what Decode would inflate raw to, up to most. It leaves faults for Decode to report.
func InflatedSize(raw []byte, contentEncoding string, most int) int {
	if encoding, _ := compression(raw, contentEncoding); encoding != "" {
		if r, err := decompressor(raw, encoding); err == nil {
			size, _ := io.Copy(io.Discard, io.LimitReader(r, int64(most)))
			return int(size)
		}
	}
	return min(len(raw), most)
}

func inflate(raw []byte, encoding string, limit int) ([]byte, error) {
	encoding, err := compression(raw, encoding)
	if err != nil {
		return nil, err
	}
	if encoding == "" || len(raw) == 0 {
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
