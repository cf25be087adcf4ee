package demo

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tidwall/sjson"

	"hookline/internal/samples"
	"hookline/models"
)

const (
	// pastHours reaches back over a close of every store.
	pastHours = 26
	// pastBudget is about how long playing the past may take. A slow machine skips hours.
	pastBudget  = 3 * time.Second
	livePause   = 3 * time.Second
	cancelPause = 12 * time.Second
	cancelEvery = 7
)

// playPast sells through the past hours, so that charts and closed days have something to show.
func (m *Demo) playPast(ctx context.Context) error {
	began := time.Now()
	for hour := 0; hour < pastHours; {
		if err := m.playHour(ctx, 2+hour*hour%3); err != nil {
			return err
		}
		skipTo := min(max(hour+1, int(pastHours*time.Since(began)/pastBudget)), hour+5, pastHours)
		m.d.Clock.Advance(time.Duration(skipTo-hour) * time.Hour)
		hour = skipTo
		if err := m.orders.CloseDueDays(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (m *Demo) playHour(ctx context.Context, sales int) error {
	numbers := make([]int, sales)
	for i := range numbers {
		numbers[i] = int(m.sold.Add(1))
		if err := m.sell(ctx, numbers[i]); err != nil {
			return err
		}
	}
	err := m.settle(ctx)
	for _, n := range numbers {
		if n%cancelEvery == 0 {
			err = errors.Join(err, m.cancel(ctx, n), m.settle(ctx))
		}
	}
	return err
}

// settle waits until no delivery is due or under way.
func (m *Demo) settle(ctx context.Context) error {
	for _, status := range []models.Status{models.StatusWaiting, models.StatusRunning} {
		for {
			changed := m.d.Changed()
			list, err := m.d.DB.Read(ctx).Executions(models.AllAccounts(), models.ExecutionFilter{Status: status}, models.Page{Limit: 1})
			if err != nil {
				return err
			}
			if len(list.Rows) == 0 {
				break
			}
			select {
			case <-changed:
			case <-ctx.Done():
			}
		}
	}
	return nil
}

func (m *Demo) keepSelling(ctx context.Context) {
	for ctx.Err() == nil {
		n := int(m.sold.Add(1))
		m.later(ctx, 0, func() error { return m.sell(ctx, n) })
		if n%cancelEvery == 0 {
			m.later(ctx, cancelPause, func() error { return m.cancel(ctx, n) })
		}
		select {
		case <-time.After(livePause):
		case <-ctx.Done():
		}
	}
}

func orderID(n int) string { return fmt.Sprintf("CK-%d", 1000+n) }

// customerEmail gives every third order to a newcomer, and the rest to two regulars.
func customerEmail(n int) string {
	if n%3 == 0 {
		return fmt.Sprintf("guest%d@example.com", n/3)
	}
	return fmt.Sprintf("regular%d@example.com", n%3)
}

func (m *Demo) sell(ctx context.Context, n int) (err error) {
	store, now := stores[n%len(stores)], m.d.Now()
	data := string(samples.Snapshot(orderID(n), store.code, n))
	for path, value := range map[string]string{
		"store.name": store.name, "createdAt": now.String(), "businessDayDate": now.Time().Format(time.DateOnly), "client.email": customerEmail(n),
	} {
		if data, err = sjson.Set(data, path, value); err != nil {
			return err
		}
	}
	return m.api.post(ctx, "/events", `{"type":"order.completed","data":`+data+`}`, http.StatusAccepted)
}

func (m *Demo) cancel(ctx context.Context, n int) error {
	return m.api.post(ctx, "/orders/"+orderID(n)+"/cancel", `{"reason":"The customer changed their mind","cancelledBy":"shift manager"}`, http.StatusAccepted)
}
