package models

import (
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// ScanLimit is how many rows one page of events or executions looks at when no
// single index serves its filters. An index for each pair of filters would slow
// every publish, so such a page may end early, with a cursor to go on from.
const ScanLimit = 5_000

// historyScan is one page's walk down a table that grows with every event.
type historyScan struct {
	filter
	conn  *Conn
	table string
	// from and before bound the ids. Each side has one bound, since SQLite enters an index by only one.
	from, before string
	// cutAt is set when the walk stops there, short of the list's end.
	cutAt string
	limit int
}

func (c *Conn) scanHistory(table string, s Scope, w Window, page Page) *historyScan {
	h := &historyScan{filter: filter{query: c.gorm.Table(table), scope: s}, conn: c, table: table, before: page.Cursor, limit: page.Limit}
	if w.Start != 0 {
		h.from = w.Start.FloorID()
	}
	if end := w.End.FloorID(); w.End != 0 && (h.before == "" || end < h.before) {
		h.before = end
	}
	return h
}

func (h *historyScan) bounded(query *gorm.DB) *gorm.DB {
	if from := max(h.from, h.cutAt); from != "" {
		query = query.Where("id >= ?", from)
	}
	if h.before != "" {
		query = query.Where("id < ?", h.before)
	}
	return query
}

// narrow adds the criteria, led by the one whose index reaches furthest back in ScanLimit rows.
func (h *historyScan) narrow(criteria ...criterion) error {
	criteria = slices.DeleteFunc(criteria, func(cr criterion) bool { return cr.value == "" })
	served := len(criteria) == 0 || len(criteria) == 1 && h.ordered(criteria[0])
	if !h.driven && !served {
		if err := h.lead(criteria); err != nil {
			return err
		}
	}
	for _, cr := range criteria {
		h.add(cr)
	}
	return nil
}

// ordered reports whether the criterion's index gives the scope's rows by id.
func (h *historyScan) ordered(cr criterion) bool { return !cr.inAccount || !h.scope.all }

func (h *historyScan) lead(criteria []criterion) error {
	var (
		leader *criterion
		reach  string
	)
	for _, cr := range criteria {
		rows, err := h.indexOf(cr)
		if err != nil {
			return err
		}
		last, err := lastInScan(rows)
		switch {
		case err != nil:
			return err
		case last == "" && h.ordered(cr):
			h.add(cr)
			return nil
		case last == "":
			h.drive("id IN (?)", rows.Limit(ScanLimit))
			return nil
		case h.ordered(cr) && (leader == nil || last < reach):
			leader, reach = &cr, last
		}
	}
	if leader != nil {
		h.add(*leader)
		h.cutAt = reach
		return nil
	}
	// What is common over all accounts is soon found in the table's own order.
	last, err := lastInScan(h.ids().Order("id DESC"))
	h.driven, h.cutAt = true, last
	return err
}

func (h *historyScan) ids() *gorm.DB { return h.bounded(h.conn.gorm.Table(h.table).Select("id")) }

// indexOf selects the ids that meet a criterion, in the order of its index.
func (h *historyScan) indexOf(cr criterion) (*gorm.DB, error) {
	rows := h.ids().Where(cr.indexed())
	if !h.ordered(cr) {
		accountIDs, err := scan[string](h.conn.gorm.Table("accounts").Select("id"))
		return rows.Where(h.conn.in("account_id", accountIDs)).Order("account_id, id").Session(&gorm.Session{}), err
	}
	if cr.inAccount {
		rows = h.scope.where(rows, "account_id")
	}
	return rows.Order("id DESC"), nil
}

// lastInScan returns the id at which a scan of the rows would be cut, or "" if they are fewer.
func lastInScan(ids *gorm.DB) (string, error) {
	return value[string](ids.Offset(ScanLimit - 1).Limit(1))
}

func historyPage[T any](h *historyScan, id func(*T) string, unindexed ...clause.Expr) (List[T], error) {
	list, err := sifted(h.bounded(h.done()), Page{Limit: h.limit}, id, unindexed...)
	if list.NextCursor == "" {
		list.NextCursor = h.cutAt
	}
	return list, err
}
