package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"hookline/internal/vault"
	"hookline/models"
)

type backupCommand struct {
	File string `arg:"" help:"Where to write the copy. It must not exist yet."`
}

func (c *backupCommand) Run(ctx context.Context, storage *Storage) error {
	if storage.shared() {
		return errors.New("backup copies the embedded database, and --database-url names PostgreSQL. Back that up with pg_dump, and keep the secret key too")
	}
	if err := storage.requireSQLiteFile(); err != nil {
		return err
	}
	if _, err := os.Lstat(c.File); err == nil {
		return fmt.Errorf("%s already exists, and a backup overwrites nothing. Name a new file", c.File)
	}
	if err := c.write(ctx, storage.DataDir); err != nil {
		return fmt.Errorf("backing up to %s: %w", c.File, err)
	}
	_, err := fmt.Printf("Wrote %s. Its secrets are encrypted, so keep the key in %s too, in another place: a restore needs both.\n", c.File, storage.keySource())
	return err
}

// write gives the file its name only once it is whole and on disk.
func (c *backupCommand) write(ctx context.Context, dataDir string) error {
	dir := filepath.Dir(c.File)
	draft, err := os.CreateTemp(dir, ".hookline-backup-*")
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("the folder %s: %w", dir, cause.Err)
	}
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if err := errors.Join(models.BackupSQLite(ctx, dataDir, draft.Name()), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	// A rename alone would replace a file that has appeared meanwhile.
	claim, err := os.OpenFile(c.File, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(claim.Close(), os.Rename(draft.Name(), c.File)); err != nil {
		return err
	}
	return vault.SyncDir(dir)
}
