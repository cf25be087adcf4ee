package vault

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// ErrDamagedKey means that a key file is there, but holds no key.
var ErrDamagedKey = errors.New("restore the file from a backup")

// LoadKey reads a key file. The error wraps fs.ErrNotExist when there is none.
func LoadKey(path string) (key string, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("read the secret key: %w", err)
	}
	key = strings.TrimSpace(strings.TrimPrefix(string(content), "\ufeff"))
	if len(key) < MinKeyLength {
		return "", fmt.Errorf("the secret key in %s is shorter than %d characters; %w", path, MinKeyLength, ErrDamagedKey)
	}
	return key, nil
}

// CreateKey writes a new key that only its owner can read. It never replaces a
// key: processes that race all get the winner's.
func CreateKey(path string) (key string, err error) {
	if err := publishKey(path); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("create the secret key: %w", err)
	}
	return LoadKey(path)
}

// publishKey links a finished file into place, so that nobody reads half a key.
func publishKey(path string) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, ".key-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if err := writeKey(draft); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); err != nil {
		// Some file systems have no hard links. An existing key fails here too.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		if err := writeKey(file); err != nil {
			return err
		}
	}
	return SyncDir(dir)
}

// SyncDir makes a folder's new and renamed files survive a power cut.
func SyncDir(dir string) error {
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	_ = folder.Sync() // Windows cannot sync a folder
	return folder.Close()
}

func writeKey(file *os.File) error {
	_, err := file.WriteString(rand.Text() + rand.Text() + "\n")
	return errors.Join(err, file.Sync(), file.Close())
}
