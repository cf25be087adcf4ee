package vault

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

func vaultOf(t *testing.T, letter string) *Vault {
	t.Helper()
	v, err := New(strings.Repeat(letter, MinKeyLength))
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestAValueOpensOnlyWithItsKeyAndContext(t *testing.T) {
	v := vaultOf(t, "a")
	sealed := v.Seal("a&b<c>;", "flow 1")
	if got, err := vaultOf(t, "a").Open(sealed, "flow 1"); err != nil || got != "a&b<c>;" {
		t.Fatalf("got %q, %v", got, err)
	}
	if bytes.Contains(sealed, []byte("a&b")) || bytes.Equal(sealed, v.Seal("a&b<c>;", "flow 1")) {
		t.Error("the sealed value gives the text away")
	}
	refused := func(v *Vault, sealed []byte, context string) {
		if _, err := v.Open(sealed, context); !errors.Is(err, ErrCannotOpen) {
			t.Errorf("%x for %s: got %v", sealed, context, err)
		}
	}
	refused(vaultOf(t, "b"), sealed, "flow 1")
	refused(v, sealed, "flow 2")
	for i := range sealed {
		damaged := slices.Clone(sealed)
		damaged[i] ^= 1
		refused(v, damaged, "flow 1")
		refused(v, sealed[:i], "flow 1")
	}
}

// The bytes come from another implementation of HKDF and AES-GCM. Databases hold this format.
func TestTheStoredFormatStaysReadable(t *testing.T) {
	sealed, _ := hex.DecodeString("01a5d11761748c16117de48c5ad57a8c9f7d86aa8850e88740052a97d72b7d9ef7")
	if got, err := vaultOf(t, "a").Open(sealed, "place"); err != nil || got != "kept" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAShortKeyIsRefused(t *testing.T) {
	if _, err := New(strings.Repeat("é", MinKeyLength-1)); err == nil || !strings.Contains(err.Error(), "32") {
		t.Errorf("got %v", err)
	}
}

func TestDerivedKeysDependOnKeyAndPurpose(t *testing.T) {
	a, b := vaultOf(t, "a"), vaultOf(t, "b")
	key := a.Derive("cookie", 64)
	if len(key) != 64 || !bytes.Equal(key, a.Derive("cookie", 64)) ||
		bytes.Equal(key, a.Derive("csrf", 64)) || bytes.Equal(key, b.Derive("cookie", 64)) {
		t.Errorf("got %x", key)
	}
}

func TestRacingCreatorsAllGetOnePrivateKey(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data", "secret.key")
	if _, err := LoadKey(path); !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("got %v", err)
	}
	keys := make([]string, 8)
	var racers sync.WaitGroup
	for i := range keys {
		racers.Go(func() { keys[i], _ = CreateKey(path) })
	}
	racers.Wait()
	if stored, err := LoadKey(path); err != nil || !slices.Equal(slices.Compact(keys), []string{stored}) {
		t.Errorf("got %q, %v", keys, err)
	}
	files, _ := os.ReadDir(filepath.Dir(path))
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 || len(files) != 1 {
		t.Errorf("mode %v, files %v", info.Mode(), files)
	}
}

func TestADamagedKeyFileIsReportedAndKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret.key")
	_ = os.WriteFile(path, []byte("short"), 0o600)
	_, err := CreateKey(path)
	if content, _ := os.ReadFile(path); err == nil || string(content) != "short" {
		t.Errorf("got %q, %v", content, err)
	}
}
