package ops

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/internal/signing"
	"hookline/models"
)

// dropSecrets types an answer to hookline drop-secrets, which must then end as wanted and say the phrases.
func dropSecrets(t *testing.T, storage cli.Storage, typed string, succeeds bool, phrases ...string) {
	t.Helper()
	command := rig.Command(t, storage, "drop-secrets")
	command.Stdin = strings.NewReader(typed)
	out, err := command.CombinedOutput()
	if (err == nil) != succeeds {
		t.Fatalf("drop-secrets ended with %v: %s", err, out)
	}
	says(t, strings.Join(strings.Fields(string(out)), " "), phrases...)
}

func TestLostKeyCostsOnlyTheSecrets(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		n := rig.Start(t, storage)
		s := writeSample(t, n)
		other, plain := n.Account("Other"), rig.NewReceiver(t)
		other.Flow(plain.URL, `"signature":"none"`)
		signed := other.Flow(plain.URL, `"signature":"fire"`)
		deleted := other.Flow(plain.URL, `"signature":"fire"`)
		other.Do(http.MethodDelete, "/flows/"+deleted, "").Want(http.StatusNoContent)
		lost := withKey(storage, "")
		dropSecrets(t, lost, "drop\n", false, "running on")
		rig.Must(t, n.Stop())

		refused(t, lost, serve(), "hookline drop-secrets")
		refused(t, withKey(storage, otherKey), serve(), "hookline drop-secrets")
		dropSecrets(t, storage, "drop\n", false, "the key is not lost")
		dropSecrets(t, withKey(storage, "short"), "drop\n", false, "32 characters")
		for _, typed := range []string{"", "y\n"} {
			dropSecrets(t, lost, typed, false, "Secrets to delete: 2", "Flows to disable: 2", "nothing was dropped")
		}
		if _, err := os.Stat(keyFile(lost)); err == nil || n.Rows("secrets") != 2 {
			t.Fatal("a refused command changed something")
		}
		dropSecrets(t, lost, "drop\r\n", true, keyFile(lost))
		dropSecrets(t, lost, "drop\n", false, "the key is not lost")
		refused(t, storage, serve(), "is wrong")
		// A rekey opens all that is encrypted, so it fails if any of that has been missed.
		rig.Run(t, lost, "rekey")

		n = rig.Start(t, lost)
		shop := &rig.Client{T: t, URL: n.URL.String(), Key: string(s.APIKey)}
		other = other.Via(shop.URL)
		other.Publish("order.completed", `{}`)
		plain.Next()
		other.Get("/flows/"+signed).Has("disabledReason", "secrets_lost")
		shop.Get("/executions/"+s.Delivered.ID).Has("status", "success")
		shop.Get("/dead-letters").Has("data.#", "1")
		shop.Get("/secrets").Has("data", "[]")
		merchant := rig.NewVisitor(t, shop.URL).SignIn(email, password)
		merchant.Get("/").Has("secret key was lost", "save receiver and token again", "Under Signing")
		n.SignIn(models.RoleAdmin, "").Get("/audit").Has("Dropped the secrets of a lost key", "secrets deleted: 2", "Deleted a secret", "Test flow: the secret key was lost")

		flow, receiver := shop.Get("/flows").Text("data.0.id"), rig.NewReceiver(t)
		shop.Do(http.MethodPut, "/secrets/"+receiverSecret, `{"value":`+rig.Quote(receiver.URL)+`}`).Want(http.StatusCreated)
		says(t, shop.Do(http.MethodPatch, "/flows/"+flow, `{"enabled":true}`).Want(http.StatusConflict).Has("error.code", "secret_missing").Body, "again: token.")
		shop.Do(http.MethodPut, "/secrets/token", `{"value":"again"}`).Want(http.StatusCreated)
		shop.Post("/flows/"+flow+"/rotate-secret", `{"signingSecret":"`+signingSecret+`"}`).Want(http.StatusOK).Has("overlapEndsAt", "null")
		n.Clock.Advance(2 * retryDelay)
		shop.Patch(flow, `{"enabled":true}`).Want(http.StatusOK)
		got := receiver.Next()
		if _, err := signing.Verify("fire", signingSecret, got.Header, []byte(got.Body), n.Clock.Now()); err != nil || got.Body != s.Retrying.Body {
			t.Errorf("the backlog came as %s (%v), want %s", got.Body, err, s.Retrying.Body)
		}
	})
}

func TestKeyInTheDataDirectoryIsNotTakenForLost(t *testing.T) {
	t.Parallel()
	storage := withKey(rig.SQLite(t), "")
	rig.Must(t, rig.Start(t, storage).Stop())
	dropSecrets(t, withKey(storage, otherKey), "drop\n", false, "the one in "+keyFile(storage)+" opens")
	retired := keyFile(storage) + ".until-monday"
	rig.Must(t, os.Rename(keyFile(storage), retired))
	dropSecrets(t, storage, "drop\n", false, "the one in "+retired+" opens")

	rig.Must(t, os.Remove(retired))
	rig.Must(t, os.WriteFile(keyFile(storage), nil, 0o600))
	refused(t, storage, serve(), "restore the file", "hookline drop-secrets")
	dropSecrets(t, storage, "drop\n", false, "move it away")
}

func TestRequestIsNotSentWithoutALostResult(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		n := rig.Start(t, storage)
		shop := n.Account("Shop")
		receiver := rig.NewReceiver(t).Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) { _, _ = fmt.Fprint(w, `["a-token"]`) })
		bodies := []string{
			`"{{steps.login.body}}"`, `"{{steps.login.body | default: 1}}"`, `"{{trigger.data.none | default: steps.login.body}}"`,
			`{"$each":"{{steps.login.body}}","$item":"{{item}}"}`,
		}
		var executions []string
		for i, body := range bodies {
			eventType := fmt.Sprintf("order.kind%d", i)
			shop.Post("/flows", fmt.Sprintf(`{"name":"Steps","eventTypes":[%q],"steps":[{"id":"login","type":"http","url":%[2]q,"sensitive":true},
				{"type":"delay","seconds":3600}, {"type":"http","url":%[2]q,"body":{"token":%[3]s}}]}`, eventType, receiver.URL, body)).Want(http.StatusCreated)
			id := shop.Publish(eventType, `{}`).Text("executionIds.0")
			shop.Until("/executions/"+id, func(a rig.Answer) bool { return a.Text("steps.1.status") == "waiting" })
			executions = append(executions, id)
		}
		rig.Must(t, n.Stop())
		dropSecrets(t, withKey(storage, otherKey), "drop", true, "steps to delete: 4", "Flows to disable: 0", "HOOKLINE_SECRET_KEY")

		n = rig.Start(t, withKey(storage, otherKey))
		shop = shop.Via(n.URL.String())
		n.Clock.Advance(2 * time.Hour)
		for _, id := range executions {
			says(t, shop.Await(id, models.StatusFailed).Body, "the step login went with the lost secret key")
		}
		if sent := len(receiver.All()); sent != len(bodies) {
			t.Errorf("%d requests were sent, want only the %d sign-ins", sent, len(bodies))
		}
		shop.Post("/executions/"+executions[0]+"/replay", "").Want(http.StatusAccepted)
		receiver.Await(len(bodies) + 1)
	})
}
