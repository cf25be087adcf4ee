package pgtest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// ErrNoPooler means that StartPooler found no PgBouncer.
var ErrNoPooler = errors.New("PgBouncer is not installed")

// poolerSettings let through no startup parameter beyond PgBouncer's own few, and hand
// out server connections in turn, so that whatever leans on a session fails soon.
const poolerSettings = `[databases]
* = host=%s port=%d
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
server_round_robin = 1
default_pool_size = 20
max_client_conn = 500
log_connections = 0
log_disconnections = 0
`

// Pooler is a scratch PgBouncer in transaction mode, on loopback.
type Pooler struct {
	program, dir, server string
	port                 int
	asOwner              func(*exec.Cmd)
	// process is nil while it is not running.
	process *exec.Cmd
}

// PooledURL is URL through a PgBouncer of the test's own. It also returns the direct address.
func PooledURL(t testing.TB) (pooled, direct string) {
	t.Helper()
	direct = URL(t)
	pooler, err := StartPooler(os.Getenv(ServerVariable))
	if errors.Is(err, ErrNoPooler) {
		Missing(t, "PgBouncer")
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pooler.Stop)
	return At(direct, pooler.Address()), direct
}

// StartPooler starts PgBouncer in front of every database of the server at a URL,
// and waits until it answers. At gives a database's URL through it.
func StartPooler(server string) (*Pooler, error) {
	program, err := findPooler()
	if err != nil {
		return nil, err
	}
	p := &Pooler{program: program, server: server}
	if err := p.create(); err != nil {
		p.Stop()
		return nil, fmt.Errorf("start PgBouncer: %w", err)
	}
	return p, nil
}

func (p *Pooler) create() error {
	server, err := pgconn.ParseConfig(p.server)
	if err != nil {
		return err
	}
	if p.dir, err = os.MkdirTemp("", "hookline-pgbouncer-"); err != nil {
		return err
	}
	if p.port, err = freePort(); err != nil {
		return err
	}
	settings, users := filepath.Join(p.dir, "pgbouncer.ini"), filepath.Join(p.dir, "users")
	err = errors.Join(
		os.WriteFile(settings, fmt.Appendf(nil, poolerSettings, server.Host, server.Port, p.port), 0o600),
		os.WriteFile(users, fmt.Appendf(nil, "\"%s\" \"%s\"\n", server.User, server.Password), 0o600))
	if err != nil {
		return err
	}
	if p.asOwner, err = handOver(p.dir, settings, users); err != nil {
		return err
	}
	return p.start()
}

func (p *Pooler) start() error {
	log, err := os.Create(filepath.Join(p.dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := exec.Command(p.program, "pgbouncer.ini")
	cmd.Dir, cmd.Stdout, cmd.Stderr = p.dir, log, log
	p.asOwner(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	p.process = cmd
	if err := await(At(p.server, p.Address()), "SELECT 1"); err != nil {
		said, _ := os.ReadFile(log.Name())
		return fmt.Errorf("%w\n%s", err, said[max(len(said)-2000, 0):])
	}
	return nil
}

// Address returns the pooler's host and port.
func (p *Pooler) Address() string { return loopback(p.port) }

// Restart kills the pooler, which cuts every connection, and waits until a new one
// answers on the same port.
func (p *Pooler) Restart() error {
	p.kill()
	return p.start()
}

// Stop ends the pooler and deletes its files.
func (p *Pooler) Stop() {
	p.kill()
	_ = os.RemoveAll(p.dir)
}

func (p *Pooler) kill() {
	if p.process != nil {
		_ = p.process.Process.Kill() // it may have ended by itself
		_ = p.process.Wait()
		p.process = nil
	}
}

func findPooler() (string, error) {
	// Debian puts it in a folder that only root has on its path.
	for _, name := range []string{"pgbouncer", "/usr/sbin/pgbouncer"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", ErrNoPooler
}
