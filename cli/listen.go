package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"

	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/listener"
	"hookline/internal/signing"
)

type listenCommand struct {
	// Its variable is not HOOKLINE_LISTEN, which is the server's own address.
	Listen    string `default:"127.0.0.1:9000" env:"HOOKLINE_RECEIVER_LISTEN" placeholder:"ADDRESS" help:"Where to receive (${default})."`
	Secret    string `help:"The flow's signing secret. Without it, signatures are not checked."`
	Signature string `placeholder:"SCHEME" help:"The signature to expect: fire, fanfare, partner, standard or jwt. By default, whichever arrives."`
	Status    int    `default:"200" help:"The status to answer with."`
}

func (c *listenCommand) Run(ctx context.Context) error {
	scheme := signing.Scheme(c.Signature)
	if scheme != "" && !slices.Contains(signing.Schemes(), scheme) {
		return fmt.Errorf("--signature must be one of %v, not %q", signing.Schemes(), scheme)
	}
	if c.Status < http.StatusOK || c.Status > 599 {
		return fmt.Errorf("--status must be from 200 to 599, not %d", c.Status)
	}
	socket, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	server := &http.Server{
		Handler:           listener.New(listener.Options{Secret: input.Trim(c.Secret), Scheme: scheme, Status: c.Status, Out: os.Stdout}),
		ReadHeaderTimeout: handlers.ReadTimeout,
	}
	fmt.Printf("Receiving at %s and answering %d. Use that as a flow's URL.\n", localURL(socket.Addr()), c.Status)
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(socket); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
