package models

// AuditEntry says who did what.
type AuditEntry struct {
	ID string
	// AccountID is empty for what concerns no one account, such as a staff sign-in.
	AccountID string
	Actor     string
	// Action is a dotted name, such as "flow.updated".
	Action string
	// Target is the id or name of what was acted on.
	Target    string
	Detail    string
	CreatedAt Time
}

// TableName implements gorm's Tabler.
func (AuditEntry) TableName() string { return "audit_log" }

// Audit adds an entry to the audit log.
func (c *Conn) Audit(actor Actor, now Time, accountID, action, target, detail string) error {
	return c.gorm.Create(&AuditEntry{
		ID: now.NewID(), AccountID: accountID, Actor: actor.Name, Action: action, Target: target, Detail: detail, CreatedAt: now,
	}).Error
}

// AuditFilter narrows the audit log. Actor and Action match a part of the text.
type AuditFilter struct {
	Actor, Action string
	Window
}

// AuditLog lists entries.
func (c *Conn) AuditLog(s Scope, f AuditFilter, page Page) (List[AuditEntry], error) {
	query := f.where(c.scoped(s))
	if f.Actor != "" {
		query = query.Where(`lower(actor) LIKE lower(?) ESCAPE '\'`, containing(f.Actor))
	}
	if f.Action != "" {
		query = query.Where(`action LIKE lower(?) ESCAPE '\'`, containing(f.Action))
	}
	return paged(query, page, func(e *AuditEntry) string { return e.ID })
}
