package ops

import (
	"slices"
	"testing"
	"time"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/models"
)

// Flow A and type b.b are each too common for one scan, and meet in only a few rows.
func crowdedHistory() (rows []*models.Execution) {
	const size, gap = 2*models.ScanLimit + 200, models.ScanLimit / 2
	start := models.At(time.Now().Add(-time.Hour))
	for n := range size {
		at := start + models.Time(n)
		e := &models.Execution{ID: at.NewID(), AccountID: "shop", FlowID: "A", EventType: "a.a", Status: models.StatusSuccess, CreatedAt: at}
		switch {
		case n%gap == 1:
			e.EventType = "b.b"
		case n%gap == 2:
			e.EventType, e.StoreCode, e.Status = "rare.type", "rare", models.StatusDeadLetter
		case n%gap == 3:
			e.AccountID, e.FlowID, e.EventType = "other", "C", "rare.type"
		case n%2 == 0:
			e.FlowID, e.EventType = "B", "b.b"
		}
		rows = append(rows, e)
	}
	return rows
}

func TestCombinedFiltersFindEveryRowOfALargeHistory(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		db, err := models.Open(t.Context(), storage.DataDir, storage.DatabaseURL)
		rig.Must(t, err)
		defer db.Close()
		rows := crowdedHistory()
		rig.Must(t, db.Write(t.Context(), func(conn *models.Conn) error { return conn.InsertExecutions(rows) }))
		inspect(t, storage).exec("INSERT INTO accounts (id, name, version, created_at) VALUES ('shop', 'Shop', '', 0), ('other', 'Other', '', 0)")
		slices.Reverse(rows)

		shop, all := models.OfAccount("shop"), models.AllAccounts()
		window := models.Window{Start: rows[len(rows)-5].CreatedAt, End: rows[300].CreatedAt}
		for _, c := range []struct {
			name   string
			scope  models.Scope
			filter models.ExecutionFilter
			// pages is 2 where the scan is cut, and 1 where a rare value leads it.
			pages, rows int
		}{
			{"two common values", shop, models.ExecutionFilter{FlowID: "A", EventType: "b.b"}, 2, 5},
			{"two common values, for staff", all, models.ExecutionFilter{FlowID: "A", EventType: "b.b", Status: models.StatusSuccess}, 2, 5},
			{"in a window", shop, models.ExecutionFilter{FlowID: "A", EventType: "b.b", Window: window}, 1, 3},
			{"a rare type", shop, models.ExecutionFilter{FlowID: "A", EventType: "rare.type"}, 1, 5},
			{"an unknown type", shop, models.ExecutionFilter{FlowID: "A", EventType: "never.sent"}, 1, 0},
			{"a status and a store", shop, models.ExecutionFilter{Status: models.StatusDeadLetter, StoreCode: "rare"}, 1, 5},
			{"a rare type, for staff", all, models.ExecutionFilter{EventType: "rare.type"}, 1, 10},
			{"another account's flow", shop, models.ExecutionFilter{FlowID: "C", EventType: "rare.type"}, 1, 0},
		} {
			var want, got []string
			for _, e := range rows {
				if matches(e, c.scope, c.filter) {
					want = append(want, e.ID)
				}
			}
			pages := 0
			for cursor := ""; pages == 0 || cursor != ""; pages++ {
				list, err := db.Read(t.Context()).Executions(c.scope, c.filter, models.Page{Cursor: cursor})
				rig.Must(t, err)
				for _, e := range list.Rows {
					got = append(got, e.ID)
				}
				cursor = list.NextCursor
			}
			if !slices.Equal(got, want) || len(got) != c.rows || pages != c.pages {
				t.Errorf("%s: %d pages gave %v; want %d pages and %d rows: %v", c.name, pages, got, c.pages, c.rows, want)
			}
		}

		common, err := db.Read(t.Context()).Executions(all, models.ExecutionFilter{EventType: "b.b"}, models.Page{})
		if err != nil || len(common.Rows) != models.DefaultLimit || common.NextCursor != common.Rows[models.DefaultLimit-1].ID {
			t.Errorf("a common type gave staff %d rows and the cursor %q (%v)", len(common.Rows), common.NextCursor, err)
		}
	})
}

func matches(e *models.Execution, s models.Scope, f models.ExecutionFilter) bool {
	is := func(wanted, value string) bool { return wanted == "" || wanted == value }
	return is(s.AccountID(), e.AccountID) && is(f.FlowID, e.FlowID) && is(f.EventType, e.EventType) && is(f.StoreCode, e.StoreCode) &&
		is(string(f.Status), string(e.Status)) && e.CreatedAt >= f.Start && (f.End == 0 || e.CreatedAt < f.End)
}
