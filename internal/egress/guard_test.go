package egress

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"
)

func TestGuardRefusesEveryAddressThatIsNotPublic(t *testing.T) {
	for kind, addrs := range map[string]string{
		"":              "8.8.8.8 172.32.0.1 100.128.0.1 2606:4700::1111 ::ffff:8.8.8.8 64:ff9b::808:808 2002:808:808::1",
		"loopback":      "127.0.0.1 127.255.0.9 ::1 ::ffff:127.0.0.1 64:ff9b::7f00:1 2002:7f00:1::",
		"private":       "10.0.0.1 172.31.255.255 192.168.1.1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:c0a8:101:: fec0::1",
		"link-local":    "169.254.169.254 fe80::1 fe80::1%eth0",
		"carrier NAT":   "100.64.0.1 100.100.100.200",
		"unique-local":  "fc00::1 fd00:ec2::254",
		"multicast":     "224.0.0.1 ff02::1",
		"unspecified":   "0.0.0.0 0.1.2.3 ::",
		"documentation": "192.0.2.1 2001:db8::1",
		"reserved":      "255.255.255.255 198.18.0.1 192.0.0.192 ::127.0.0.1 ::ffff:0:a00:1 64:ff9b:1::1 2001:0:a00:1:: 100::1",
	} {
		for text := range strings.FieldsSeq(addrs) {
			addr := netip.MustParseAddr(text)
			switch failure := Classify(new(Guard).Check(addr)); {
			case kind == "" && failure == nil:
			case kind == "" || failure == nil || failure.Code != CodeBlockedURL ||
				!strings.Contains(failure.Message, kind) || !strings.Contains(failure.Message, "--allow-network"):
				t.Errorf("%s: got %v, want %q", text, failure, kind)
			}
			if err := (&Guard{Off: true}).Check(addr); err != nil {
				t.Errorf("%s with the guard off: %v", text, err)
			}
		}
	}
}

func TestAllowOpensOnlyItsOwnRange(t *testing.T) {
	g := Guard{Allow: prefixes("10.1.0.0/16", "fd00::/64")}
	for text, want := range map[string]bool{"10.1.2.3": true, "::ffff:10.1.2.3": true, "fd00::5": true, "10.2.0.1": false, "127.0.0.1": false} {
		if err := g.Check(netip.MustParseAddr(text)); (err == nil) != want {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestCheckURLJudgesHostsThatNeedNoLookUp(t *testing.T) {
	for blocked, hosts := range map[bool]string{
		true:  "127.0.0.1:9000 u:p@10.0.0.1 [::1] LOCALHOST. app.localhost 2130706433 0x7f.1 0177.0.0.1 127.1 0",
		false: "example.com 8.8.8.8 localhost.example.com 1.2.3.4.5 256.0.0.1 {{secret.host}}",
	} {
		for host := range strings.FieldsSeq(hosts) {
			if err := new(Guard).CheckURL("http://" + host + "/x"); (err != nil) != blocked {
				t.Errorf("%s: got %v", host, err)
			}
		}
	}
	if err := (&Guard{Allow: prefixes("127.0.0.0/8")}).CheckURL("http://localhost"); err != nil {
		t.Error(err)
	}
}

// resolvingTo returns a guard whose look-ups all give addrs, and which dials nothing real.
func resolvingTo(dial func(context.Context, netip.AddrPort) (net.Conn, error), addrs ...string) *Guard {
	return &Guard{Dial: dial, Resolve: func(context.Context, string) (list []netip.Addr, _ error) {
		for _, addr := range addrs {
			list = append(list, netip.MustParseAddr(addr))
		}
		return list, nil
	}}
}

func TestOnlyAnAllowedAddressIsEverDialled(t *testing.T) {
	for addrs, want := range map[string]struct{ code, dialled string }{
		"10.0.0.1":                 {CodeBlockedURL, ""},
		"::ffff:127.0.0.1 fd00::1": {CodeBlockedURL, ""},
		"10.0.0.1 8.8.8.8 ::1":     {CodeNetwork, "8.8.8.8:80"},
		"":                         {CodeDNS, ""},
	} {
		var dialled string
		client := NewClient(resolvingTo(func(_ context.Context, to netip.AddrPort) (net.Conn, error) {
			dialled += to.String()
			return nil, errors.New("no network")
		}, strings.Fields(addrs)...))
		_, err := client.Send(t.Context(), Request{Method: http.MethodPost, URL: "http://receiver.test/"})
		if Classify(err).Code != want.code || dialled != want.dialled {
			t.Errorf("%s: got %v after dialling %q", addrs, err, dialled)
		}
	}
}

func TestADeadAddressDoesNotUseUpTheAttempt(t *testing.T) {
	server := receiver(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })
	client := NewClient(resolvingTo(func(ctx context.Context, to netip.AddrPort) (net.Conn, error) {
		if to.Addr().Is6() {
			<-ctx.Done()
			return nil, ctx.Err()
		}
		return net.Dial("tcp", server.Listener.Addr().String())
	}, "2606:4700::1111", "8.8.8.8"))
	defer client.Close()
	if got, err := client.Send(t.Context(), Request{URL: "http://receiver.test/"}); err != nil || got.Status != http.StatusNoContent {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestADialEndsWithItsAttempt(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	var got time.Time
	client := NewClient(resolvingTo(func(ctx context.Context, _ netip.AddrPort) (net.Conn, error) {
		got, _ = ctx.Deadline()
		return nil, context.DeadlineExceeded
	}, "8.8.8.8"))
	_, err := client.Send(ctx, Request{URL: "http://receiver.test/"})
	if want, _ := ctx.Deadline(); !got.Equal(want) || Classify(err).Code != CodeTimeout {
		t.Errorf("got %v and %v, want %v", err, got, want)
	}
}
