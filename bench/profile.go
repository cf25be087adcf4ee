package main

import (
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/valyala/fasthttp"
)

func (b *bench) freeAddress() string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	b.Must(err)
	defer listener.Close()
	return listener.Addr().String()
}

// profile runs one more round under the profiler, if -cpuprofile asks for that.
// The round counts for no figure.
func (b *bench) profile(t *target, round func(*target) float64) {
	if t.profileURL == "" {
		return
	}
	b.Must(os.MkdirAll(b.profiles, 0o750))
	saved := make(chan error, 1)
	go func() { saved <- b.save(t, fmt.Sprintf("profile?seconds=%.0f", math.Ceil(b.round.Seconds())), "cpu") }()
	round(t)
	b.Must(<-saved)
	b.Must(b.save(t, "heap", "heap"))
}

func (b *bench) save(t *target, path, kind string) error {
	status, body, err := fasthttp.GetTimeout(nil, t.profileURL+path, b.round+time.Minute)
	if err != nil {
		return err
	}
	if status != fasthttp.StatusOK {
		return fmt.Errorf("%s answered %d: %s", path, status, body)
	}
	return os.WriteFile(filepath.Join(b.profiles, fmt.Sprintf("%s-%s.%s.pprof", b.name, b.db.Name, kind)), body, 0o600)
}

// pause is a round in which nothing is published.
func (b *bench) pause(*target) float64 {
	b.Sleep(b.round)
	return 0
}
