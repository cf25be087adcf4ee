package fair

import "context"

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
