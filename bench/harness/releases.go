package harness

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// FirstRelease is the commit of release 0.1, for BuildCommit.
const FirstRelease = "08f3c707057e4a83516bb0f5930a00b8c8bb347c"

// nextMigration goes into package main, since a file in migrations would have nearly
// every package compiled again. Goose runs it in one transaction, as it does a file.
const nextMigration = `package main

import (
	"context"
	"database/sql"

	"github.com/pressly/goose/v3"
)

func init() {
	goose.AddNamedMigrationContext("99999_next.go", func(ctx context.Context, tx *sql.Tx) error {
		for _, statement := range %#v {
			if _, err := tx.ExecContext(ctx, statement); err != nil {
				return err
			}
		}
		return nil
	}, nil)
}
`

// BuildNext builds the module around the working folder with one more migration, in an
// empty folder, and returns the binary.
func BuildNext(ctx context.Context, statements []string, dir string) (string, error) {
	root, err := output(ctx, "", "go", "list", "-f", "{{.Dir}}", "hookline")
	if err != nil {
		return "", err
	}
	migration, overlay := filepath.Join(dir, "next.go"), filepath.Join(dir, "overlay.json")
	added, err := json.Marshal(struct{ Replace map[string]string }{map[string]string{filepath.Join(root, "next.go"): migration}})
	if err != nil {
		return "", err
	}
	err = errors.Join(os.WriteFile(migration, fmt.Appendf(nil, nextMigration, statements), 0o600), os.WriteFile(overlay, added, 0o600))
	if err != nil {
		return "", err
	}
	return build(ctx, "", dir, "-overlay", overlay)
}
