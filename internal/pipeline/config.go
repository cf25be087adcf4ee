package pipeline

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const connectTimeout = 5 * time.Second

var errMalformed = errors.New("the database URL is not valid: write it as postgres://user:password@host:5432/database, " +
	"and percent-encode any @, /, ?, # or % in the password")

func parseConfig(url string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, withoutPassword(err)
	}
	// Such a host is the end of a password, which a failure to connect would print.
	if strings.Contains(config.Host, "@") && !strings.HasPrefix(config.Host, "/") {
		return nil, errMalformed
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	// Of several servers, the first that answers may be a standby.
	another := func(f *pgconn.FallbackConfig) bool { return f.Host != config.Host || f.Port != config.Port }
	if config.ValidateConnect == nil && slices.ContainsFunc(config.Fallbacks, another) {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	return config, nil
}

// withoutPassword keeps the cause of a parser's error and drops the URL. The cause is
// dropped too if the URL could not be split, since any part may then be the password.
func withoutPassword(err error) error {
	parse, ok := errors.AsType[*pgconn.ParseConfigError](err)
	if !ok {
		return errMalformed
	}
	bare := *parse
	bare.ConnString = ""
	cause, ok := strings.CutPrefix(bare.Error(), "cannot parse ``: ")
	if !ok || strings.HasPrefix(cause, "failed to parse as") || cause == "invalid port" {
		return errMalformed
	}
	return fmt.Errorf("the database URL cannot be used: %s", cause)
}
