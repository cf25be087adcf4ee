package egress

import (
	"cmp"
	"context"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

const (
	longestAttempt = 60 * time.Second
	// headStart is how long one address is tried alone before the next joins in.
	headStart    = 300 * time.Millisecond
	maxAddresses = 8
)

// deadlineKey carries an attempt's deadline to its dial, which net/http
// detaches from everything but the context's values.
type deadlineKey struct{}

func (g *Guard) dialContext(ctx context.Context, _, address string) (net.Conn, error) {
	deadline, ok := ctx.Value(deadlineKey{}).(time.Time)
	if !ok {
		deadline = time.Now().Add(longestAttempt)
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()

	host, portText, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return nil, &Failure{CodeNetwork, "The URL's port is not valid."}
	}
	addrs, err := g.resolve(ctx, host)
	if err != nil {
		return nil, err
	}
	if len(addrs) == 0 {
		return nil, &net.DNSError{Name: host, IsNotFound: true}
	}
	if addrs, err = g.allowed(addrs); err != nil {
		return nil, err
	}
	return g.dialFirst(ctx, addrs[:min(len(addrs), maxAddresses)], uint16(port))
}

func (g *Guard) resolve(ctx context.Context, host string) ([]netip.Addr, error) {
	if addrs := literalAddresses(host); addrs != nil {
		return addrs, nil
	}
	if g.Resolve != nil {
		return g.Resolve(ctx, host)
	}
	return net.DefaultResolver.LookupNetIP(ctx, "ip", host)
}

// dialFirst returns the first connection that opens, so that one dead address
// does not use up the attempt. The caller cancels ctx to stop the others.
func (g *Guard) dialFirst(ctx context.Context, addrs []netip.Addr, port uint16) (net.Conn, error) {
	type result struct {
		conn net.Conn
		err  error
	}
	results := make(chan result)
	var firstErr error
	for started, failed := 0, 0; failed < len(addrs); {
		var next <-chan time.Time
		if started < len(addrs) {
			to := netip.AddrPortFrom(addrs[started], port)
			started, next = started+1, time.After(headStart)
			go func() {
				conn, err := g.dial(ctx, to)
				select {
				case results <- result{conn, err}:
				case <-ctx.Done():
					if err == nil {
						_ = conn.Close()
					}
				}
			}()
		}
		select {
		case r := <-results:
			if r.err == nil {
				return r.conn, nil
			}
			failed, firstErr = failed+1, cmp.Or(firstErr, r.err)
		case <-next:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return nil, firstErr
}

func (g *Guard) dial(ctx context.Context, to netip.AddrPort) (net.Conn, error) {
	if g.Dial != nil {
		return g.Dial(ctx, to)
	}
	var dialer net.Dialer
	return dialer.DialContext(ctx, "tcp", to.String())
}

// literalAddresses returns what a host means without DNS, or nil.
func literalAddresses(host string) []netip.Addr {
	if addr, err := netip.ParseAddr(host); err == nil {
		return []netip.Addr{addr}
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	if host == "localhost" || strings.HasSuffix(host, ".localhost") {
		return []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1}), netip.IPv6Loopback()}
	}
	// The old spellings of IPv4, such as 127.1, 0x7f.0.0.1 and 2130706433: each
	// number is one byte, and the last fills the rest.
	numbers := strings.Split(host, ".")
	if len(numbers) > 4 {
		return nil
	}
	var ip uint64
	for i, number := range numbers {
		bits := 8
		if i == len(numbers)-1 {
			bits = 32 - 8*i
		}
		n, err := strconv.ParseUint(number, 0, bits)
		if err != nil {
			return nil
		}
		ip = ip<<bits | n
	}
	return []netip.Addr{netip.AddrFrom4([4]byte{byte(ip >> 24), byte(ip >> 16), byte(ip >> 8), byte(ip)})}
}
