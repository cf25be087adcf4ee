package fair

import (
	"context"
	"net/netip"
)

// Names for work that is no account's.
const (
	// Node is the node's own brief work, such as its heartbeat. It waits for no turn at the database.
	Node = "node/"
	// Upkeep is background work for all accounts at once. It takes turns like one more account.
	Upkeep = "upkeep/"
)

type accountKey struct{}

// For marks work as done for an account, which then pays for what it uses.
func For(ctx context.Context, account string) context.Context {
	return context.WithValue(ctx, accountKey{}, account)
}

// Account returns who the work is for. Work for no account shares the empty name.
func Account(ctx context.Context) string {
	account, _ := ctx.Value(accountKey{}).(string)
	return account
}

// Address names a caller who is known only by an IP address. One subscriber has a
// whole /64 of IPv6.
func Address(ip string) string {
	addr, err := netip.ParseAddr(ip)
	if addr = addr.Unmap(); err != nil || addr.Is4() {
		return "address/" + addr.String()
	}
	return "address/" + netip.PrefixFrom(addr, 64).Masked().String()
}
