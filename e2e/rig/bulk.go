package rig

import (
	"fmt"
	"net/http"
	"strings"
	"sync"

	"hookline/models"
)

// PublishMany stores n order.completed events in one batch, with data(i) as each one's data.
func (c *Client) PublishMany(n int, data func(i int) string) Answer {
	c.T.Helper()
	events := make([]string, n)
	for i := range events {
		events[i] = fmt.Sprintf(`{"type":%q,"data":%s}`, models.OrderCompleted, data(i))
	}
	return c.Post("/events/batch", `{"events":[`+strings.Join(events, ",")+`]}`).Want(http.StatusAccepted)
}

// AwaitReplay waits until a bulk replay has ended, and returns it.
func (c *Client) AwaitReplay(id string) Answer {
	c.T.Helper()
	return c.Until("/replays/"+id, func(a Answer) bool { return a.Text("status") != string(models.ReplayRunning) })
}

// Together runs fn n times at once, and waits for all.
func Together(n int, fn func(i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { fn(i) })
	}
	group.Wait()
}
