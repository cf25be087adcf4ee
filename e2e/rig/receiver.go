package rig

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"
)

// Delivery is one request that a Receiver got.
type Delivery struct {
	Method string
	// URI is the path and query as they were sent.
	URI    string
	Header http.Header
	Body   string
	At     time.Time

	t testing.TB
}

// Text returns the value at a gjson path of the body.
func (d Delivery) Text(path string) string { return gjson.Get(d.Body, path).String() }

// Has checks values in the body, like Answer.Has.
func (d Delivery) Has(pairs ...string) Delivery {
	d.t.Helper()
	has(d.t, "the delivery", d.Body, pairs)
	return d
}

// Receiver is an HTTP server on loopback that keeps what it gets. It answers 200
// until it is told otherwise.
type Receiver struct {
	*httptest.Server

	t          testing.TB
	mu         sync.Mutex
	answer     func(http.ResponseWriter, *http.Request, Delivery)
	deliveries []Delivery
	taken      int
	arrived    chan struct{}
}

// NewReceiver starts a receiver that ends with the test.
func NewReceiver(t testing.TB) *Receiver {
	r := NewUnstartedReceiver(t)
	r.Start()
	return r
}

// NewUnstartedReceiver is NewReceiver for a test that sets up TLS first.
func NewUnstartedReceiver(t testing.TB) *Receiver {
	r := &Receiver{t: t, arrived: make(chan struct{})}
	r.AnswerStatus(http.StatusOK)
	r.Server = httptest.NewUnstartedServer(http.HandlerFunc(r.serve))
	t.Cleanup(r.Close)
	return r
}

func (r *Receiver) serve(w http.ResponseWriter, request *http.Request) {
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return
	}
	d := Delivery{Method: request.Method, URI: request.RequestURI, Header: request.Header, Body: string(body), At: time.Now(), t: r.t}
	r.mu.Lock()
	r.deliveries = append(r.deliveries, d)
	answer := r.answer
	close(r.arrived)
	r.arrived = make(chan struct{})
	r.mu.Unlock()
	answer(w, request, d)
}

// Answer sets how the receiver answers from now on.
func (r *Receiver) Answer(answer func(http.ResponseWriter, *http.Request, Delivery)) *Receiver {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.answer = answer
	return r
}

// AnswerStatus makes the receiver answer with a status from now on.
func (r *Receiver) AnswerStatus(status int) *Receiver {
	return r.Answer(func(w http.ResponseWriter, _ *http.Request, _ Delivery) { w.WriteHeader(status) })
}

// Hang makes each request wait. Sending a status on the channel answers one of
// them; closing it answers all, then and later, with 200.
func (r *Receiver) Hang() chan<- int {
	statuses := make(chan int)
	r.Answer(func(w http.ResponseWriter, request *http.Request, _ Delivery) {
		select {
		case status, ok := <-statuses:
			if ok {
				w.WriteHeader(status)
			}
		case <-request.Context().Done():
		case <-r.t.Context().Done():
		}
	})
	return statuses
}

// All returns every delivery so far.
func (r *Receiver) All() []Delivery {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.deliveries)
}

// Await waits until n deliveries have come, and returns all so far.
func (r *Receiver) Await(n int) []Delivery {
	r.t.Helper()
	deadline := time.After(Patience)
	for {
		r.mu.Lock()
		got, arrived := len(r.deliveries), r.arrived
		r.mu.Unlock()
		if got >= n {
			return r.All()
		}
		select {
		case <-arrived:
		case <-deadline:
			r.t.Fatalf("the receiver got %d deliveries, want %d", got, n)
		}
	}
}

// Next waits for the first delivery that Next has not yet returned.
func (r *Receiver) Next() Delivery {
	r.t.Helper()
	r.taken++
	return r.Await(r.taken)[r.taken-1]
}
