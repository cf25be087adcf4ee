package harness

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// FirstRelease is the commit of release 0.1, for BuildCommit.
const FirstRelease = "08f3c707057e4a83516bb0f5930a00b8c8bb347c"

// BuildNext builds the module around the working folder with one more migration, in an
// empty folder, and returns the binary. The statements must suit both databases.
func BuildNext(ctx context.Context, statements, dir string) (string, error) {
	migrations, err := output(ctx, "", "go", "list", "-f", "{{.Dir}}", "hookline/migrations")
	if err != nil {
		return "", err
	}
	migration, overlay := filepath.Join(dir, "next.sql"), filepath.Join(dir, "overlay.json")
	if err := os.WriteFile(migration, []byte("-- +goose Up\n"+statements), 0o600); err != nil {
		return "", err
	}
	added := map[string]string{}
	for _, database := range []string{"postgres", "sqlite"} {
		earlier, err := os.ReadDir(filepath.Join(migrations, database))
		if err != nil {
			return "", err
		}
		var last int
		for _, file := range earlier {
			_, _ = fmt.Sscanf(file.Name(), "%d_", &last) // any other file leaves it as it is
		}
		added[filepath.Join(migrations, database, fmt.Sprintf("%05d_next.sql", last+1))] = migration
	}
	content, err := json.Marshal(map[string]any{"Replace": added})
	if err != nil {
		return "", err
	}
	if err := os.WriteFile(overlay, content, 0o600); err != nil {
		return "", err
	}
	return build(ctx, "", dir, "-overlay", overlay)
}
