package egress

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestPassingBodyCanBeRepeatedBrieflyAndIsThenLetGo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		body, gone := strings.Repeat("x", 100_000), make(chan time.Time, 1)
		p := NewPassing([]byte(body), func() { gone <- time.Now() })
		for range 2 {
			<-time.After(passingTime / 2)
			reader, err := p.open()
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(reader); err != nil || string(got) != body {
				t.Fatalf("read %d bytes and %v", len(got), err)
			}
		}
		written := time.Now()
		if kept := (<-gone).Sub(written); kept != passingTime {
			t.Errorf("it was kept for %s after the last write", kept)
		}
		if _, err := p.open(); !errors.Is(err, errBodyGone) || !p.Close() {
			t.Errorf("a late repeat got %v, and must be reported as missed", err)
		}
	})
}

func TestPassingBodyStaysWhileItIsHalfWritten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := NewPassing([]byte("ab"), func() { t.Error("it was let go of") })
		reader, _ := p.open()
		_, _ = reader.Read(make([]byte, 1))
		<-time.After(time.Hour)
		if rest, _ := io.ReadAll(reader); string(rest) != "b" || p.Close() {
			t.Errorf("the rest is %q", rest)
		}
		<-time.After(time.Hour)
	})
}
