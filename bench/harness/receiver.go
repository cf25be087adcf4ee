package harness

import (
	"errors"
	"io"
	"log"
	"net"
	"os"
	"sync/atomic"
	"time"

	"github.com/valyala/fasthttp"
)

// Receive serves handle on loopback until the part ends, and returns its URL.
func (r *Run) Receive(handle fasthttp.RequestHandler) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.Must(err)
	server := &fasthttp.Server{Handler: handle, Logger: log.New(io.Discard, "", 0)}
	go func() { _ = server.Serve(listener) }() // it ends with the listener
	r.Cleanup(func() { _ = listener.Close() })
	return "http://" + listener.Addr().String() + "/hook"
}

// Hang serves a receiver that answers nothing until the part ends. It counts the
// requests that it has taken.
func (r *Run) Hang() (url string, taken *atomic.Int64) {
	taken, release := new(atomic.Int64), make(chan struct{})
	r.Cleanup(func() { close(release) })
	return r.Receive(func(*fasthttp.RequestCtx) {
		taken.Add(1)
		<-release
	}), taken
}

// Linger keeps a request waiting for d, and reports whether its sender stayed.
func Linger(c *fasthttp.RequestCtx, d time.Duration) (stayed bool) {
	conn := c.Conn()
	if conn.SetReadDeadline(time.Now().Add(d)) != nil {
		return false
	}
	_, err := conn.Read(make([]byte, 1)) // a sender says nothing more until it has its answer
	return errors.Is(err, os.ErrDeadlineExceeded) && conn.SetReadDeadline(time.Time{}) == nil
}
