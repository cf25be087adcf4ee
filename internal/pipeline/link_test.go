package pipeline

import (
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	"hookline/internal/pgtest"
)

// Link is a TCP proxy in front of a database.
type Link struct {
	URL    string
	target atomic.Pointer[string]
	// left is how many more bytes of its client each open connection passes on, if it is cut.
	left sync.Map
}

func NewLink(t *testing.T, database string) *Link {
	t.Helper()
	address, err := url.Parse(database)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	l := &Link{URL: pgtest.At(database, listener.Addr().String())}
	l.Move(address.Host)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.serve(t, client)
		}
	}()
	return l
}

// Move sends new connections to another address.
func (l *Link) Move(address string) { l.target.Store(&address) }

// Cut makes the open connections fall silent once their clients have sent more bytes.
// The server is not told, even when a client closes.
func (l *Link) Cut(after int64) {
	l.left.Range(func(_, left any) bool {
		left.(*atomic.Int64).Store(after)
		return true
	})
}

func (l *Link) serve(t *testing.T, client net.Conn) {
	defer client.Close()
	server, err := net.Dial("tcp", *l.target.Load())
	if err != nil {
		return
	}
	defer server.Close()
	const whole = 1 << 60
	var left atomic.Int64
	left.Store(whole)
	l.left.Store(client, &left)
	go func() {
		for p := make([]byte, 4096); ; {
			n, err := server.Read(p)
			if left.Load() > 0 {
				if _, _ = client.Write(p[:n]); err != nil {
					_ = client.Close()
				}
			}
			if err != nil {
				return
			}
		}
	}()
	for p := make([]byte, 4096); ; {
		n, err := client.Read(p)
		_, _ = server.Write(p[:max(min(int64(n), left.Add(int64(-n))+int64(n)), 0)])
		if err != nil {
			break
		}
	}
	if left.Load() <= 0 {
		<-t.Context().Done()
	}
}
