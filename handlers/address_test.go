package handlers

import (
	"net/netip"
	"testing"
)

func TestTheClientIsTheLastAddressThatIsNoTrustedProxy(t *testing.T) {
	proxies := Proxies{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("10.0.0.0/8")}
	for _, c := range []struct{ peer, forwarded, want string }{
		{"127.0.0.1", "", "127.0.0.1"},
		{"127.0.0.1", "198.51.100.1, 203.0.113.9", "203.0.113.9"},
		{"127.0.0.1", "198.51.100.1,203.0.113.9:51234, 10.1.1.1:80", "203.0.113.9"},
		{"127.0.0.1", "[2001:db8::1]:443", "2001:db8::1"},
		{"127.0.0.1", "[2001:db8::1], ::ffff:10.1.1.1", "2001:db8::1"},
		{"127.0.0.1", "10.2.2.2, 10.1.1.1", "10.2.2.2"},
		{"127.0.0.1", "198.51.100.1, unknown, 10.1.1.1", "10.1.1.1"},
		{"203.0.113.9", "198.51.100.1", "203.0.113.9"},
	} {
		if got := proxies.client(netip.MustParseAddr(c.peer), c.forwarded).String(); got != c.want {
			t.Errorf("%q from %s: got %s, want %s", c.forwarded, c.peer, got, c.want)
		}
	}
}
