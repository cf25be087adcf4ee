package dispatcher

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"time"

	"hookline/internal/fair"
	"hookline/models"
)

const (
	shortageInterval = time.Second
	// A flow is held back from when it has waited at steadyLooks looks in a row, until it
	// has not at as many. So a busy moment is no shortage, and one freed slot ends none.
	steadyLooks = 2
	// shortageLogInterval is the least time between two warnings of one cause.
	shortageLogInterval = time.Minute
)

var shortageMessages = map[models.HoldCause]struct{ lasts, ended string }{
	models.HeldByNode:    {"this node is out of slots", "this node has slots again"},
	models.HeldByHost:    {"a receiver that is not answering is out of slots", "no receiver is out of slots any more"},
	models.HeldByAccount: {"an account is out of slots", "no account is out of slots any more"},
}

// Witnesses says whose word on held flows counts.
func (d *Dispatcher) Witnesses() models.Witnesses {
	return models.Witnesses{Self: d.node, MaxAge: DeadAfter}
}

// watchShortages tells the log, the metrics and the other nodes which flows this node
// keeps waiting, until it stops sending.
func (d *Dispatcher) watchShortages() {
	ticker := time.NewTicker(shortageInterval)
	defer ticker.Stop()
	seen, log := sightings{}, shortageLog{}
	board := shortageBoard{db: d.DB, node: d.node, stored: heldFlows{}}
	for {
		select {
		case <-d.sendCtx.Done():
			return
		case <-ticker.C:
		}
		if d.capacity.stopping() {
			return
		}
		held := seen.look(d.waitingFlows())
		for _, cause := range models.HoldCauses() {
			sum := held.sum(cause)
			d.metrics.held.WithLabelValues(string(cause)).Set(float64(sum.Flows))
			log.note(d.Logger, sum, d.Clock.Now())
		}
		// The next look tries again, and the watch of the nodes reports a database that is away.
		if err := board.update(d.sendCtx, held); err != nil && d.sendCtx.Err() == nil && !models.Unavailable(err) {
			d.Logger.Error("storing which flows are held back failed", "error", err)
		}
	}
}

// heldFlows is by flow id.
type heldFlows map[string]models.HeldFlow

func (d *Dispatcher) waitingFlows() heldFlows {
	waiting := heldFlows{}
	for _, s := range d.capacity.shortages() {
		h := models.HeldFlow{FlowID: s.Flow, Node: d.node, AccountID: s.Account, Cause: models.HeldByAccount}
		switch s.Cause {
		case fair.Crowded:
			h.Cause = models.HeldByNode
		case fair.Silent:
			h.Cause, h.Host = models.HeldByHost, d.openHost(s)
		}
		waiting[s.Flow] = h
	}
	return waiting
}

// openHost returns the host if the flow's settings show it. One that comes from a secret is as secret.
func (d *Dispatcher) openHost(s shortage) string {
	if a := d.accounts.last(s.Account); a != nil && a.flowByID[s.Flow] != nil {
		for _, r := range a.flowByID[s.Flow].Config.Requests() {
			if strings.Contains(strings.ToLower(r.URL), s.Host) {
				return s.Host
			}
		}
	}
	return ""
}

// sum counts those of one cause, and names the host that has most of them.
func (held heldFlows) sum(cause models.HoldCause) models.Shortage {
	sum, accounts, hosts := models.Shortage{Cause: cause}, map[string]bool{}, map[string]int{}
	for _, h := range held {
		if h.Cause != cause {
			continue
		}
		sum.Node, accounts[h.AccountID] = h.Node, true
		sum.Flows++
		if hosts[h.Host]++; hosts[h.Host] > hosts[sum.Host] {
			sum.Host = h.Host
		}
	}
	sum.Accounts = len(accounts)
	return sum
}

// sightings has the flows that have waited of late, by id.
type sightings map[string]*sighting

type sighting struct {
	flow         models.HeldFlow
	seen, missed int
}

// look takes the flows that wait now, and returns those that count as held back.
func (s sightings) look(waiting heldFlows) heldFlows {
	for id := range waiting {
		if s[id] == nil {
			s[id] = &sighting{}
		}
	}
	held := heldFlows{}
	for id, f := range s {
		if flow, waits := waiting[id]; waits {
			*f = sighting{flow: flow, seen: f.seen + 1}
		} else if f.missed++; f.seen < steadyLooks || f.missed == steadyLooks {
			delete(s, id)
			continue
		}
		if f.seen >= steadyLooks {
			held[id] = f.flow
		}
	}
	return held
}

// shortageLog has the last warning of each cause.
type shortageLog map[models.HoldCause]shortageWarning

type shortageWarning struct {
	at time.Time
	// open is set until the log has said that it ended.
	open bool
}

func (l shortageLog) note(logger *slog.Logger, s models.Shortage, now time.Time) {
	switch last := l[s.Cause]; {
	case s.Flows == 0 && last.open:
		l[s.Cause] = shortageWarning{at: last.at}
		logger.Info(shortageMessages[s.Cause].ended, "cause", s.Cause)
	case s.Flows > 0 && now.Sub(last.at) >= shortageLogInterval:
		l[s.Cause] = shortageWarning{at: now, open: true}
		logger.Warn(shortageMessages[s.Cause].lasts, "cause", s.Cause, "node", s.Node, "flows", s.Flows, "accounts", s.Accounts, "host", s.Host)
	}
}

// shortageBoard keeps this node's held flows in the database, for the pages of every node.
type shortageBoard struct {
	db      *models.DB
	node    string
	stored  heldFlows
	cleared bool
}

// update writes only what has changed, so a steady shortage costs no more than none.
func (b *shortageBoard) update(ctx context.Context, held heldFlows) error {
	either := maps.Clone(b.stored)
	maps.Copy(either, held)
	changed := slices.DeleteFunc(slices.Sorted(maps.Keys(either)), func(id string) bool {
		h, ok := held[id]
		return ok && h == b.stored[id]
	})
	for flowIDs := range slices.Chunk(changed, fair.ShareRows) {
		if err := b.write(ctx, flowIDs, held); err != nil {
			return err
		}
	}
	return nil
}

func (b *shortageBoard) write(ctx context.Context, flowIDs []string, held heldFlows) error {
	var rows []*models.HeldFlow
	for _, id := range flowIDs {
		// A commit that fails may have gone through, so until one succeeds the row is unknown.
		b.stored[id] = models.HeldFlow{}
		if h, ok := held[id]; ok {
			rows = append(rows, &h)
		}
	}
	ctx, cancel := context.WithTimeout(ctx, steadyAfter)
	defer cancel()
	err := b.db.Write(ctx, func(conn *models.Conn) error {
		if !b.cleared {
			if err := conn.ClearHeldFlows(); err != nil {
				return err
			}
		}
		return conn.ReplaceHeldFlows(b.node, flowIDs, rows)
	})
	if err != nil {
		return err
	}
	b.cleared = true
	for _, id := range flowIDs {
		delete(b.stored, id)
	}
	for _, h := range rows {
		b.stored[h.FlowID] = *h
	}
	return nil
}
