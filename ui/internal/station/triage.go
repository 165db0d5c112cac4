package station

import (
	"context"
	"errors"

	"weir/pipeline"
	"weir/pipeline/target"
	"weir/store"
)

// Triage records the analyst's decision on a row, and returns the way to take it back.
func (s *Station) Triage(ctx context.Context, row store.Sighting, decision store.Decision) (undo func(context.Context) error, err error) {
	t, err := target.Parse(row.Input)
	if err != nil {
		return nil, err
	}
	entry, added := pipeline.WhitelistEntry(t), false
	if decision == store.Whitelisted {
		if added, err = s.Store.AddToWhitelist(ctx, entry); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context) (err error) {
		if added {
			err = s.Store.RemoveFromWhitelist(ctx, entry.Entry, entry.Client)
		}
		return errors.Join(err, s.Store.Decide(ctx, row.ID, row.Decision))
	}, s.Store.Decide(ctx, row.ID, decision)
}
