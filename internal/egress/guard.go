package egress

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"net/url"
)

// Guard decides which addresses may be dialled. The zero value allows only
// public ones.
type Guard struct {
	// Off allows every address.
	Off bool
	// Allow lists ranges that are allowed although they are not public.
	Allow []netip.Prefix
	// Resolve and Dial replace the system's resolver and dialer when they are set.
	Resolve func(ctx context.Context, host string) ([]netip.Addr, error)
	Dial    func(ctx context.Context, to netip.AddrPort) (net.Conn, error)
}

// notPublic is searched in order, so a narrow range comes before a wide one.
var notPublic = []struct {
	kind   string
	ranges []netip.Prefix
}{
	{"an unspecified", prefixes("0.0.0.0/8", "::/128")},
	{"a loopback", prefixes("127.0.0.0/8", "::1/128")},
	{"a private", prefixes("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fec0::/10")},
	{"a link-local", prefixes("169.254.0.0/16", "fe80::/10")},
	{"a carrier NAT", prefixes("100.64.0.0/10")},
	{"a unique-local", prefixes("fc00::/7")},
	{"a multicast", prefixes("224.0.0.0/4", "ff00::/8")},
	{"a cloud platform's internal", prefixes("168.63.129.16/32")},
	{"a documentation", prefixes("192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32", "3fff::/20")},
	{"a reserved", prefixes("192.0.0.0/24", "192.88.99.0/24", "198.18.0.0/15", "240.0.0.0/4",
		"2001::/23", "::/3", "4000::/2", "8000::/1")},
}

var (
	nat64     = netip.MustParsePrefix("64:ff9b::/96")
	sixToFour = netip.MustParsePrefix("2002::/16")
)

func prefixes(texts ...string) []netip.Prefix {
	list := make([]netip.Prefix, len(texts))
	for i, text := range texts {
		list[i] = netip.MustParsePrefix(text)
	}
	return list
}

// Check returns nil for an address that may be dialled, and otherwise a
// *Failure with the reason.
func (g *Guard) Check(addr netip.Addr) error {
	if g.Off {
		return nil
	}
	// A prefix contains no address that has a zone or is mapped.
	addr = addr.WithZone("").Unmap()
	for _, allowed := range g.Allow {
		if allowed.Contains(addr) {
			return nil
		}
	}
	kind := kindOf(addr)
	if kind == "" {
		return nil
	}
	return &Failure{CodeBlockedURL, fmt.Sprintf("%s is %s address, and requests go only to public ones. "+
		"To allow it, start the server with --allow-network %s.", addr, kind, netip.PrefixFrom(addr, addr.BitLen()))}
}

// kindOf returns "" for a public address.
func kindOf(addr netip.Addr) string {
	switch b := addr.As16(); {
	case !addr.IsValid():
		return "not an"
	case nat64.Contains(addr):
		return kindOf(netip.AddrFrom4([4]byte(b[12:])))
	case sixToFour.Contains(addr):
		return kindOf(netip.AddrFrom4([4]byte(b[2:6])))
	}
	for _, group := range notPublic {
		for _, prefix := range group.ranges {
			if prefix.Contains(addr) {
				return group.kind
			}
		}
	}
	return ""
}

// CheckURL is Check for a URL whose host needs no look-up. It returns nil for
// any other, which is judged when it is dialled.
func (g *Guard) CheckURL(rawURL string) error {
	var known []netip.Addr
	if u, err := url.Parse(rawURL); err == nil {
		known = literalAddresses(u.Hostname())
	}
	_, err := g.allowed(known)
	return err
}

// allowed drops the addresses that Check refuses, and fails if that was all of them.
func (g *Guard) allowed(addrs []netip.Addr) ([]netip.Addr, error) {
	var good []netip.Addr
	var refusal error
	for _, addr := range addrs {
		if err := g.Check(addr); err == nil {
			good = append(good, addr.Unmap())
		} else if refusal == nil {
			refusal = err
		}
	}
	if good == nil {
		return nil, refusal
	}
	return good, nil
}
