package harness

import (
	"io"
	"log"
	"net"
	"net/http"
	"sync/atomic"
)

// Sink is a receiver that keeps no body, however many and large they are.
type Sink struct {
	URL string
	// Taken counts requests, and Bytes what their bodies had.
	Taken, Bytes atomic.Int64
	// Open counts the requests that have no answer yet.
	Open atomic.Int64
}

// NewSink serves on loopback until the part ends. It calls answer when a request's body has come.
func (r *Run) NewSink(answer http.HandlerFunc) *Sink {
	s := &Sink{}
	s.URL = r.serveHTTP(func(w http.ResponseWriter, request *http.Request) {
		size, err := io.Copy(io.Discard, request.Body)
		if err != nil {
			return
		}
		s.Bytes.Add(size)
		s.hold(func() { answer(w, request) })
	})
	return s
}

// NewHangingSink is a Sink that never answers.
func (r *Run) NewHangingSink() *Sink {
	return r.NewSink(func(_ http.ResponseWriter, request *http.Request) { <-request.Context().Done() })
}

// NewDeafSink is a Sink that reads no further than a request's head, and never answers.
func (r *Run) NewDeafSink() *Sink {
	s, ended := &Sink{}, make(chan struct{})
	r.Cleanup(func() { close(ended) })
	s.URL = r.serveHTTP(func(http.ResponseWriter, *http.Request) { s.hold(func() { <-ended }) })
	return s
}

func (s *Sink) hold(until func()) {
	s.Taken.Add(1)
	s.Open.Add(1)
	defer s.Open.Add(-1)
	until()
}

func (r *Run) serveHTTP(handle http.HandlerFunc) (url string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.Must(err)
	server := &http.Server{Handler: handle, ErrorLog: log.New(io.Discard, "", 0)}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	r.Cleanup(func() { _ = server.Close() })
	return "http://" + listener.Addr().String() + "/hook"
}
