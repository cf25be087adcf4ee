package handlers

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"
)

type addressKey struct{}

// Proxies are the networks whose X-Forwarded-For is believed.
type Proxies []netip.Prefix

// Attach has Address believe the proxies.
func (p Proxies) Attach(c *fiber.Ctx) {
	if len(p) > 0 {
		c.Locals(addressKey{}, p)
	}
}

// Address returns the caller's. Behind proxies it is the last in X-Forwarded-For that is
// not one of theirs, since the caller may have written any before that.
func Address(c *fiber.Ctx) string {
	proxies, _ := c.Locals(addressKey{}).(Proxies)
	peer, err := netip.ParseAddr(c.IP())
	if err != nil || proxies == nil {
		return c.IP()
	}
	return proxies.client(peer, string(bytes.Join(c.Request().Header.PeekAll(fiber.HeaderXForwardedFor), []byte(",")))).String()
}

func (p Proxies) client(peer netip.Addr, forwarded string) netip.Addr {
	for _, hop := range slices.Backward(strings.Split(forwarded, ",")) {
		if !slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(peer) }) {
			break
		}
		hop = strings.TrimSpace(hop)
		if withPort, err := netip.ParseAddrPort(hop); err == nil {
			hop = withPort.Addr().String()
		}
		addr, err := netip.ParseAddr(strings.Trim(hop, "[]"))
		if err != nil {
			break
		}
		peer = addr.WithZone("").Unmap()
	}
	return peer
}
