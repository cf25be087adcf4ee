package pgtest

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestANamedInstallationIsUsedOrRefusedButNeverSkipped(t *testing.T) {
	bin := t.TempDir()
	for folder, phrase := range map[string]string{bin: "bin folder", "pg/bin": "absolute path"} {
		t.Setenv(BinVariable, folder)
		_, err := Start(Options{})
		if err == nil || errors.Is(err, ErrNotInstalled) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("with %s, Start gave %v, want a refusal with %q", folder, err, phrase)
		}
	}

	for _, program := range []string{"initdb", "pg_dump"} {
		if err := os.WriteFile(filepath.Join(bin, program), nil, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv(BinVariable, bin)
	if got, want := Program("pg_dump"), filepath.Join(bin, "pg_dump"); got != want {
		t.Errorf("pg_dump is %s, want %s", got, want)
	}
}
