package script

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"time"
)

// A message on the pipes is a row of fields, sent in one write. A number takes
// eight bytes, and text is its length and then its bytes.
const (
	pipeBuffer = 64 << 10
	maxField   = maxMemory
)

type request struct {
	Job
	cpuLimit  time.Duration
	checkOnly bool
}

type reply struct {
	value []byte
	logs  []string
	fault *Error
	cpu   time.Duration // all that the child has used so far
	last  bool          // the child takes no more requests
}

func (r request) encode() []byte {
	b := make([]byte, 0, 64+len(r.Account)+len(r.Engine)+len(r.Source)+len(r.Context))
	b = appendNumber(b, int64(r.cpuLimit))
	b = appendFlag(b, r.checkOnly)
	b = appendText(b, r.Account)
	b = appendText(b, r.Engine)
	b = appendText(b, r.Source)
	return appendText(b, r.Context)
}

func readRequest(in *bufio.Reader) (r request, err error) {
	f := fields{in: in}
	r.cpuLimit = time.Duration(f.number())
	r.checkOnly = f.flag()
	r.Account = string(f.text())
	r.Engine = string(f.text())
	r.Source = string(f.text())
	r.Context = f.text()
	return r, f.err
}

func (r reply) encode() []byte {
	b := make([]byte, 0, 64+len(r.value))
	b = appendNumber(b, int64(r.cpu))
	b = appendFlag(b, r.last)
	b = appendText(b, r.value)
	b = appendFlag(b, r.fault != nil)
	if r.fault != nil {
		b = appendNumber(b, int64(r.fault.Line))
		b = appendText(b, r.fault.Message)
	}
	for _, line := range r.logs {
		b = appendText(appendFlag(b, true), line)
	}
	return appendFlag(b, false)
}

func readReply(in *bufio.Reader) (r reply, err error) {
	f := fields{in: in}
	r.cpu = time.Duration(f.number())
	r.last = f.flag()
	r.value = f.text()
	if f.flag() {
		r.fault = &Error{Line: int(f.number()), Message: string(f.text())}
	}
	for f.flag() {
		r.logs = append(r.logs, string(f.text()))
	}
	return r, f.err
}

func appendNumber(b []byte, n int64) []byte { return binary.LittleEndian.AppendUint64(b, uint64(n)) }

func appendFlag(b []byte, set bool) []byte {
	if set {
		return appendNumber(b, 1)
	}
	return appendNumber(b, 0)
}

func appendText[T string | []byte](b []byte, text T) []byte {
	return append(appendNumber(b, int64(len(text))), text...)
}

// fields reads a message. After an error every field is zero.
type fields struct {
	in      *bufio.Reader
	err     error
	scratch [8]byte
}

func (f *fields) fill(b []byte) bool {
	if f.err == nil {
		_, f.err = io.ReadFull(f.in, b)
	}
	return f.err == nil
}

func (f *fields) number() int64 {
	if !f.fill(f.scratch[:]) {
		return 0
	}
	return int64(binary.LittleEndian.Uint64(f.scratch[:]))
}

func (f *fields) flag() bool { return f.number() == 1 }

func (f *fields) text() []byte {
	size := f.number()
	if size < 0 || size > maxField {
		f.err = errors.New("the message is garbled")
		return nil
	}
	if b := make([]byte, size); f.fill(b) {
		return b
	}
	return nil
}
