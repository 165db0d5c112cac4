package station

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"weir/pipeline/facts"
	"weir/pipeline/target"
	"weir/store"
)

// FindResult returns the result that a person means: that of a trace id, or
// the latest for a host. The error wraps [store.ErrNotFound] if there is none.
func (s *Station) FindResult(ctx context.Context, traceOrHost string) (*facts.Investigation, error) {
	t, err := target.Parse(traceOrHost)
	if err != nil {
		trace := strings.ToLower(strings.TrimSpace(traceOrHost))
		inv, err := s.Result(ctx, trace)
		if errors.Is(err, store.ErrNotFound) {
			err = fmt.Errorf("%w; `weir queue list` shows the trace ids", err)
		}
		return inv, err
	}
	var latest store.Result
	for latest, err = range s.Store.Results(ctx, store.ResultFilter{Host: t.Host, Page: store.Page{Limit: 1}}) {
		if err != nil {
			return nil, err
		}
	}
	if latest.TraceID == "" {
		return nil, fmt.Errorf("result for %s: %w; `weir investigate` makes one", t.Host, store.ErrNotFound)
	}
	return s.Result(ctx, latest.TraceID)
}
