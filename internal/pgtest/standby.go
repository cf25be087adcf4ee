package pgtest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// StartStandby starts a copy of s that streams from it. The standby is synchronous:
// s acknowledges no commit that the standby lacks, and so none while it is stopped.
func (s *Server) StartStandby() (_ *Server, err error) {
	standby := &Server{bin: s.bin, password: s.password}
	defer func() {
		if err != nil {
			standby.Stop()
			err = fmt.Errorf("start a standby: %w", err)
		}
	}()
	if standby.dir, err = os.MkdirTemp("", "hookline-postgres-"); err != nil {
		return nil, err
	}
	if standby.asOwner, err = handOver(standby.dir); err != nil {
		return nil, err
	}
	if standby.port, err = freePort(); err != nil {
		return nil, err
	}
	if err := standby.Follow(s); err != nil {
		return nil, err
	}
	return standby, nil
}

// Crash ends the server at once, and keeps its data.
func (s *Server) Crash() error { return s.control("stop", "--mode=immediate") }

// Promote makes a standby a primary, and waits until it takes writes.
func (s *Server) Promote() error { return s.control("promote") }

// Follow brings back a server that is down as the synchronous standby of primary,
// on the port that it had. Its own data is replaced, since it may have run ahead.
func (s *Server) Follow(primary *Server) error {
	data, name := filepath.Join(s.dir, "data"), "standby_"+rand.Text()
	if err := os.RemoveAll(data); err != nil {
		return err
	}
	err := s.run("pg_basebackup", "--pgdata=data", "--dbname="+primary.URL()+"&application_name="+name,
		"--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest")
	if err != nil {
		return err
	}
	// The copy has the primary's settings, and the last line for a setting wins.
	settings, err := os.OpenFile(filepath.Join(data, "postgresql.auto.conf"), os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(settings, "port = %d\nsynchronous_standby_names = ''\n", s.port)
	if err := errors.Join(err, settings.Close()); err != nil {
		return err
	}
	if err := s.control("start"); err != nil {
		return err
	}
	for _, statement := range []string{"ALTER SYSTEM SET synchronous_standby_names = '" + name + "'", "SELECT pg_reload_conf()"} {
		if err := execute(primary.URL(), statement); err != nil {
			return err
		}
	}
	return await(primary.URL(), `DO $$ BEGIN ASSERT EXISTS (SELECT FROM pg_stat_replication
		WHERE application_name = '`+name+`' AND sync_state = 'sync' AND state = 'streaming'); END $$`)
}

// Address returns the server's host and port.
func (s *Server) Address() string { return loopback(s.port) }

// At returns a database's URL with another host and port: a standby's, a pooler's or a proxy's.
func At(databaseURL, address string) string {
	u, err := url.Parse(databaseURL)
	if err != nil {
		return databaseURL // whoever connects to it reports the cause
	}
	u.Host = address
	return u.String()
}

func loopback(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }

// await repeats a statement until it succeeds, and gives up with its last error.
func await(server, statement string) error {
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		if err := execute(server, statement); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}
