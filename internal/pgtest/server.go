package pgtest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// ErrNotInstalled means that Start found no PostgreSQL server binaries.
var ErrNotInstalled = errors.New("PostgreSQL is not installed")

// BinVariable names the bin folder of the PostgreSQL installation to use. Without
// it, that on the PATH is taken, or else the newest in a usual place.
const BinVariable = "HOOKLINE_TEST_POSTGRES_BIN"

// Options configure a scratch server.
type Options struct {
	// Durable keeps fsync on, as benchmarks and crash tests need.
	Durable bool
}

// Server is a scratch PostgreSQL on loopback. Its time zone is far from UTC, so
// that code which depends on the zone fails its tests.
type Server struct {
	bin, dir, password string
	port               int
	// asOwner makes a command run as the user who owns dir.
	asOwner func(*exec.Cmd)
}

// Start creates a server in a temporary folder and waits until it answers.
func Start(o Options) (*Server, error) {
	bin, err := findBinaries()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "hookline-postgres-")
	if err != nil {
		return nil, fmt.Errorf("start PostgreSQL: %w", err)
	}
	s := &Server{bin: bin, dir: dir, password: rand.Text()}
	if err := s.create(o); err != nil {
		s.Stop()
		return nil, fmt.Errorf("start PostgreSQL: %w", err)
	}
	return s, nil
}

func (s *Server) create(o Options) (err error) {
	passwordFile := filepath.Join(s.dir, "password")
	if err := os.WriteFile(passwordFile, []byte(s.password), 0o600); err != nil {
		return err
	}
	if s.asOwner, err = handOver(s.dir, passwordFile); err != nil {
		return err
	}
	err = s.run("initdb", "--pgdata=data", "--username=postgres", "--auth=password", "--pwfile=password",
		"--encoding=UTF8", "--locale=C", "--no-sync")
	if err != nil {
		return err
	}
	if s.port, err = freePort(); err != nil {
		return err
	}
	settings := fmt.Sprintf("listen_addresses = '127.0.0.1'\nport = %d\nunix_socket_directories = ''\n"+
		"timezone = 'Asia/Bangkok'\nmax_connections = 300\n", s.port)
	if !o.Durable {
		settings += "fsync = off\nfull_page_writes = off\n"
	}
	// initdb made this file, so it keeps its owner.
	if err := os.WriteFile(filepath.Join(s.dir, "data", "postgresql.auto.conf"), []byte(settings), 0o600); err != nil {
		return err
	}
	return s.control("start")
}

// URL returns the address of the server's maintenance database.
func (s *Server) URL() string {
	return fmt.Sprintf("postgres://postgres:%s@127.0.0.1:%d/postgres?sslmode=disable", s.password, s.port)
}

// PID returns the id of the process that is the parent of all the server's others.
func (s *Server) PID() (pid int, _ error) {
	content, err := os.ReadFile(filepath.Join(s.dir, "data", "postmaster.pid"))
	if err == nil {
		_, err = fmt.Sscan(string(content), &pid)
	}
	return pid, err
}

// NewDatabase creates an empty database and returns its URL.
func (s *Server) NewDatabase() (string, error) {
	_, address, err := createDatabase(s.URL())
	return address, err
}

// Restart cuts every connection and waits until the server answers again, on
// the same port. An immediate restart is a crash, with recovery from the log.
func (s *Server) Restart(immediate bool) error {
	if immediate {
		return s.control("restart", "--mode=immediate")
	}
	return s.control("restart", "--mode=fast")
}

// Stop ends the server and deletes its data.
func (s *Server) Stop() {
	if s.port != 0 {
		_ = s.control("stop", "--mode=immediate") // it may never have started
	}
	_ = os.RemoveAll(s.dir)
}

func (s *Server) control(args ...string) error {
	logFile := filepath.Join(s.dir, "log")
	err := s.run("pg_ctl", append(args, "--pgdata="+filepath.Join(s.dir, "data"), "--log="+logFile, "--wait")...)
	if err != nil {
		log, _ := os.ReadFile(logFile)
		return fmt.Errorf("%w\n%s", err, log[max(len(log)-2000, 0):])
	}
	return nil
}

func (s *Server) run(program string, args ...string) error {
	cmd := exec.Command(filepath.Join(s.bin, program), args...)
	cmd.Dir = s.dir
	s.asOwner(cmd)
	output, err := cmd.CombinedOutput()
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w. PostgreSQL never runs as root, so other users must be able to reach %s", err, s.bin)
	}
	if err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, strings.TrimSpace(string(output)))
	}
	return nil
}

// Program returns the command for a client such as pg_dump, which refuses a server
// newer than itself: that of the scratch servers' installation, if there is one.
func Program(name string) string {
	if bin, err := findBinaries(); err == nil {
		if path, err := exec.LookPath(filepath.Join(bin, name)); err == nil {
			return path
		}
	}
	return name
}

func findBinaries() (string, error) {
	if bin := os.Getenv(BinVariable); bin != "" {
		// This is not ErrNotInstalled, which would let the tests skip.
		if !filepath.IsAbs(bin) {
			return "", fmt.Errorf("%s must be an absolute path, since each test runs in its own folder, and is %s", BinVariable, bin)
		}
		if _, err := exec.LookPath(filepath.Join(bin, "initdb")); err != nil {
			return "", fmt.Errorf("%s must name a PostgreSQL's bin folder: %w", BinVariable, err)
		}
		return bin, nil
	}
	var candidates []string
	if path, err := exec.LookPath("postgres"); err == nil {
		candidates = append(candidates, path)
	}
	for _, pattern := range []string{"/usr/lib/postgresql/*", "/usr/pgsql-*", "/opt/homebrew/opt/postgresql*", "/usr/local/opt/postgresql*"} {
		matches, _ := filepath.Glob(pattern + "/bin/postgres")
		slices.Reverse(matches) // the newest first
		candidates = append(candidates, matches...)
	}
	for _, path := range candidates {
		// A folder of links may have only a few of the programs.
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
		if _, err := exec.LookPath(filepath.Join(filepath.Dir(path), "initdb")); err == nil {
			return filepath.Dir(path), nil
		}
	}
	return "", ErrNotInstalled
}

func freePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
