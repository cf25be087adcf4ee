package models

import (
	"cmp"
	"database/sql/driver"

	"gorm.io/gorm"
)

// ReplayAction is what a bulk replay does to each thing that it selects.
type ReplayAction string

// The actions. ActionWindow selects events; the others select dead letters.
const (
	ActionWindow  ReplayAction = "window"
	ActionReplay  ReplayAction = "replay"
	ActionRearm   ReplayAction = "rearm"
	ActionDismiss ReplayAction = "dismiss"
)

// ReplayStatus says whether a bulk replay has more to do.
type ReplayStatus string

// The statuses of a bulk replay.
const (
	ReplayRunning   ReplayStatus = "running"
	ReplayCompleted ReplayStatus = "completed"
	// ReplayCancelled is a window replay whose flow was deleted on the way.
	ReplayCancelled ReplayStatus = "cancelled"
)

// Replay is a bulk replay, re-arm or dismissal that runs in the background.
type Replay struct {
	ID string
	// AccountID is empty when staff act over all accounts.
	AccountID string
	Action    ReplayAction
	Selection ReplaySelection
	Author    string
	Status    ReplayStatus
	// AfterID is the last event or dead letter dealt with. It moves in the same
	// transaction as the work, so a restart doubles nothing.
	AfterID string
	// Skipped counts dead letters of deleted flows, which stay open.
	Total, Done, Skipped int
	CreatedAt            Time
	UpdatedAt            Time `gorm:"autoUpdateTime:false"`
}

// Scope is the accounts that the replay acts on.
func (r *Replay) Scope() Scope {
	if r.AccountID == "" {
		return AllAccounts()
	}
	return OfAccount(r.AccountID)
}

// FlowID is the one flow that the replay acts on, or "" when it may act on several.
func (r *Replay) FlowID() string {
	return cmp.Or(r.Selection.Events.FlowID, r.Selection.DeadLetters.FlowID)
}

// WindowFilter selects the stored events that a flow sends again.
type WindowFilter struct {
	FlowID string `json:"flowId"`
	Window
	EventTypes []string `json:"eventTypes,omitempty"`
	// OnlyMissing skips events that the flow has delivered or is delivering.
	OnlyMissing bool `json:"onlyMissing,omitempty"`
}

// ReplaySelection holds the filter that suits the replay's action.
type ReplaySelection struct {
	Events      WindowFilter     `json:"events,omitzero"`
	DeadLetters DeadLetterFilter `json:"deadLetters,omitzero"`
	// BeforeID sorts above everything that existed when the replay was asked for,
	// so that what it causes is not selected in turn.
	BeforeID string `json:"beforeId"`
}

// Value implements driver.Valuer.
func (s ReplaySelection) Value() (driver.Value, error) { return Marshal(s) }

// Scan implements sql.Scanner.
func (s *ReplaySelection) Scan(column any) error {
	*s = ReplaySelection{}
	return scanJSON(column, s)
}

// CreateReplay stores a new bulk replay.
func (c *Conn) CreateReplay(r *Replay) error { return c.gorm.Create(r).Error }

// UpdateReplay writes a bulk replay's progress.
func (c *Conn) UpdateReplay(r *Replay) error {
	return c.gorm.Select("status", "after_id", "total", "done", "skipped", "updated_at").Updates(r).Error
}

// Replay reads one bulk replay. Inside a transaction it also locks it.
func (c *Conn) Replay(s Scope, id string) (*Replay, error) {
	return one[Replay](c.forUpdate(c.scopedBy(s).Where("id = ?", id)), "replay")
}

// Replays lists bulk replays.
func (c *Conn) Replays(s Scope, page Page) (List[Replay], error) {
	return paged(c.scoped(s), page, func(r *Replay) string { return r.ID })
}

// StalledReplays reads the ID and AccountID of the running bulk replays that have not moved since a time.
func (c *Conn) StalledReplays(since Time) ([]Replay, error) {
	return all[Replay](c.stalled(since).Select("id", "account_id"))
}

func (c *Conn) stalled(since Time) *gorm.DB {
	return c.gorm.Table("replays").Where("status = 'running' AND updated_at < ?", since)
}

// StalledReplayIDs is StalledReplays with only the ids.
func (c *Conn) StalledReplayIDs(since Time) ([]string, error) {
	return scan[string](c.stalled(since).Select("id"))
}
