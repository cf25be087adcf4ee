package dispatcher

import (
	"context"
	"errors"
	"maps"
	"slices"

	"hookline/internal/fair"
	"hookline/models"
)

const (
	// A group is events that go through the flows together, so that a slice needs few gates.
	// It has at least groupEvents, if there are so many and they fit groupBytes.
	groupEvents = 16
	groupBytes  = 1 << 20
)

// errOvertaken says that another node is at work on the same fan-outs.
var errOvertaken = errors.New("the fan-outs have moved on")

// slice is the executions that a group of events has on a range of flows.
type slice struct {
	items []item
	// The range begins after one flow and ends with another, or else with the last.
	after, through string
	overtaken      bool
}

// writeGroup writes all the executions of the first few of an account's fan-outs.
func (f *fanouts) writeGroup(ctx context.Context, next []models.Fanout) error {
	group, err := f.group(ctx, next)
	if err != nil {
		return err
	}
	for _, p := range sliceUp(group, next[0].AfterFlowID) {
		p.account = next[0].AccountID
		if err := f.d.committer.call(ctx, p); err != nil {
			return err
		}
		if p.slice.overtaken {
			return errOvertaken
		}
	}
	return nil
}

// group returns the first events that have come equally far, with their matches.
func (f *fanouts) group(ctx context.Context, next []models.Fanout) (group []item, _ error) {
	bytes := 0
	for i, row := range next {
		if bytes += row.Size; i > 0 && (bytes > groupBytes || row.AfterFlowID != next[0].AfterFlowID) {
			next = next[:i]
			break
		}
	}
	executions := 0
	for rows := range slices.Chunk(next, groupEvents) {
		items, err := f.items(ctx, rows)
		if err != nil {
			return nil, err
		}
		for _, it := range items {
			executions += len(it.matches)
		}
		if group = append(group, items...); executions >= fair.ShareRows {
			break
		}
	}
	return group, nil
}

// items matches the events that no publisher has matched, against today's flows.
func (f *fanouts) items(ctx context.Context, rows []models.Fanout) ([]item, error) {
	items, unmatched := make([]item, len(rows)), map[string]*item{}
	for i, row := range rows {
		offered, _ := f.matched.Load(row.EventID)
		var ok bool
		if items[i], ok = offered.(item); !ok {
			items[i].event, unmatched[row.EventID] = &models.Event{ID: row.EventID}, &items[i]
		}
	}
	if len(unmatched) == 0 {
		return items, nil
	}
	conn := f.d.DB.Read(ctx)
	a, err := f.d.readAccount(conn, rows[0].AccountID)
	if err != nil {
		return nil, err
	}
	events, err := conn.EventsByID(slices.Collect(maps.Keys(unmatched)))
	if err != nil {
		return nil, err
	}
	m := f.d.matching(a)
	defer m.cpu.Leave()
	for _, e := range events {
		it := unmatched[e.ID]
		it.event = e
		if it.matches, err = m.matches(ctx, e); err != nil {
			return nil, err
		}
	}
	return items, nil
}

// sliceUp cuts a group's executions on the flows after one into parts of about an account's share.
func sliceUp(group []item, after string) (parts []*part) {
	rowsOf, left := map[string]int{}, make([][]match, len(group))
	for i, it := range group {
		left[i] = it.matches[upTo(it.matches, after):]
		for _, m := range left[i] {
			rowsOf[m.flowID] += m.rows()
		}
	}
	cut := func(through string, rows int) {
		s := &slice{items: make([]item, len(group)), after: after, through: through}
		for i, it := range group {
			n := len(left[i])
			if through != "" {
				n = upTo(left[i], through)
			}
			s.items[i], left[i] = item{event: it.event, matches: left[i][:n]}, left[i][n:]
		}
		parts, after = append(parts, &part{rows: max(rows, 1), slice: s}), through
	}
	rows, last := 0, ""
	for _, flowID := range slices.Sorted(maps.Keys(rowsOf)) {
		// Each flow's gate is a row too.
		if rows > 0 && rows+rowsOf[flowID]+1 > fair.ShareRows {
			cut(last, rows)
			rows = 0
		}
		rows, last = rows+rowsOf[flowID]+1, flowID
	}
	cut("", rows)
	return parts
}

// upTo counts the matches up to and with a flow.
func upTo(matches []match, flowID string) int {
	if n := slices.IndexFunc(matches, func(m match) bool { return m.flowID > flowID }); n >= 0 {
		return n
	}
	return len(matches)
}

// writeSlice makes a slice's executions, unless another node has.
func (tx *Tx) writeSlice(accountID string, s *slice) error {
	advanced, err := tx.AdvanceFanouts(accountID, pluck(s.items, func(it item) string { return it.event.ID }), s.after, s.through)
	if s.overtaken = !advanced; err != nil || s.overtaken {
		return err
	}
	a, err := tx.account(accountID)
	if err != nil {
		return err
	}
	for _, it := range s.items {
		tx.createAll(a, it)
	}
	for _, flowID := range appendFlows(nil, s.items) {
		if g := tx.gates[flowID]; g != nil {
			g.fresh = nil // they start within the account's share, as a backlog does
		}
	}
	return nil
}
