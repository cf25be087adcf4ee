package steps

import (
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"hookline/e2e/conform"
	"hookline/e2e/rig"
	"hookline/models"
)

func TestMain(m *testing.M) { conform.Main(m) }

const (
	day      = 24 * time.Hour
	idHeader = "X-Hookline-Execution-Id"
)

// shop is an account with a receiver that answers by path.
type shop struct {
	*rig.Client
	t        *testing.T
	node     *rig.Node
	receiver *rig.Receiver
	answers  *sync.Map
}

type handler = func(http.ResponseWriter, *http.Request, rig.Delivery)

// eachShop also checks at the end that no count has drifted from the executions, and that the node logged no error.
func eachShop(t *testing.T, test func(*testing.T, *shop)) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		test(t, newShop(t, n))
		if drifts, err := n.Read().Drifts(); err != nil || len(drifts) > 0 {
			t.Errorf("the gates differ from the executions by %+v (%v)", drifts, err)
		}
		lacks(t, "the node's log", n.Log.String(), "transaction failed", "panic")
	})
}

func newShop(t *testing.T, n *rig.Node) *shop {
	s := &shop{Client: n.Account("Shop"), t: t, node: n, receiver: rig.NewReceiver(t), answers: &sync.Map{}}
	s.receiver.Answer(func(w http.ResponseWriter, r *http.Request, d rig.Delivery) {
		stored, _ := s.answers.Load(r.URL.Path)
		if answer, ok := stored.(handler); ok {
			answer(w, r, d)
		}
	})
	return s
}

// run gives one case of a table an account of its own on the same node.
func (s *shop) run(name string, test func(*testing.T, *shop)) {
	s.t.Run(name, func(t *testing.T) {
		own := newShop(t, s.node)
		own.T = t
		test(t, own)
	})
}

func (s *shop) handle(path string, answer handler) { s.answers.Store(path, answer) }

func (s *shop) answer(path string, status int, body string) {
	s.handle(path, func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	})
}

// hang makes a path's requests wait until release is called.
func (s *shop) hang(path string) (release func()) {
	released := make(chan struct{})
	s.handle(path, func(_ http.ResponseWriter, r *http.Request, _ rig.Delivery) {
		select {
		case <-released:
		case <-r.Context().Done():
		}
	})
	return func() { close(released) }
}

// at puts the receiver's address for each @ before a slash.
func (s *shop) at(text string) string { return strings.ReplaceAll(text, "@/", s.receiver.URL+"/") }

func (s *shop) create(list string, fields ...string) rig.Answer {
	s.t.Helper()
	all := append([]string{`"name":"Steps","eventTypes":["order.*"],"steps":[` + list + `]`}, fields...)
	return s.Post("/flows", s.at("{"+strings.Join(all, ",")+"}"))
}

// flow makes a flow of steps for order events, and returns its id.
func (s *shop) flow(list string, fields ...string) string {
	s.t.Helper()
	return s.create(list, fields...).Want(http.StatusCreated).Text("id")
}

func (s *shop) edit(flow, list string) rig.Answer {
	s.t.Helper()
	return s.Patch(flow, s.at(`{"steps":[`+list+`]}`))
}

// post is a request to the path that is its id.
func post(id string, fields ...string) string {
	return "{" + strings.Join(append([]string{`"id":"` + id + `","type":"http","url":"@/` + id + `"`}, fields...), ",") + "}"
}

func script(id, body string, fields ...string) string {
	source := rig.Quote("function transform(context) {\n" + body + "\n}")
	return "{" + strings.Join(append([]string{`"id":"` + id + `","type":"transform","script":` + source}, fields...), ",") + "}"
}

func list(steps ...string) string { return strings.Join(steps, ",") }

func each(id, items string, steps ...string) string {
	return `{"id":"` + id + `","type":"each","items":"{{` + items + `}}","steps":[` + list(steps...) + `]}`
}

func note(id, message string) string {
	return `{"id":"` + id + `","type":"log","message":` + rig.Quote(message) + `}`
}

func wait(id string, seconds int) string {
	return `{"id":"` + id + `","type":"delay","seconds":` + strconv.Itoa(seconds) + `}`
}

func (s *shop) secret(name, value string) {
	s.t.Helper()
	if answer := s.Do(http.MethodPut, "/secrets/"+name, `{"value":`+rig.Quote(value)+`}`); answer.Status/100 != 2 {
		s.t.Fatalf("storing %s: %s", name, answer.Body)
	}
}

// ended waits for an execution's end, whatever that is, so that a wrong one fails at once.
func (s *shop) ended(execution string, want models.Status) rig.Answer {
	s.t.Helper()
	a := s.Until("/executions/"+execution, func(a rig.Answer) bool { return models.Status(a.Text("status")).Finished() })
	if a.Text("status") != string(want) {
		s.t.Fatalf("the execution did not end as %s: %.3000s", want, a.Body)
	}
	return a
}

func (s *shop) succeeds(data string) rig.Answer {
	s.t.Helper()
	return s.ended(s.Send(data), models.StatusSuccess)
}

// paused waits until an execution has a status and a time to go on, after so many attempts in all.
func (s *shop) paused(execution string, status models.Status, attempts int) rig.Answer {
	s.t.Helper()
	return s.Until("/executions/"+execution, func(a rig.Answer) bool {
		return a.Text("status") == string(status) && a.Text("nextAttemptAt") != "" && a.Get("attempts.#").Int() == int64(attempts)
	})
}

func (s *shop) rearm(execution string) string {
	s.t.Helper()
	s.Post("/executions/"+execution+"/rearm", "").Want(http.StatusAccepted)
	return execution
}

// wantPaths checks every request so far, and returns them.
func (s *shop) wantPaths(want string) []rig.Delivery {
	s.t.Helper()
	all := s.receiver.All()
	got := make([]string, len(all))
	for i, d := range all {
		got[i] = d.URI
	}
	if !slices.Equal(got, strings.Fields(want)) {
		s.t.Fatalf("the receiver got %v, want [%s]", got, want)
	}
	return all
}

func same(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %.500q, want %.500q", what, got, want)
	}
}

func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in: %.1500s", phrase, text)
		}
	}
}

func lacks(t *testing.T, what, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if at := strings.Index(text, phrase); at >= 0 {
			t.Errorf("%s has %q: %.500s", what, phrase, text[max(at-150, 0):])
		}
	}
}
