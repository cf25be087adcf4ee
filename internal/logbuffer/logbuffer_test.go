package logbuffer

import (
	"bytes"
	"fmt"
	"io"
	"testing"
)

func TestEveryLineArrivesInOrder(t *testing.T) {
	var got, want bytes.Buffer
	w := New(&got)
	both := io.MultiWriter(w, &want)
	for n := 0; want.Len() < 3*maxPending; n++ {
		fmt.Fprintln(both, "line", n)
	}
	w.Close()
	fmt.Fprintln(both, "after the close")
	if !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("got %d bytes that differ from the %d written", got.Len(), want.Len())
	}
}
