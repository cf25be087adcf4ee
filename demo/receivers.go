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

// unreliable fails some deliveries once, which a retry mends, and some twice,
// which makes a dead letter. Re-arming one then gets it through.
type unreliable struct {
	mu   sync.Mutex
	seen int
	// failuresLeft is by execution.
	failuresLeft map[string]int
}

func newUnreliable() *unreliable { return &unreliable{failuresLeft: map[string]int{}} }

func (u *unreliable) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if u.fails(r.Header.Get("X-Hookline-Execution-Id")) {
		answer(w, http.StatusServiceUnavailable, `{"error":"The points service is overloaded. Try again later."}`)
		return
	}
	accepting(w, r)
}

func (u *unreliable) fails(executionID string) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	left, known := u.failuresLeft[executionID]
	if !known {
		pattern := []int{0, 2, 0, 0, 1, 0, 0, 0, 1}
		left = pattern[u.seen%len(pattern)]
		u.seen++
	}
	if u.failuresLeft[executionID] = left - 1; left == 0 {
		delete(u.failuresLeft, executionID)
	}
	return left > 0
}
