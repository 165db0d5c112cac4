package registration

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"weir/pipeline/backoff"
)

// Pacer spaces out the queries to each server, across processes.
type Pacer interface {
	// Reserve books the server's next turn and says how long it is until then.
	// Turns are interval apart once burst of them are spent. If the next is more
	// than longest away, it books nothing and ok is false.
	Reserve(ctx context.Context, server string, interval time.Duration, burst int, longest time.Duration) (wait time.Duration, ok bool, err error)
	// Rest gives out no turn at the server before until.
	Rest(ctx context.Context, server string, until time.Time) error
}

const (
	burst          = 4
	bookingRetries = 8
	// longestWait applies when the context allows more.
	longestWait = time.Minute
	// defaultRest follows a refusal that names no time.
	defaultRest = 5 * time.Second
	longestRest = 24 * time.Hour
)

var errNoTurn = errors.New("its rate limit leaves no turn in time; try again later")

func (c *Client) awaitTurn(ctx context.Context, server string) error {
	if c.options.Pacer == nil {
		return nil
	}
	longest := longestWait
	if deadline, ok := ctx.Deadline(); ok {
		// A turn is of no use unless time is left for the answer.
		longest = min(longest, time.Until(deadline)*4/5)
	}
	wait, ok, err := c.options.Pacer.Reserve(ctx, server, c.options.Interval, burst, longest)
	// A database that is restarting should not cost the result its registration.
	for tries := 0; err != nil && tries < bookingRetries && backoff.Sleep(ctx, time.Second) == nil; tries++ {
		longest -= time.Second
		wait, ok, err = c.options.Pacer.Reserve(ctx, server, c.options.Interval, burst, max(longest, 0))
	}
	if err != nil {
		return fmt.Errorf("book a turn: %w", err)
	}
	if !ok {
		return errNoTurn
	}
	return backoff.Sleep(ctx, wait)
}

// rest leaves a server alone for as long as a Retry-After value asks.
func (c *Client) rest(ctx context.Context, server, retryAfter string) {
	if c.options.Pacer != nil {
		now := c.options.Now()
		_ = c.options.Pacer.Rest(ctx, server, now.Add(restFor(retryAfter, now))) // The refusal is the error to report.
	}
}

func restFor(retryAfter string, now time.Time) time.Duration {
	if wait, told := backoff.RetryAfter(http.Header{"Retry-After": {retryAfter}}, now); told {
		return min(wait, longestRest)
	}
	return defaultRest
}
