package cli

import (
	"context"
	"errors"
	"fmt"

	"hookline/internal/input"
	"hookline/models"
)

type copyCommand struct {
	To string `required:"" placeholder:"URL" help:"The empty PostgreSQL database to fill."`
}

func (c *copyCommand) Run(ctx context.Context, storage *Storage) error {
	url := input.Trim(c.To)
	switch {
	case url == "":
		return errors.New("--to is empty: write it as postgres://user:password@host:5432/database")
	case storage.shared():
		return errors.New("copy reads the embedded database in --data-dir. Leave --database-url and its variable out, and name PostgreSQL with --to")
	}
	return storage.whileStopped(ctx, func(db *models.DB) error {
		var total int64
		err := db.CopyTo(ctx, url, func(table string, rows int64) {
			if total += rows; rows > 0 {
				fmt.Printf("%-20s %10d\n", table, rows)
			}
		})
		if err != nil {
			return fmt.Errorf("nothing was copied: %w", err)
		}
		_, err = fmt.Printf("Copied %d rows. Start Hookline with --database-url and the same key, which is in %s.\n"+
			"Do not serve the embedded database again: it would send what is pending a second time.\n", total, storage.keySource())
		return err
	})
}
