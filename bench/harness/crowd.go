package harness

import (
	"fmt"

	"github.com/tidwall/gjson"
)

// NewAccounts is NewAccount for many, a few at a time.
func (s *Site) NewAccounts(server *Process, count int) []Account {
	accounts := make([]Account, count)
	s.r.Repeat(3, count, func(n int) error {
		out, err := s.output("", "account", "create", fmt.Sprint("Kitchen ", n), "--json")
		if err != nil {
			return err
		}
		created := gjson.ParseBytes(out)
		accounts[n] = Account{URL: server.URL, ID: created.Get("accountId").Str, Key: created.Get("apiKey").Str, r: s.r}
		return nil
	})
	return accounts
}
