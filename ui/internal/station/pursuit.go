package station

import (
	"context"

	"weir/pipeline/facts"
	"weir/store"
	"weir/watchlist"
)

// pursuit is the watchlist, cases and takedowns.
type pursuit struct {
	Watchlist *watchlist.Watchlist
}

func (s *Station) setUpPursuit() error {
	s.Watchlist = watchlist.New(s.Engine, s.raiseEscalation)
	s.duties = append(s.duties, duty{staff: s.Watchlist.Staff})
	return nil
}

func (s *Station) raiseEscalation(_ context.Context, _ *store.Store, entry watchlist.Entry, inv *facts.Investigation) error {
	s.Log.Info("a watched name turned into phishing", "host", entry.Host, "trace", inv.TraceID)
	return nil
}
