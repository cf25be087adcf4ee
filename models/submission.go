package models

import "gorm.io/gorm/clause"

// Submission marks a form as sent, so that a second click does not act again.
type Submission struct {
	Hash string `gorm:"primaryKey"`
	// Location is where the first click led. It is empty while that is under way.
	Location  string
	ExpiresAt Time
}

// ClaimSubmission stores a submission, and reports whether it is the first of its hash.
func (c *Conn) ClaimSubmission(s *Submission) (bool, error) {
	result := c.gorm.Clauses(clause.OnConflict{DoNothing: true}).Create(s)
	return result.RowsAffected > 0, result.Error
}

// Submission reads one submission.
func (c *Conn) Submission(hash string) (*Submission, error) {
	return one[Submission](c.gorm.Where("hash = ?", hash), "submission")
}

// EndSubmission notes where a submission led. With no location it did nothing,
// and is forgotten so that it can be sent again.
func (c *Conn) EndSubmission(hash, location string) error {
	if location == "" {
		return c.gorm.Exec("DELETE FROM submissions WHERE hash = ?", hash).Error
	}
	return c.gorm.Exec("UPDATE submissions SET location = ? WHERE hash = ?", location, hash).Error
}
