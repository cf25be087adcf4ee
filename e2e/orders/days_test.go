package orders

import (
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"hookline/e2e/rig"
)

// moveTo sets the clock.
func moveTo(t *testing.T, n *rig.Node, instant string) {
	t.Helper()
	at, err := time.Parse(time.RFC3339, instant)
	rig.Must(t, err)
	n.Clock.Set(at)
}

func closeDue(t *testing.T, n *rig.Node) {
	t.Helper()
	n.Until("the due days to close", func() bool {
		rig.Must(t, n.App.Orders.CloseDueDays(t.Context()))
		due, err := n.Read().DueStores(n.Dispatcher.Now(), 1)
		return err == nil && len(due) == 0
	})
}

func putStore(shop *rig.Client, code, zone, closesAt string) rig.Answer {
	return shop.Do(http.MethodPut, "/stores/"+code, fmt.Sprintf(`{"name":"Store","timezone":%q,"closesAt":%q}`, zone, closesAt))
}

func closeDay(shop *rig.Client, date string) rig.Answer {
	return shop.Post("/stores/centro/close-day", `{"businessDayDate":"`+date+`"}`)
}

// wantDays checks a field of each of a store's closes, in the order they were emitted.
func wantDays(t *testing.T, shop *rig.Client, code, field string, want ...string) {
	t.Helper()
	got := texts(shop.Get("/events?type=store.business_day_closed&storeCode=" + code).Get("data.#.data." + field))
	if slices.Reverse(got); !slices.Equal(got, want) {
		t.Errorf("the closes of %s have %s %v, want %v", code, field, got, want)
	}
}

func TestEachDateClosesOnceOverBothClockChanges(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		for _, c := range []struct {
			code, zone, closesAt, start string
			dates, closes               []string
		}{
			{"dublin-skipped", "Europe/Dublin", "01:30", "2037-03-27T12:00:00Z", []string{"2037-03-27", "2037-03-28", "2037-03-29"},
				[]string{"2037-03-28T01:30:00.000Z", "2037-03-29T01:00:00.000Z", "2037-03-30T00:30:00.000Z"}},
			{"santiago-twice", "America/Santiago", "23:30", "2037-04-03T12:00:00Z", []string{"2037-04-03", "2037-04-04", "2037-04-05"},
				[]string{"2037-04-04T02:30:00.000Z", "2037-04-05T02:30:00.000Z", "2037-04-06T03:30:00.000Z"}},
			{"santiago-skipped", "America/Santiago", "00:30", "2037-09-04T12:00:00Z", []string{"2037-09-04", "2037-09-05", "2037-09-06"},
				[]string{"2037-09-05T04:30:00.000Z", "2037-09-06T04:00:00.000Z", "2037-09-07T03:30:00.000Z"}},
			{"dublin-twice", "Europe/Dublin", "01:30", "2037-10-23T12:00:00Z", []string{"2037-10-23", "2037-10-24", "2037-10-25"},
				[]string{"2037-10-24T00:30:00.000Z", "2037-10-25T00:30:00.000Z", "2037-10-26T01:30:00.000Z"}},
		} {
			moveTo(t, n, c.start)
			putStore(shop, c.code, c.zone, c.closesAt).Want(http.StatusCreated)
			for i, at := range c.closes {
				moveTo(t, n, at)
				// Before the close, just after it, and just after the same time an hour later.
				for step, move := range []time.Duration{-10 * time.Minute, 11 * time.Minute, time.Hour} {
					n.Clock.Advance(move)
					closeDue(t, n)
					wantDays(t, shop, c.code, "businessDayDate", c.dates[:i+min(step, 1)]...)
				}
			}
			wantDays(t, shop, c.code, "closedAt", c.closes...)
			shop.Do(http.MethodDelete, "/stores/"+c.code, "").Want(http.StatusNoContent)
		}
	})
}

func TestScheduleClosesTheDaysMissedInThreeDaysOfDowntime(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		moveTo(t, n, "2037-06-10T15:00:00Z")
		p := newPartner(n.Account("Shop"))
		putStore(p.shop, "centro", "America/Sao_Paulo", "4:00").Want(http.StatusCreated).Has("closesAt", "04:00", "nextCloseAt", "2037-06-11T07:00:00.000Z")
		p.sell("A-1")
		applied(p.sell("A-1").fiscal("authorized"))
		p.publish("order.invoiced", "A-2")
		p.sell("A-2").cancel()

		rig.Must(t, n.Stop())
		n.Clock.Advance(72 * time.Hour)
		n.Restart()
		wantReleased(t, p.shop.AwaitCount("/events?type=store.business_day_closed", 3).Text("data.2.data"),
			`{"businessDayDate":"2037-06-10","timezone":"America/Sao_Paulo","openedAt":"2037-06-10T07:00:00.000Z","closedAt":"2037-06-11T07:00:00.000Z",`+
				`"closedBy":"schedule","store":{"code":"centro","name":"Store"},"totals":{"completed":2,"cancelled":1,"invoiced":1,"reversed":0}}`)
		wantDays(t, p.shop, "centro", "businessDayDate", "2037-06-10", "2037-06-11", "2037-06-12")
		wantDays(t, p.shop, "centro", "totals.completed", "2", "0", "0")
	})
}

func TestTwoNodesAndPeopleCloseEachDateOnce(t *testing.T) {
	t.Parallel()
	first := rig.Start(t, rig.Postgres(t))
	nodes, shop := []*rig.Node{first, first.Peer()}, first.Account("Shop")
	moveTo(t, first, "2037-06-10T15:00:00Z")
	putStore(shop, "centro", "UTC", "23:00").Want(http.StatusCreated)
	first.Clock.Advance(72 * time.Hour)

	var schedules sync.WaitGroup
	for i := range 6 {
		schedules.Go(func() {
			if err := nodes[i%2].App.Orders.CloseDueDays(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	answers := together(10, func(i int) rig.Answer { return closeDay(shop.Via(nodes[i%2].URL.String()), "2037-06-13") })
	schedules.Wait()
	wantOneWinner(t, answers, "day_already_closed")
	wantDays(t, shop, "centro", "businessDayDate", "2037-06-10", "2037-06-11", "2037-06-12", "2037-06-13")
}

func TestDayClosedByHandStaysClosedAndLaterOrdersCountForTheNext(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		moveTo(t, n, "2037-06-10T15:00:00Z")
		p := newPartner(n.Account("Shop"))
		closeDay(p.shop, "2037-06-10").Want(http.StatusNotFound)
		putStore(p.shop, "centro", "UTC", "04:00").Want(http.StatusCreated)
		p.sell("A-1")
		n.Clock.Advance(time.Minute)
		closeDay(p.shop, "03/04/2026").Want(http.StatusBadRequest).Has("error.field", "businessDayDate")
		closeDay(p.shop, "2037-06-10").Want(http.StatusAccepted).Has("totals.completed", "1")
		refused(closeDay(p.shop, "2037-06-10"), http.StatusConflict, "day_already_closed")
		refused(closeDay(p.shop, "2037-06-11"), http.StatusConflict, "day_not_begun")
		p.sell("A-2")
		p.sell("A-3")

		p.shop.Do(http.MethodDelete, "/stores/centro", "").Want(http.StatusNoContent)
		putStore(p.shop, "centro", "UTC", "04:00").Want(http.StatusCreated).Has("nextBusinessDayDate", "2037-06-11")
		moveTo(t, n, "2037-06-12T05:00:00Z")
		closeDue(t, n)
		wantDays(t, p.shop, "centro", "businessDayDate", "2037-06-10", "2037-06-11")
		wantDays(t, p.shop, "centro", "totals.completed", "1", "2")
	})
}

func TestNewClosingTimeSkipsNoDateAndRepeatsNone(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		moveTo(t, n, "2037-06-10T15:00:00Z")
		putStore(shop, "centro", "UTC", "23:00").Want(http.StatusCreated)
		putStore(shop, "centro", "UTC", "14:00").Want(http.StatusOK).Has("nextBusinessDayDate", "2037-06-11")
		putStore(shop, "centro", "UTC", "23:00").Has("nextBusinessDayDate", "2037-06-10")

		moveTo(t, n, "2037-06-10T20:00:00Z")
		putStore(shop, "centro", "UTC", "18:00").Has("nextBusinessDayDate", "2037-06-10")
		n.Clock.Advance(time.Minute)
		closeDue(t, n)
		putStore(shop, "centro", "UTC", "23:00").Has("nextCloseAt", "2037-06-11T23:00:00.000Z")
		wantDays(t, shop, "centro", "businessDayDate", "2037-06-10")
	})
}

func TestStoreSettingsAreCheckedAndCanBeWrittenBack(t *testing.T) {
	rig.Each(t, func(_ *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		for _, c := range [][4]string{
			{"a", "Mars/Olympus", "04:00", "timezone"}, {"a", "", "04:00", "timezone"}, {"a", "Local", "04:00", "timezone"},
			{"a", "UTC", "25:00", "closesAt"}, {"a", "UTC", "4 pm", "closesAt"}, {"a%00", "UTC", "04:00", "code"},
		} {
			putStore(shop, c[0], c[1], c[2]).Want(http.StatusBadRequest).Has("error.field", c[3])
		}
		const path, settings = "/stores/S%C3%A3o%2F1", `{"name":"S","timezone":"UTC","closesAt":"00:00","vendor":"acme","fiscalConfig":`
		shop.Do(http.MethodPut, path, settings+`[]}`).Want(http.StatusBadRequest).Has("error.field", "fiscalConfig")
		created := shop.Do(http.MethodPut, path, settings+`{"rate":0.10}}`).Want(http.StatusCreated)
		shop.Do(http.MethodPut, path, created.Body).Want(http.StatusOK)
		shop.Get("/stores").Has("data.#.code", `["São/1"]`, "data.0.fiscalConfig", `{"rate":0.10}`, "data.0.closesAt", "00:00")
		shop.Get("/events/"+shop.Publish("order.completed", `{"store":{"code":"São/1"}}`).Text("id")).Has("vendor", "acme")
		n.Account("Other").Do(http.MethodGet, path, "").Want(http.StatusNotFound)
	})
}
