package fair

import "context"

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
