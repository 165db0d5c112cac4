package store

import "context"

// SummaryKey identifies a scheduled summary. The Periods of one Every sort by time.
type SummaryKey struct{ Every, Period, Scope string }

// AddSummary records a summary as waiting, unless it was recorded before.
func (s *Store) AddSummary(ctx context.Context, k SummaryKey) (added bool, err error) {
	n, err := s.changed(ctx, `INSERT INTO summaries (every, period, scope, state) VALUES ($1, $2, $3, 'waiting') ON CONFLICT DO NOTHING`,
		k.Every, k.Period, k.Scope)
	return n > 0, err
}

// LastSummaryPeriod returns the latest period that has a summary, or "".
func (s *Store) LastSummaryPeriod(ctx context.Context, every string) (string, error) {
	return value[string](ctx, s, `SELECT coalesce(max(period), '') FROM summaries WHERE every = $1`, every)
}

// SummaryState says how far a summary has come.
func (s *Store) SummaryState(ctx context.Context, k SummaryKey) (State, error) {
	return value[State](ctx, s, `SELECT state FROM summaries WHERE every = $1 AND period = $2 AND scope = $3`, k.Every, k.Period, k.Scope)
}

// SetSummaryState records how far a summary has come.
func (s *Store) SetSummaryState(ctx context.Context, k SummaryKey, state State) error {
	return s.mustChange(ctx, `UPDATE summaries SET state = $4 WHERE every = $1 AND period = $2 AND scope = $3`, k.Every, k.Period, k.Scope, state)
}
