package demo

import (
	"io"
	"net/http"
	"sync"
)

var accepting = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { answer(w, http.StatusOK, `{"ok":true}`) })

func answer(w http.ResponseWriter, status int, body string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, body) // Hookline records a broken answer
}

// unreliable fails some requests a few times before it lets them through, so a
// retry or a re-arm mends each.
type unreliable struct {
	next   http.Handler
	excuse string
	// pattern says how often each new request fails, and goes round.
	pattern []int

	mu   sync.Mutex
	seen int
	// failuresLeft is by request id.
	failuresLeft map[string]int
}

func newUnreliable(next http.Handler, excuse string, pattern ...int) *unreliable {
	return &unreliable{next: next, excuse: excuse, pattern: pattern, failuresLeft: map[string]int{}}
}

func (u *unreliable) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if u.fails(r.Header.Get("X-Hookline-Execution-Id")) {
		answer(w, http.StatusServiceUnavailable, `{"error":"`+u.excuse+`"}`)
		return
	}
	u.next.ServeHTTP(w, r)
}

func (u *unreliable) fails(requestID string) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	left, known := u.failuresLeft[requestID]
	if !known {
		left = u.pattern[u.seen%len(u.pattern)]
		u.seen++
	}
	if u.failuresLeft[requestID] = left - 1; left == 0 {
		delete(u.failuresLeft, requestID)
	}
	return left > 0
}
