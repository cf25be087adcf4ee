//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"io"
	"net"
	"strings"
	"sync"
)

// link is the network between nodes and PostgreSQL: a proxy on loopback whose address
// can move to another server, and which can fall silent. A silent link closes nothing
// and passes on no close, so neither end learns of it. It needs sslmode=disable.
type link struct {
	address string

	mu      sync.Mutex
	changed *sync.Cond
	server  string
	trap    *trap
	// down silences every connection, and severed only one.
	down    bool
	severed net.Conn
}

// trap stops a pipelined batch before its last statement, to see whether to cut there.
type trap struct {
	// wants picks the batches to stop.
	wants func(batch []byte) bool
	// springs is given the port by which the server knows the connection.
	springs func(port int) bool
	// whole cuts all of the link, and not only that connection.
	whole  bool
	sprung chan struct{}
	// busy is held while a batch is stopped.
	busy sync.Mutex
}

func (d *drill) newLink(server string) *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	d.Must(err)
	l := &link{address: listener.Addr().String(), server: server}
	l.changed = sync.NewCond(&l.mu)
	d.Cleanup(func() { _ = listener.Close(); l.mend() })
	go func() {
		for {
			node, err := listener.Accept()
			if err != nil {
				return
			}
			go l.carry(node)
		}
	}()
	return l
}

func (l *link) change(change func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	change()
	l.changed.Broadcast()
}

// moveTo sends new connections to another server. Those that are open stay where they are.
func (l *link) moveTo(server string) { l.change(func() { l.server = server }) }

func (l *link) set(t *trap) { l.change(func() { l.trap = t }) }

// mend lets through all that was held back, as TCP would send it again.
func (l *link) mend() { l.change(func() { l.trap, l.down, l.severed = nil, false, nil }) }

// await returns once the link carries a node's connection.
func (l *link) await(node net.Conn) (server string, _ *trap) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.down || l.severed == node {
		l.changed.Wait()
	}
	return l.server, l.trap
}

func (l *link) carry(node net.Conn) {
	defer node.Close()
	address, _ := l.await(node)
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer server.Close()
	ended := make(chan struct{}, 2)
	go func() { l.carryRequests(node, server); ended <- struct{}{} }()
	go func() { l.carryAnswers(node, server); ended <- struct{}{} }()
	<-ended
	l.await(node)
}

func (l *link) carryAnswers(node, server net.Conn) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := server.Read(buffer)
		if err != nil {
			return
		}
		l.await(node)
		if _, err := node.Write(buffer[:n]); err != nil {
			return
		}
	}
}

func (l *link) carryRequests(node, server net.Conn) {
	from := bufio.NewReaderSize(node, 32<<10)
	batch, err := appendMessage(nil, from, 0) // the first message has no type
	for last := 0; err == nil; batch, last, err = readBatch(batch[:0], from) {
		rest := batch
		if _, t := l.await(node); t != nil && last > 0 && t.wants(batch) && t.busy.TryLock() {
			// Part of a message goes too, since a network knows nothing of their bounds.
			const part = 7
			if _, err := server.Write(batch[:last+part]); err != nil {
				t.busy.Unlock()
				return
			}
			rest = batch[last+part:]
			l.try(t, node, server)
			l.await(node)
		}
		if _, err := server.Write(rest); err != nil {
			return
		}
	}
}

// try leaves a trap that springs busy for good.
func (l *link) try(t *trap, node, server net.Conn) {
	if !t.springs(server.LocalAddr().(*net.TCPAddr).Port) {
		t.busy.Unlock()
		return
	}
	l.change(func() {
		if l.trap == t {
			l.trap, l.down, l.severed = nil, t.whole, node
		}
	})
	close(t.sprung)
}

// readBatch reads PostgreSQL's messages up to one after which a client waits. last is where
// the last statement starts, and is 0 unless there are several.
func readBatch(batch []byte, from io.Reader) (_ []byte, last int, err error) {
	const parseBindDescribeExecuteClose = "PBDEC"
	for executed := 0; ; {
		at := len(batch)
		if batch, err = appendMessage(batch, from, 1); err != nil {
			return nil, 0, err
		}
		if batch[at] == 'E' {
			last, executed = executed, len(batch)
		}
		if strings.IndexByte(parseBindDescribeExecuteClose, batch[at]) < 0 {
			return batch, last, nil
		}
	}
}

// appendMessage reads a type of that many bytes, a length that counts itself, and the rest.
func appendMessage(batch []byte, from io.Reader, typeSize int) ([]byte, error) {
	const lengthSize = 4
	read := func(n int) error {
		batch = append(batch, make([]byte, n)...)
		_, err := io.ReadFull(from, batch[len(batch)-n:])
		return err
	}
	if err := read(typeSize + lengthSize); err != nil {
		return nil, err
	}
	err := read(max(int(binary.BigEndian.Uint32(batch[len(batch)-lengthSize:]))-lengthSize, 0))
	return batch, err
}
