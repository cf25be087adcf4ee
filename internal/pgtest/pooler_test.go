package pgtest

import (
	"testing"

	"github.com/jackc/pgx/v5"
)

func TestAPoolerKeepsNoSessionBetweenTransactions(t *testing.T) {
	pooled, _ := PooledURL(t)
	connect := func() *pgx.Conn {
		conn, err := pgx.Connect(t.Context(), pooled+"&default_query_exec_mode=simple_protocol")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close(t.Context()) })
		return conn
	}
	backend := func(conn *pgx.Conn) (pid int) {
		if err := conn.QueryRow(t.Context(), "SELECT pg_backend_pid()").Scan(&pid); err != nil {
			t.Fatal(err)
		}
		return pid
	}
	one, other := connect(), connect()
	before := backend(one)
	if _, err := other.Exec(t.Context(), "BEGIN"); err != nil {
		t.Fatal(err)
	}
	if taken, after := backend(other), backend(one); taken != before || after == before {
		t.Errorf("one client had backend %d, another then held %d and the first got %d; want it to change hands", before, taken, after)
	}
}
