package registration

import (
	"context"
	"errors"
	"time"

	"weir/pipeline/guard"
	"weir/pipeline/internal/circuit"
	"weir/pipeline/registration/internal/whois"
)

// A server that fails on this many different queries in a row is left alone for a while.
const (
	serverFailures = 5
	serverRest     = 30 * time.Second
)

// Failing returns the servers whose latest query failed.
func (c *Client) Failing() []circuit.State { return c.circuits.Failing() }

// inTurn puts a query to a server when its turn comes, unless it is resting.
func (c *Client) inTurn(ctx context.Context, server, query string, ask func() error) error {
	pass, err := c.circuits.Enter(server)
	if err != nil {
		return err
	}
	defer pass.Close()
	if err := c.awaitTurn(ctx, server); err != nil {
		return err
	}
	err = ask()
	_, forbidden := errors.AsType[*guard.Refusal](err)
	switch {
	case err == nil, errors.Is(err, errNoRecord):
		pass.Succeeded()
	case ctx.Err() != nil, forbidden, errors.Is(err, whois.ErrRefused):
		// The caller gave up, or the server is well and the pace deals with it.
	default:
		pass.Failed(query, err)
	}
	return err
}
