package people

import (
	"context"
	"time"

	"hookline/internal/ids"
	"hookline/internal/problem"
	"hookline/models"
)

const (
	submissionLifetime = time.Hour
	submissionPoll     = 50 * time.Millisecond
)

// Once runs act for the first submission of a form, on whichever node. A repeat
// waits for the first and gets the location that it led to. When act gives no
// location it has done nothing, and the form may be sent again.
func (p *People) Once(ctx context.Context, form string, act func() (location string, err error)) (location string, repeat bool, _ error) {
	hash := ids.Hash(form)
	for {
		var first bool
		if err := p.d.DB.Write(ctx, func(conn *models.Conn) (err error) {
			first, err = conn.ClaimSubmission(&models.Submission{Hash: hash, ExpiresAt: p.d.Now().Add(submissionLifetime)})
			return err
		}); err != nil {
			return "", false, err
		}
		if first {
			defer func() { p.endSubmission(ctx, hash, location) }()
			location, err := act()
			return location, false, err
		}
		if location, err := p.awaitSubmission(ctx, hash); !problem.IsNotFound(err) {
			return location, true, err
		}
	}
}

// endSubmission outlives the request, and its failure does not undo what was done.
func (p *People) endSubmission(ctx context.Context, hash, location string) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if err := p.d.DB.Write(ctx, func(conn *models.Conn) error { return conn.EndSubmission(hash, location) }); err != nil {
		p.d.Logger.Warn("noting where a form led", "error", err)
	}
}

func (p *People) awaitSubmission(ctx context.Context, hash string) (string, error) {
	for {
		submission, err := p.d.DB.Read(ctx).Submission(hash)
		if err != nil {
			return "", err
		}
		if submission.Location != "" {
			return submission.Location, nil
		}
		select {
		case <-time.After(submissionPoll):
		case <-ctx.Done():
			return "", problem.Conflict("under_way", "This form was already sent, and is still being worked on.")
		}
	}
}
