package models

import "strconv"

// FlowRevision is a flow's settings as one change left them. Revisions stay for
// as long as the flow's row, because an execution renders its body from one.
type FlowRevision struct {
	FlowID    string `gorm:"primaryKey"`
	Revision  int    `gorm:"primaryKey;autoIncrement:false"`
	Config    FlowConfig
	Author    string
	CreatedAt Time
}

// CreateRevision keeps the flow's current settings.
func (c *Conn) CreateRevision(f *Flow, author string) error {
	return c.gorm.Create(&FlowRevision{FlowID: f.ID, Revision: f.Revision, Config: f.Config, Author: author, CreatedAt: f.UpdatedAt}).Error
}

// Revision reads one revision of a flow that the caller has already read in its scope.
func (c *Conn) Revision(flowID string, revision int) (*FlowRevision, error) {
	return one[FlowRevision](c.gorm.Where("flow_id = ? AND revision = ?", flowID, revision), "revision")
}

// Revisions lists up to limit revisions of a flow, from revision newest downwards.
func (c *Conn) Revisions(flowID string, newest, limit int) (list List[FlowRevision], err error) {
	list.Rows, err = all[FlowRevision](c.gorm.Where("flow_id = ? AND revision <= ?", flowID, newest).Order("revision DESC").Limit(limit))
	if n := len(list.Rows); n > 0 && list.Rows[n-1].Revision > 1 {
		list.NextCursor = strconv.Itoa(list.Rows[n-1].Revision - 1)
	}
	return list, err
}
