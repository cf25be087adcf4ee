package api

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/fair"
	"hookline/models"
)

func TestWhatAccountsShare(t *testing.T) {
	check(t, hangingTestsWaitOnlyForEachOther, aTestThatOutgrowsItsRoomWaitsItsTurn, anAccountsStalledUploadsKeepNoNeighbourWaiting,
		unreadAnswersKeepNoNeighbourWaiting, longSettingsAreSavedAndRefusedLikeShortOnes, anExecutionGoesOnWithALongEarlierRevision)
}

// served checks that a neighbour can publish, test and read, with large bodies too.
func (s *stage) served() {
	s.t.Helper()
	id := s.flow()
	s.Post("/events", eventOfSize(100<<10)).Want(http.StatusAccepted)
	s.Post("/events", eventOfSize(1<<20)).Want(http.StatusAccepted)
	s.Post("/events/batch", `{"events":[`+eventOfSize(1<<20)+`,`+eventOfSize(1<<20)+`]}`).Want(http.StatusAccepted)
	s.Post("/flows/"+id+"/test", eventOfSize(100<<10)).Has("success", "true")
	s.Get("/events?limit=1").Has("data.#", "1")
}

// hangTests starts tests that hang, and returns once least of them have reached the receiver.
// finish lets all of them through, and checks that no more than most had started.
func (s *stage) hangTests(flowID, body string, tests, least, most int) (finish func()) {
	answers := s.receiver.Hang()
	var all sync.WaitGroup
	for range tests {
		all.Go(func() { s.Post("/flows/"+flowID+"/test", body).Has("success", "true") })
	}
	s.receiver.Await(least)
	return func() {
		if got := len(s.receiver.All()); got > most {
			s.t.Errorf("%d tests ran at once, want at most %d", got, most)
		}
		close(answers)
		all.Wait()
	}
}

func hangingTestsWaitOnlyForEachOther(s *stage) {
	const size = 900 << 10
	running := fair.Tests.Tiers[0].Account/size + 1
	const ownEvent = 1
	defer s.hangTests(s.flow(`"timeoutSeconds":60`), eventOfSize(size), 2*running, running, running+ownEvent)()
	newStage(s.t, s.node).served()
	s.Post("/events", eventOfSize(100<<10)).Want(http.StatusAccepted)
	s.receiver.Await(running + ownEvent)
}

func aTestThatOutgrowsItsRoomWaitsItsTurn(s *stage) {
	// Two bodies of 3 MiB fill the account's share, and a third that got in before them has its one place for those that outgrow it.
	id := s.flow(`"timeoutSeconds":60`, `"body":`+rig.Quote(`["`+strings.Repeat(`{{trigger.data}}`, 51)+`"]`))
	defer s.hangTests(id, eventOfSize(61<<10), 5, 2, 3)()
	newStage(s.t, s.node).served()
}

func anAccountsStalledUploadsKeepNoNeighbourWaiting(s *stage) {
	var stalled []*wire
	for i := range 60 {
		w, path, size := s.dial(), "/events", 1<<20
		if i%2 == 0 {
			path, size = "/events/batch", 16<<20
		}
		w.write(w.head("POST", path, fmt.Sprint("Content-Length: ", size)) + strings.Repeat(" ", 2*fair.SmallBody))
		stalled = append(stalled, w)
	}
	newStage(s.t, s.node).served()
	for _, w := range stalled {
		rig.Must(s.t, w.Close())
	}
	// What they held has come back.
	s.served()
}

func unreadAnswersKeepNoNeighbourWaiting(s *stage) {
	for range 8 {
		s.Post("/events", eventOfSize(1<<20))
	}
	var unread []*wire
	for range 3 {
		w := s.dial()
		w.write(w.head("GET", "/events"))
		unread = append(unread, w)
	}
	newStage(s.t, s.node).served()
	rig.Together(len(unread), func(i int) {
		if got := unread[i].answer().Get("data.#").Int(); got != 8 {
			s.t.Errorf("an answer that waited has %d events", got)
		}
	})
}

func longSettingsAreSavedAndRefusedLikeShortOnes(s *stage) {
	body := func(end string) string {
		return `"body":` + rig.Quote(`["`+strings.Repeat("x", fair.QuickCompile)+end+`"]`)
	}
	id := s.flow(body(""), `"auth":{"type":"bearer","token":"a-typed-token"}`)
	rig.Together(4, func(i int) { s.Patch(id, fmt.Sprintf(`{"name":"Name %d"}`, i)) })
	s.invalid(s.Do(http.MethodPatch, "/flows/"+id, "{"+body("{{nothing}}")+"}"), "body")
	s.Get("/flows/"+id).Has("revision", "5")
	s.Get("/secrets").Has("data.#", "1")

	// A step with no id gets one, and credentials in maps become secrets, though the transaction runs twice.
	const credentials = `"headers":{"X-Api-Key":"a-typed-key"},"auth":{"type":"oauth2_client_credentials","tokenUrl":"https://example.com/token","clientId":"a",` +
		`"clientSecret":"a-typed-secret","params":{"password":"a-typed-password"}}`
	steps := `"steps":[{"type":"http","url":"https://example.com",` + credentials + "," + body("") + "}]"
	s.Patch(s.Post("/flows", `{"name":"Steps","eventTypes":["a.b"],`+steps+"}").Want(http.StatusCreated).Text("id"), "{"+steps+"}").Has("revision", "2")
	s.Post("/flows", `{"name":"Lone","eventTypes":["a.b"],"url":"https://example.com",`+credentials+","+body("")+"}").Want(http.StatusCreated)
	s.Get("/secrets").Has("data.#", "7")
}

func anExecutionGoesOnWithALongEarlierRevision(s *stage) {
	steps := func(text string) string {
		step := `{"id":"%s","type":"http","url":` + rig.Quote(s.receiver.URL) + `,"body":` + rig.Quote(`["`+text+`"]`) + `}`
		return `"steps":[` + fmt.Sprintf(step, "first") + "," + fmt.Sprintf(step, "second") + "]"
	}
	long, answers := strings.Repeat("x", fair.QuickCompile), s.receiver.Hang()
	id := s.Post("/flows", `{"name":"Long","eventTypes":["*"],`+steps(long)+"}").Text("id")
	execution := s.Send("1")
	s.receiver.Next()
	s.Patch(id, "{"+steps("short")+"}")
	close(answers)
	s.receiver.Next().Has("0", long)
	s.Await(execution, models.StatusSuccess)
}
