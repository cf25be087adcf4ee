package api

import (
	"net/http"
	"path"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"hookline/e2e/rig"
)

// stage is a new account on a node that other tests share, with a receiver of its own.
type stage struct {
	*rig.Client
	t        *testing.T
	node     *rig.Node
	receiver *rig.Receiver
}

func newStage(t *testing.T, n *rig.Node) *stage {
	client := n.Account("Shop")
	client.T = t
	return &stage{Client: client, t: t, node: n, receiver: rig.NewReceiver(t)}
}

// check runs each behaviour under its function's name, on one node for each database.
func check(t *testing.T, behaviours ...func(*stage)) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		for _, behaviour := range behaviours {
			name := path.Ext(runtime.FuncForPC(reflect.ValueOf(behaviour).Pointer()).Name())
			t.Run(name[1:], func(t *testing.T) {
				t.Parallel()
				behaviour(newStage(t, n))
			})
		}
	})
}

// flowJSON is a request for a flow to the receiver. fields override the defaults.
func (s *stage) flowJSON(fields ...string) string {
	return "{" + strings.Join(append([]string{`"name":"Test flow","eventTypes":["*"],"url":` + rig.Quote(s.receiver.URL)}, fields...), ",") + "}"
}

// flow makes a flow to the receiver, and returns its id.
func (s *stage) flow(fields ...string) string {
	s.t.Helper()
	return s.Flow(s.receiver.URL, fields...)
}

// refused checks a refusal's status and field, and that its code or its message has each of the words.
func (s *stage) refused(a rig.Answer, status int, field string, words ...string) {
	s.t.Helper()
	if a.Status != status || a.Text("error.field") != field {
		s.t.Errorf("got %d %.400s, want %d at %q with %q", a.Status, a.Body, status, field, words)
		return
	}
	for _, word := range words {
		if !strings.Contains(a.Text("error.code")+" "+a.Text("error.message"), word) {
			s.t.Errorf("the refusal %.400s lacks %q", a.Body, word)
		}
	}
}

func (s *stage) invalid(a rig.Answer, field string, words ...string) {
	s.t.Helper()
	s.refused(a, http.StatusBadRequest, field, words...)
}

func (s *stage) tryGet(path string) rig.Answer {
	s.t.Helper()
	return s.Do(http.MethodGet, path, "")
}

func (s *stage) putSecret(name, value string) rig.Answer {
	s.t.Helper()
	return s.Do(http.MethodPut, "/secrets/"+name, `{"value":`+rig.Quote(value)+`}`)
}

// list is how gjson shows a list of texts.
func list(texts ...string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = rig.Quote(text)
	}
	return "[" + strings.Join(quoted, ",") + "]"
}
