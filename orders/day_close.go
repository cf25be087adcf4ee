package orders

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"hookline/dispatcher"
	"hookline/internal/fair"
	"hookline/internal/problem"
	"hookline/models"
)

// ClosedBySchedule is the closedBy of a day that nobody closed by hand.
const ClosedBySchedule = "schedule"

const (
	closeInterval = 3 * time.Second
	// closeGrace lets the orders of a day's last instant commit before they are counted.
	closeGrace = time.Second
	// closeStep is how many days one step closes, each in a transaction of its own.
	closeStep = 20
)

// DayClosed is the data of store.business_day_closed.
type DayClosed struct {
	BusinessDayDate string      `json:"businessDayDate"`
	Timezone        string      `json:"timezone"`
	OpenedAt        models.Time `json:"openedAt"`
	ClosedAt        models.Time `json:"closedAt"`
	ClosedBy        string      `json:"closedBy"`
	Store           struct {
		Code string `json:"code"`
		Name string `json:"name"`
	} `json:"store"`
	Totals models.DayTotals `json:"totals"`
	// BusinessDayID is the same whenever a store's date is described. Status is CLOSED.
	BusinessDayID string `json:"businessDayId"`
	Status        string `json:"status"`
}

// DescribeDay returns what the event of a store's closed day says.
func DescribeDay(store *models.Store, d *models.ClosedDay) DayClosed {
	data := DayClosed{BusinessDayDate: d.Date, Timezone: store.Timezone, OpenedAt: d.OpenedAt, ClosedAt: d.ClosedAt, ClosedBy: d.ClosedBy, Totals: d.Totals}
	data.Store.Code, data.Store.Name = store.Code, store.Name
	data.BusinessDayID, data.Status = uuid.NewSHA1(uuid.NameSpaceOID, []byte(store.ID+"/"+d.Date)).String(), "CLOSED"
	return data
}

// CloseDueDays closes the business days whose time has come, each store's oldest
// first. Any number of nodes may run it at once.
func (o *Orders) CloseDueDays(ctx context.Context) error {
	accountIDs, failures := o.d.DB.Read(ctx).AccountsWithDueStores(o.d.Now().Add(-closeGrace))
	for _, id := range accountIDs {
		var err error
		for more := true; more && err == nil; {
			more, err = o.closeSome(fair.For(ctx, id), id)
		}
		failures = errors.Join(failures, err)
	}
	return failures
}

// startClosing is CloseDueDays in the background, where no account waits for another's stores.
func (o *Orders) startClosing(ctx context.Context) error {
	accountIDs, err := o.d.DB.Read(ctx).AccountsWithDueStores(o.d.Now().Add(-closeGrace))
	for _, id := range accountIDs {
		o.d.StartChore(id, "closing days", func(ctx context.Context) (bool, error) { return o.closeSome(ctx, id) })
	}
	return err
}

func (o *Orders) closeSome(ctx context.Context, accountID string) (more bool, _ error) {
	stores, failures := o.d.DB.Read(ctx).DueStoresIn(models.OfAccount(accountID), o.d.Now().Add(-closeGrace), closeStep)
	for _, store := range stores {
		failures = errors.Join(failures, o.closeNext(ctx, store))
	}
	return len(stores) > 0, failures
}

// closeNext closes a store's next day, unless someone else gets there first.
func (o *Orders) closeNext(ctx context.Context, store *models.Store) error {
	s, next, err := scheduleOf(store)
	if err != nil {
		return err
	}
	_, err = o.close(ctx, store, s, next, store.NextCloseAt, nil)
	if err != nil && problem.As(err) == nil {
		return fmt.Errorf("closing %s of store %s: %w", next, store.ID, err)
	}
	return nil
}

// CloseDay closes a business day by hand. Orders that come after it count
// towards the next day.
func (o *Orders) CloseDay(ctx context.Context, actor models.Actor, code, businessDayDate string) (*models.Store, *models.ClosedDay, error) {
	if err := actor.MayCreate(); err != nil {
		return nil, nil, err
	}
	for {
		store, err := o.Store(ctx, actor, code)
		if err != nil {
			return nil, nil, err
		}
		d, err := parseDate(businessDayDate)
		if err != nil {
			return nil, nil, err
		}
		s, _, err := scheduleOf(store)
		if err != nil {
			return nil, nil, err
		}
		now := o.d.Now()
		if begins := s.end(d.plus(-1)); now < begins {
			return nil, nil, problem.Conflict("day_not_begun", "The business day %s has not begun: it starts at %s in %s. The current one is %s.",
				d, begins.Time().In(s.zone).Format("2006-01-02 15:04"), store.Timezone, s.dateAt(now)).At("businessDayDate")
		}
		if d.String() < store.NextDate && s.end(d) <= store.CreatedAt {
			return nil, nil, problem.Conflict("day_before_store", "The business day %s ended before this store was added. Its first is %s.", d, s.dateAt(store.CreatedAt)).At("businessDayDate")
		}
		if store.NextDate >= d.String() {
			closed, err := o.close(ctx, store, s, d, min(now, s.end(d)), &actor)
			return store, closed, err
		}
		// Earlier days that the schedule has yet to catch up on go first.
		if err := o.closeNext(ctx, store); err != nil {
			return nil, nil, err
		}
	}
}

// DaySoFar counts the orders of the business day that a store closes next.
func (o *Orders) DaySoFar(ctx context.Context, store *models.Store) (models.DayTotals, error) {
	s, next, err := scheduleOf(store)
	if err != nil {
		return models.DayTotals{}, err
	}
	open, err := countDay(o.d.DB.Read(ctx), store, s, next, store.NextCloseAt)
	if err != nil {
		return models.DayTotals{}, err
	}
	return open.Totals, nil
}

// close emits the close of one date. by is nil for the schedule.
func (o *Orders) close(ctx context.Context, store *models.Store, s schedule, d date, at models.Time, by *models.Actor) (*models.ClosedDay, error) {
	// A busy day takes a while to count, so that happens outside the transaction.
	closed, err := countDay(o.d.DB.Read(ctx), store, s, d, at)
	if err != nil {
		return nil, err
	}
	if by != nil {
		closed.ClosedBy = by.Name
	}
	return closed, o.d.Transact(ctx, func(tx *dispatcher.Tx) error {
		if err := emitClosed(tx, closed); err != nil || by == nil {
			return err
		}
		return tx.Audit(*by, store.AccountID, "store.day_closed", store.Code, closed.Date)
	})
}

// countDay sums up a day, which opens where the day before it closed.
func countDay(conn *models.Conn, store *models.Store, s schedule, d date, closedAt models.Time) (*models.ClosedDay, error) {
	previous, err := conn.ClosedDay(store, d.plus(-1).String())
	if err != nil {
		return nil, err
	}
	openedAt := s.end(d.plus(-1))
	if previous != nil {
		openedAt = previous.ClosedAt
	}
	closed := &models.ClosedDay{
		AccountID: store.AccountID, StoreCode: store.Code, Date: d.String(),
		OpenedAt: min(openedAt, closedAt), ClosedAt: closedAt, ClosedBy: ClosedBySchedule,
	}
	closed.Totals, err = conn.DayTotals(store, models.Window{Start: closed.OpenedAt, End: closedAt})
	return closed, err
}

func emitClosed(tx *dispatcher.Tx, closed *models.ClosedDay) error {
	store, err := tx.LockStore(closed.AccountID, closed.StoreCode)
	if err != nil {
		return err
	}
	if earlier, err := tx.ClosedDay(store, closed.Date); err != nil {
		return err
	} else if earlier != nil {
		return problem.Conflict("day_already_closed", "The business day %s is already closed.", closed.Date).At("businessDayDate")
	}
	data, err := models.Marshal(DescribeDay(store, closed))
	if err != nil {
		return err
	}
	// One entity for each store, so that an ordered flow delivers its days in turn.
	event, err := tx.Emit(store.AccountID, dispatcher.Draft{Type: models.BusinessDayClosed, Data: data, StoreCode: store.Code, EntityID: "store:" + store.Code})
	if err != nil {
		return err
	}
	closed.EventID = event.ID
	if err := tx.CreateClosedDay(closed); err != nil || store.NextDate != closed.Date {
		return err
	}
	s, next, err := scheduleOf(store)
	if err != nil {
		return err
	}
	if err := aim(tx.Conn, store, s, next, closed.ClosedAt); err != nil {
		return err
	}
	return tx.UpdateStore(store)
}
