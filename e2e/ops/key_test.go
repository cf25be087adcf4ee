package ops

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/internal/vault"
)

const otherKey = "another-key-for-tests-of-32-characters"

func withKey(storage cli.Storage, key string) cli.Storage {
	storage.SecretKey = key
	return storage
}

func keyFile(storage cli.Storage) string { return filepath.Join(storage.DataDir, "secret.key") }

func vaultOf(t *testing.T, storage cli.Storage) *vault.Vault {
	t.Helper()
	stored, _ := vault.LoadKey(keyFile(storage)) // with neither key, vault.New fails
	v, err := vault.New(cmp.Or(storage.SecretKey, stored))
	rig.Must(t, err)
	return v
}

// rekeyTo runs hookline rekey with a given key, and returns what it printed.
func rekeyTo(t *testing.T, storage cli.Storage, key string) (string, error) {
	command := rig.Command(t, storage, "rekey")
	command.Env = append(command.Env, "HOOKLINE_NEW_SECRET_KEY="+key)
	out, err := command.CombinedOutput()
	return string(out), err
}

func TestBadKeyStopsStartUp(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		refused(t, withKey(storage, "too-short"), serve(), "HOOKLINE_SECRET_KEY", "32 characters or more, and has 9")
		rig.Must(t, rig.Start(t, storage).Stop())
		if out := refused(t, withKey(storage, otherKey), serve(), "the key in HOOKLINE_SECRET_KEY is wrong"); strings.Contains(out, otherKey) {
			t.Errorf("the refusal shows the key: %s", out)
		}
		refused(t, withKey(storage, ""), serve(), "HOOKLINE_SECRET_KEY is not set")
		if _, err := os.Stat(keyFile(storage)); err == nil {
			t.Error("a key was generated for a database that has one")
		}
	})
}

func TestChangedKeyKeepsEverySecret(t *testing.T) {
	rig.EachStorage(t, func(t *testing.T, storage cli.Storage) {
		n := rig.Start(t, storage)
		s := writeSample(t, n)
		wantRefusal := func(from cli.Storage, key, phrase string) {
			t.Helper()
			if out, err := rekeyTo(t, from, key); err == nil || !strings.Contains(out, phrase) {
				t.Fatalf("rekey ended with %v, and did not say %q: %s", err, phrase, out)
			}
		}
		wantRefusal(storage, otherKey, "running on")
		rig.Must(t, n.Stop())
		wantRefusal(storage, "too-short", "HOOKLINE_NEW_SECRET_KEY")
		wantRefusal(storage, rig.SecretKey, "already uses")
		wantRefusal(withKey(storage, otherKey+"?"), otherKey, "is wrong")

		if out, err := rekeyTo(t, storage, otherKey); err != nil {
			t.Fatalf("rekey: %v: %s", err, out)
		}
		refused(t, storage, serve(), "is wrong")
		s.wantWorking(t, withKey(storage, otherKey))
	})
}

func TestGeneratedKeyIsChangedEvenAfterACrashHalfway(t *testing.T) {
	t.Parallel()
	storage := withKey(rig.SQLite(t), "")
	s := storeSample(t, storage)
	old, err := vault.LoadKey(keyFile(storage))
	rig.Must(t, err)

	// As a crash leaves it: the database has the new key, whose file is not yet in place.
	next, err := vault.CreateKey(keyFile(storage) + ".new")
	rig.Must(t, err)
	_, err = rekeyTo(t, storage, next)
	rig.Must(t, err)
	refused(t, storage, serve(), "run hookline rekey again")
	rig.Run(t, storage, "rekey")

	says(t, rig.Run(t, storage, "rekey"), "Changed the key", "The old key is now in")
	retired, _ := filepath.Glob(keyFile(storage) + ".until-*")
	if len(retired) != 2 {
		t.Fatalf("the retired keys are %v, want two", retired)
	}
	for i, want := range []string{old, next} {
		if got, err := vault.LoadKey(retired[i]); got != want {
			t.Errorf("%s does not hold the key that it replaced (%v)", retired[i], err)
		}
	}
	refused(t, withKey(storage, next), serve(), "is wrong")
	s.wantWorking(t, storage)
}
