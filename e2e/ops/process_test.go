package ops

import (
	"net/http"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

func TestNodesStartTogetherOnAnEmptyPostgreSQL(t *testing.T) {
	t.Parallel()
	// With no key given, they also race to generate one.
	storage, nodes := withKey(rig.Postgres(t), ""), make([]*rig.Process, 3)
	rig.Together(len(nodes), func(i int) { nodes[i] = rig.Serve(t, storage) })
	if t.Failed() {
		return
	}
	shop, receiver := nodes[0].Account("Shop"), rig.NewReceiver(t)
	shop.Flow(receiver.URL, `"signature":"fire"`)
	for _, node := range nodes {
		shop.Await(shop.Via(node.URL).Send(`{}`), models.StatusSuccess)
	}
	if got := len(receiver.All()); got != len(nodes) {
		t.Errorf("%d events gave %d requests", len(nodes), got)
	}
}

func TestSecondServerOnOneSQLiteFileIsRefused(t *testing.T) {
	t.Parallel()
	first := rig.Start(t, rig.SQLite(t))
	shop, receiver := first.Account("Shop"), rig.NewReceiver(t)
	answer := receiver.Hang()
	shop.Flow(receiver.URL)
	id := shop.Send(`{}`)
	receiver.Next()

	refused(t, first.Storage, serve(), "already running on "+first.Storage.DataDir, "PostgreSQL")
	close(answer)
	shop.Await(id, models.StatusSuccess)
	if got := len(receiver.All()); got != 1 {
		t.Errorf("the request in flight was sent %d times", got)
	}
}

func TestRequestCutOffByASignalIsMadeAgainWithRetriesOff(t *testing.T) {
	t.Parallel()
	for signal, exitCode := range map[os.Signal]int{syscall.SIGTERM: 0, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
				server, receiver := rig.Serve(t, storage, "--stop-timeout=100ms"), rig.NewReceiver(t)
				shop := server.Account("Shop")
				shop.Flow(receiver.URL, `"retryOnFailure":false`)
				receiver.Hang()
				id := shop.Send(`{"z":1,"a":2}`)
				first := receiver.Next()
				if got := server.Signal(signal); got != exitCode {
					t.Errorf("the exit code is %d, want %d", got, exitCode)
				}

				receiver.AnswerStatus(http.StatusOK)
				shop.Via(rig.Serve(t, storage).URL).Await(id, models.StatusSuccess).Has("attemptCount", "1")
				if again := receiver.Next().Has("event.id", id); again.Body != first.Body {
					t.Errorf("the body was %s, and then %s", first.Body, again.Body)
				}
			})
		})
	}
}

func TestCleanStopWaitsForAnAnswerAndRecordsIt(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		server, receiver := rig.Serve(t, storage, "--stop-timeout=50s"), rig.NewReceiver(t)
		shop, answer := server.Account("Shop"), receiver.Hang()
		shop.Flow(receiver.URL)
		id := shop.Send(`{}`)
		receiver.Next()
		go func() {
			defer close(answer)
			server.AwaitOutput(regexp.MustCompile(`"stopping"`))
		}()
		if code := server.Signal(syscall.SIGTERM); code != 0 || strings.Contains(server.Output.String(), `"ERROR"`) {
			t.Errorf("the stop was not clean, with exit code %d", code)
		}
		if got := inspect(t, storage).column("SELECT status FROM executions WHERE id = $1", id); got[0] != string(models.StatusSuccess) {
			t.Errorf("after the stop the execution is %s", got)
		}
	})
}
