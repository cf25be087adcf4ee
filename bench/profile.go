package main

import (
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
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
	if b.profiles == "" {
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

// liveHeap returns the bytes that the server's heap holds after a collection.
func (b *bench) liveHeap(t *target) (size float64) {
	// The second collection empties the pools that the first has only set aside.
	for range 2 {
		_, body, err := fasthttp.GetTimeout(nil, t.profileURL+"heap?gc=1&debug=1", time.Minute)
		b.Must(err)
		_, rest, _ := strings.Cut(string(body), "# HeapAlloc =")
		_, err = fmt.Sscan(rest, &size)
		b.Must(err)
	}
	return size
}

// pause is a round in which nothing is published.
func (b *bench) pause(*target) float64 {
	b.Sleep(b.round)
	return 0
}
