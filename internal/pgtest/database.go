package pgtest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	// ServerVariable holds the URL of a server on which tests may create databases.
	ServerVariable = "HOOKLINE_TEST_POSTGRES"
	// NoSkipVariable turns a skip for a missing tool into a failure when it is 1.
	NoSkipVariable = "HOOKLINE_TEST_NO_SKIP"
)

// Available reports whether URL has a server to use.
func Available() bool { return os.Getenv(ServerVariable) != "" }

// Missing ends a test that needs something which is not installed.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv(NoSkipVariable) == "1" {
		t.Fatalf("%s is missing, and %s=1 lets nothing skip", what, NoSkipVariable)
	}
	t.Skipf("SKIPPED, NOT TESTED: %s is missing", what)
}

// URL returns an empty database that is dropped when the test ends.
func URL(t testing.TB) string {
	t.Helper()
	if !Available() {
		Missing(t, "PostgreSQL (run make test, or set "+ServerVariable+")")
	}
	server := os.Getenv(ServerVariable)
	name, address, err := createDatabase(server)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := execute(server, "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})
	return address
}

func createDatabase(server string) (name, address string, err error) {
	u, err := url.Parse(server)
	if err != nil {
		return "", "", fmt.Errorf("read the server's URL: %w", err)
	}
	name = "test_" + strings.ToLower(rand.Text())
	u.Path = "/" + name
	return name, u.String(), execute(server, "CREATE DATABASE "+name)
}

func execute(server, statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, server)
	if err != nil {
		return fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, statement); err != nil {
		return fmt.Errorf("%s: %w", statement, err)
	}
	return nil
}
