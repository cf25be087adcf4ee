package pipeline

import (
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"time"

	"github.com/jackc/pgx/v5"
)

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_.:-]`)

// backendName is a connection's application_name, such as "hookline k3j5… w12". It is how
// pg_stat_activity tells whose work a backend is doing, which behind a pooler nothing else does.
func backendName(node string, use Use, serial int64, given string) string {
	kind := "r"
	if use.Writes {
		kind = "w"
	}
	name := fmt.Sprintf("hookline %s %s%d", node, kind, serial)
	if given != "" {
		name += " " + unsafeInName.ReplaceAllString(given, "_")
	}
	return name[:min(len(name), 63)] // the most that the server keeps
}

// working returns those of the named connections whose backend is busy with a
// statement, and so owes an answer. One whose state this role may not see counts too.
func (s *Server) working(ctx context.Context, names []string) ([]string, error) {
	c, err := pgx.ConnectConfig(ctx, s.direct)
	if err != nil {
		return nil, err
	}
	defer func() { _ = c.Close(ctx) }()
	rows, _ := c.Query(ctx, `SELECT application_name FROM pg_stat_activity WHERE application_name = ANY($1::text[])
		AND (state IS NULL OR wait_event_type IS DISTINCT FROM 'Client')`, pgx.QueryExecModeExec, names)
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

// endStalled picks the backends in a query of its own, so that no plan can end one
// before all of the conditions are checked.
const endStalled = `
WITH stalled AS MATERIALIZED (
	SELECT pid FROM pg_stat_activity
	WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
		AND backend_type = 'client backend' AND application_name ~ '^hookline [a-z0-9]+ [rw][0-9]+'
		AND xact_start < clock_timestamp() - $2 * interval '1 millisecond'
		AND (split_part(application_name, ' ', 2) = ANY($1::text[])
			OR split_part(application_name, ' ', 3) LIKE 'w%' AND state = 'active' AND wait_event_type = 'Client'
				AND query_start < clock_timestamp() - $2 * interval '1 millisecond'))
SELECT count(*) FILTER (WHERE pg_terminate_backend(pid)) FROM stalled`

// EndStalled ends the transactions, older than patience, that no one will finish, and
// counts them: those of dead nodes, and writes that have waited that long for the rest
// of a batch. The server counts such a wait as work, so its limit on idling does not apply.
// Only Hookline's backends of this role and database are touched, which takes no privilege.
func EndStalled(ctx context.Context, db *sql.DB, deadNodes []string, patience time.Duration) (ended int, _ error) {
	err := db.QueryRowContext(ctx, endStalled, deadNodes, patience.Milliseconds()).Scan(&ended)
	return ended, err
}
