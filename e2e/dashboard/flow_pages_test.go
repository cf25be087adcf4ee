package dashboard

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func wantSignedWith(t *testing.T, d rig.Delivery, secret string) {
	t.Helper()
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(d.Header.Get("X-Fire-Timestamp") + "." + d.Body))
	if got, want := d.Header.Get("X-Fire-Signature"), fmt.Sprintf("v1=%x", mac.Sum(nil)); got != want {
		t.Errorf("the signature is %q, and the secret %q gives %q", got, secret, want)
	}
}

func TestSigningSecretSignsAsTypedAndIsRevealedAndRotated(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	const typed = "a&b<c>;"
	page := m.pressInNewFlow("Create and test", "signature", "fire", "signingSecret", typed).Follow("Signing").Lacks(typed)
	wantSignedWith(t, m.receiver.Next(), typed)
	if got := page.Submit("Reveal").Text("#shown-once"); got != typed {
		t.Errorf("Reveal shows %q", got)
	}
	m.Get(page.Path).Lacks(typed)

	rotated := page.Submit("Rotate secret", "overlapSeconds", "0s").Text("#shown-once")
	m.api.Send(`{}`)
	wantSignedWith(t, m.receiver.Next(), rotated)

	m.Get(page.Path).Submit("Rotate secret", "signingSecret", "the next one").Has("In use until")
	m.api.Send(`{}`)
	wantSignedWith(t, m.receiver.Next(), rotated)
}

func TestTestSendShowsTheAnswerAndLeavesNoDeadLetter(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := m.flow()
	m.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = io.WriteString(w, "who are you?")
	})
	page := m.Get(path).Submit("Send a test").Has("401", "who are you?", m.receiver.Next().Text("event.id"))
	m.api.Get("/dead-letters").Has("data.#", "0")
	wantIn(t, m.Get(path), "#flow-badge", "Ready")

	m.receiver.AnswerStatus(http.StatusOK)
	wantValues(t, page.Submit("Send another", "data", `{"a":1,}`).Want(http.StatusBadRequest).Has("comma"), "data", `{"a":1,}`)
	page.Submit("Send another", "sample", models.OrderCancelled, "data", `{"price":10.50}`).Has("The test was delivered", "10.50")
	m.receiver.Next().Has("event.type", models.OrderCancelled, "data", `{"price":10.50}`)
}

func TestCopyStartsFromTheSettingsButHasItsOwnKey(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := m.flow(`"preset":"standard","timeoutSeconds":9,"storeCodes":["north"]`)
	copied := m.Get(path).Follow("Copy flow").Submit("Create flow").Want(http.StatusOK)
	flow := m.api.Get(copied.Path).Has("name", "Test flow (copy)", "signature", "standard", "timeoutSeconds", "9", "storeCodes.0", "north")
	if flow.Text("signingKeyId") == m.api.Get(path).Text("signingKeyId") || copied.Text("#shown-once") == "" {
		t.Errorf("the copy has no signing key of its own: %s", flow.Body)
	}
	m.Get("/flows").Has("Test flow (copy)").Submit("Filter", "search", "nothing like it").Has("No flows match")
}

func TestSavedFlowKeepsWarningOfABlockedAddress(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	wantIn(t, m.pressInNewFlow("Create flow", "url", "https://127.0.0.2/").Has("Flow created."), ".flow-warning", "will not send to this address")
}

func TestRevisionsAreComparedAndRestored(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := m.flow()
	m.Get(path+"/edit").Submit("Save changes", "timeoutSeconds", "5").Want(http.StatusOK)
	page := m.Get(path+"/edit").Submit("Save changes", "name", "Renamed").Follow("Revisions").Has(m.Email, "− Test flow", "+ Renamed").Lacks("Timeout in seconds")
	page.Submit("Compare", "from", "1", "to", "3").Has("+ Renamed", "− 30", "+ 5")
	page.Follow("Revision 1").Has("All of its settings", m.receiver.URL, "Try again when an attempt fails")

	page.Submit("Restore").Has("settings of revision 2 again", "Revision 4")
	m.api.Get(path).Has("name", "Test flow", "timeoutSeconds", "5")
	for _, query := range []string{"to=9", "from=x", "to=-1", "cursor=0"} {
		m.Open(path + "/revisions?" + query).Want(http.StatusNotFound)
	}
}

func TestDisabledFlowIsEnabledWithOrWithoutItsBacklogAndDeleted(t *testing.T) {
	t.Parallel()
	m := newMerchant(t, rig.Start(t, rig.SQLite(t)))
	path := m.flow()
	for button, ends := range map[string]models.Status{"Enable and send 2 events": models.StatusSuccess, "Enable and discard 2 events": models.StatusCancelled} {
		m.Get(path).Submit("Disable").Has("This flow is disabled")
		first, second := m.api.Send(`1`), m.api.Send(`2`)
		m.Get(path).Has("2 events are waiting").Submit(button).Has("Flow enabled.")
		m.api.Await(first, ends)
		m.api.Await(second, ends)
	}
	if got := len(m.receiver.All()); got != 2 {
		t.Errorf("the receiver got %d deliveries, want the 2 that were not discarded", got)
	}

	m.Get(path).Submit("Disable")
	waiting := m.api.Send(`3`)
	m.Get(path).Follow("Delete").Has("1 waiting event will be cancelled").Submit("Delete flow").Has("Flow deleted.", "No flows yet")
	m.api.Await(waiting, models.StatusCancelled)
}

func TestWindowReplayCountsBeforeItSends(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		m := newMerchant(t, n)
		m.api.Send(`"before the flow"`)
		m.api.Publish(models.OrderCancelled, `"of another type"`)
		path := m.flow(`"eventTypes":["order.completed"]`)
		m.api.Await(m.api.Send(`"delivered"`), models.StatusSuccess)
		m.receiver.Next()

		page := m.Get(path).Follow("Replay")
		page.Submit("Count the events", "onlyMissing", "").Has("2 events would be sent")
		wantValues(t, page.Submit("Count the events", "startTime", "03/04/2026").Want(http.StatusBadRequest), "startTime", "03/04/2026")
		page.Submit("Count the events", "startTime", "").Want(http.StatusBadRequest)
		counted := page.Submit("Count the events").Has("1 event would be sent")
		m.api.Get("/executions").Has("data.#", "1")

		counted.Submit("Replay 1 event").Want(http.StatusOK)
		m.receiver.Next().Has("data", "before the flow")
	})
}
