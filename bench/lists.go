package main

import (
	"strings"
	"time"

	"hookline/bench/harness"
	"hookline/models"
)

// apiLists has each list with each filter. A filter that matches nothing, or two
// that match nothing together, is the worst case for a query that lacks its index.
var apiLists = []string{
	"/events", "/events?type=order.cancelled", "/events?type=order.unknown", "/events?storeCode={store}", "/events?storeCode=unknown",
	"/events?entityId={order}", "/events?startTime={start}&endTime={end}", "/events?type=order.cancelled&storeCode={store}", "/events/{event}",

	"/executions", "/executions?flowId={flow}", "/executions?status=success", "/executions?status=dead-letter",
	"/executions?status=waiting", "/executions?status=running", "/executions?eventType=order.cancelled", "/executions?eventType=order.unknown",
	"/executions?sourceEventId={event}", "/executions?entityId={order}", "/executions?storeCode={store}", "/executions?storeCode=unknown",
	"/executions?startTime={start}&endTime={end}", "/executions?flowId={flow}&status=dead-letter", "/executions?flowId={flow}&status=failed",
	"/executions?flowId={flow}&eventType=order.cancelled", "/executions?flowId={flow}&eventType=order.unknown",
	"/executions?flowId={flow}&status=success", "/executions?flowId={flow}&storeCode={store}&status=success", "/executions/{execution}",

	"/dead-letters", "/dead-letters?flowId={flow}", "/dead-letters?errorCode=TIMEOUT", "/dead-letters?errorCode=DNS",
	"/dead-letters?startTime={start}&endTime={end}", "/dead-letters?flowId={flow}&errorCode=DNS",

	"/flows", "/flows/{flow}", "/flows/{flow}/revisions", "/webhooks/events", "/secrets", "/api-keys",
	"/partners", "/partners/{partner}", "/partners/{partner}/reports", "/stores", "/stores/{store}", "/orders/{order}",
}

// pageRoles see one account, and all accounts.
var pageRoles = []models.Role{models.RoleMerchant, models.RoleSupport}

var pages = []string{
	"/", "/?days=30", "/flows", "/flows/{flow}", "/flows/{flow}/revisions",

	"/events", "/events?type=order.cancelled", "/events?type=order.unknown", "/events?storeCode={store}", "/events?storeCode=unknown", "/events/{event}",

	"/executions", "/executions?status=success", "/executions?status=dead-letter", "/executions?flowId={flow}",
	"/executions?eventType=order.unknown", "/executions?flowId={flow}&eventType=order.cancelled", "/executions?entityId={order}",
	"/executions?startTime={start}&endTime={end}", "/executions/{execution}",

	"/dead-letters", "/dead-letters?flowId={flow}&errorCode=TIMEOUT", "/dead-letters?flowId={flow}&errorCode=HTTP_STATUS&responseStatus=503",
	"/dead-letters/resolve?action=replay&flowId={flow}",

	"/search?q={execution}", "/search?q={event}", "/search?q={order}", "/search?q=unknown",
	"/orders", "/orders?storeCode={store}", "/orders/{order}",
	"/partners", "/partners/{partner}", "/stores", "/stores/{storeId}", "/replays", "/audit",
}

// reader asks one history's server for lists and pages.
type reader struct {
	account  harness.Account
	visitors map[models.Role]harness.Visitor
	ids      *strings.Replacer
}

func (b *bench) newReader(h *history) *reader {
	e, site := h.sample, h.site.In(b.Run)
	store, err := site.Open().Read(b.Ctx).Store(h.account.ID, e.StoreCode)
	b.Must(err)
	account, visitors := h.account.Via(site.Serve()), map[models.Role]harness.Visitor{}
	for _, role := range pageRoles {
		visitors[role] = site.SignIn(account, role)
	}
	return &reader{account: account, visitors: visitors, ids: strings.NewReplacer(
		"{flow}", h.flowIDs[models.OrderCompleted], "{event}", e.EventID, "{execution}", e.ID, "{order}", e.EntityID, "{store}", e.StoreCode,
		"{partner}", h.partnerID, "{storeId}", store.ID, "{start}", h.from.String(), "{end}", e.CreatedAt.String(),
	)}
}

func (b *bench) lists() {
	small, large := b.histories.of(b.scaled(smallHistory)), b.histories.of(b.scaled(largeHistory))
	readers := []*reader{b.newReader(large), b.newReader(small)}
	what := text("with %d executions, against %d", large.size, small.size)
	b.compareReads("API list", what, apiLists, readers, func(r *reader, path string) { r.account.Get(path) })
	for _, role := range pageRoles {
		b.compareReads(string(role)+" page", what, pages, readers, func(r *reader, path string) { r.visitors[role].Get(path) })
	}
}

// compareReads times each path on the large and the small history, and judges the worst ratio.
func (b *bench) compareReads(kind, what string, paths []string, readers []*reader, get func(r *reader, path string)) {
	var worst float64
	var worstRaw string
	for _, path := range paths {
		times := inTurn(15*b.rounds, func(r *reader) float64 {
			began := time.Now()
			get(r, r.ids.Replace(path))
			return milliseconds(time.Since(began))
		}, readers...)
		large, small, ratio := times[0].median(), times[1].median(), times[0].over(times[1])
		b.report.lists = append(b.report.lists, row(kind+" `"+path+"`", text("%.2f", small), text("%.2f", large), text("%.2f", ratio)))
		if ratio > worst {
			worst, worstRaw = ratio, text("`%s`: %.2f against %.2f ms", path, large, small)
		}
	}
	b.report.judge("The worst "+kind+" "+what, worstRaw, worst, slowdownGoal)
}
