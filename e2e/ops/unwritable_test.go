package ops

import (
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"hookline/cli"
	"hookline/e2e/rig"
	"hookline/internal/pgtest"
	"hookline/models"
	"hookline/views"
)

const cannotBeWritten = "The database cannot be written"

// awaitReadiness asks /readyz, as a balancer does, until it has the status and says the phrase.
func awaitReadiness(t *testing.T, nodeURL string, status int, phrase string) {
	t.Helper()
	rig.Until(t, "/readyz to say "+phrase, func() bool {
		got, body := fetch(t, nodeURL+"/readyz")
		return got == status && strings.Contains(body, phrase)
	})
}

// onWriter runs a statement on a connection that the node writes with. SQLite has only one.
func onWriter(t *testing.T, n *rig.Node, statement string) {
	t.Helper()
	rig.Must(t, n.Dispatcher.DB.Jobs().GetExecutor().Exec(t.Context(), statement))
}

func setReadOnly(t *testing.T, n *rig.Node, value string) {
	t.Helper()
	name := inspect(t, n.Storage).column("SELECT current_database()")[0]
	server := inspect(t, cli.Storage{DatabaseURL: os.Getenv(pgtest.ServerVariable)})
	server.exec("ALTER DATABASE " + name + " SET default_transaction_read_only = " + value)
	server.column("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = $1", name)
}

// fillUp leaves room for small writes and none for large ones, until free is called.
func fillUp(t *testing.T, n *rig.Node) (free func()) {
	t.Helper()
	if n.Storage.DatabaseURL == "" {
		onWriter(t, n, "PRAGMA max_page_count = 1") // which SQLite raises to the present size
		return func() { onWriter(t, n, "PRAGMA max_page_count = 1000000") }
	}
	n.Exec(`CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
		IF length(NEW::text) > 100000 THEN RAISE disk_full; END IF; RETURN NEW; END $$`)
	for _, table := range []string{"events", "settings"} {
		n.Exec("CREATE TRIGGER full_disk BEFORE INSERT ON " + table + " FOR EACH ROW EXECUTE FUNCTION full_disk()")
	}
	return func() { n.Exec("DROP FUNCTION full_disk CASCADE") }
}

func largeEvent() string {
	noise := make([]byte, 200<<10)
	_, _ = rand.Read(noise)
	return `{"type":"order.completed","data":{"noise":"` + hex.EncodeToString(noise) + `"}}`
}

func TestReadOnlyDatabaseIsNamedAndPagesStayReadable(t *testing.T) {
	t.Parallel()
	n := rig.Start(t, rig.Postgres(t))
	shop, receiver := n.Account("Shop"), rig.NewReceiver(t)
	receiver.Hang()
	flow := shop.Flow(receiver.URL, `"name":"Kitchen"`, `"maxConcurrency":1`)
	shop.PublishMany(110, func(int) string { return `{}` })
	merchant, staff := n.SignIn(models.RoleMerchant, shop.AccountID), n.SignIn(models.RoleSupport, "")
	merchant.Get("/").Has("Kitchen is behind")
	// Each session now has something to write at its next page: a message shown, and its use.
	merchant.Do(http.MethodPost, "/secrets", rig.Fields(views.CSRFField, merchant.CSRF, "name", "token", "value", "abc")).Want(http.StatusSeeOther)
	n.Clock.Advance(10 * time.Minute)

	setReadOnly(t, n, "on")
	awaitReadiness(t, n.URL.String(), http.StatusServiceUnavailable, cannotBeWritten+": it is read-only")
	wantStatus(t, n, "/healthz", http.StatusOK)
	merchant.Until("/", cannotBeWritten).Lacks("behind", "Behind", "Nothing needs attention", "read-only")
	staff.Until("/", cannotBeWritten).Has("it is read-only").Lacks("behind")
	merchant.Get("/flows/" + flow).Has("This flow is not at fault")
	for _, path := range []string{"/flows", "/events", "/executions", "/dead-letters", "/secrets", "/profile"} {
		merchant.Get(path)
	}
	n.Visitor().Do(http.MethodPost, "/login", rig.Fields("email", merchant.Email, "password", rig.Password)).
		Want(http.StatusServiceUnavailable).Has(cannotBeWritten, "sign nobody in")
	says(t, shop.Post("/events", `{"type":"order.completed","data":{}}`).Want(http.StatusServiceUnavailable).Body, cannotBeWritten)

	setReadOnly(t, n, "off")
	awaitReadiness(t, n.URL.String(), http.StatusOK, "ok")
	merchant.Get("/").Lacks(cannotBeWritten)
	says(t, n.Log.String(), "this node is not ready", "this node is ready again")
}

func TestSmallWritesThatFitDoNotMakeAFullNodeReady(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		shop := n.Account("Shop")
		wantStatus(t, n, "/readyz", http.StatusOK)
		free := fillUp(t, n)
		shop.Post("/events", largeEvent()).Want(http.StatusServiceUnavailable)
		shop.Publish("order.completed", `{}`)
		awaitReadiness(t, n.URL.String(), http.StatusServiceUnavailable, "its disk is full")

		free()
		awaitReadiness(t, n.URL.String(), http.StatusOK, "ok")
		if n.Rows("settings WHERE length(value) > 1000") > 0 {
			t.Error("the large probe was left in the database")
		}
		shop.Post("/events", largeEvent()).Want(http.StatusAccepted)
	})
}

func TestBusyWriterLeavesTheNodeReady(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		rig.Must(t, n.Dispatcher.DB.Write(t.Context(), func(conn *models.Conn) error {
			_, err := conn.SQLTx().ExecContext(t.Context(), "INSERT INTO settings (name, value) VALUES ('write-probe', '')")
			wantStatus(t, n, "/readyz", http.StatusOK)
			wantStatus(t, n, "/readyz", http.StatusOK)
			return err
		}))
	})
}

func TestNodeLeftOnAStandbyIsNotReady(t *testing.T) {
	t.Parallel()
	first, err := pgtest.Start(pgtest.Options{})
	if errors.Is(err, pgtest.ErrNotInstalled) {
		pgtest.Missing(t, "PostgreSQL's server binaries")
	}
	rig.Must(t, err)
	t.Cleanup(first.Stop)
	second, err := first.StartStandby()
	rig.Must(t, err)
	t.Cleanup(second.Stop)
	n := rig.Start(t, cli.Storage{DataDir: t.TempDir(), DatabaseURL: first.URL(), SecretKey: rig.SecretKey})
	staff := n.SignIn(models.RoleSupport, "")

	rig.Must(t, errors.Join(first.Crash(), second.Promote(), first.Follow(second)))
	awaitReadiness(t, n.URL.String(), http.StatusServiceUnavailable, cannotBeWritten+": it is read-only")
	staff.Until("/", cannotBeWritten).Has("it is read-only")

	rig.Must(t, errors.Join(second.Crash(), first.Promote()))
	awaitReadiness(t, n.URL.String(), http.StatusOK, "ok")
	staff.Get("/").Lacks(cannotBeWritten)
}
