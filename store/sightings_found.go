package store

import (
	"context"
	"errors"
)

// SightingByKey returns the analyst's own row with a key. If there is none, only Key is set.
func (s *Store) SightingByKey(ctx context.Context, key string) (Sighting, error) {
	row, err := one[Sighting](ctx, s, `SELECT `+sightingColumns+` FROM sightings WHERE key = $1 AND client = ''`, key)
	if errors.Is(err, ErrNotFound) {
		return Sighting{Key: key}, nil
	}
	return row, err
}

// SightingsOfSite returns the analyst's own rows for a site, oldest first.
func (s *Store) SightingsOfSite(ctx context.Context, site string) ([]Sighting, error) {
	return list[Sighting](ctx, s, `SELECT `+sightingColumns+` FROM sightings WHERE site = $1 AND client = '' ORDER BY id`, site)
}

// Withdraw takes back a row's job, so that the row can be queued afresh with
// another score and brand. It leaves alone a job that a worker has started on,
// and one of the first priority, which a person asked for. Call it inside a Tx.
func (s *Store) Withdraw(ctx context.Context, row Sighting, score float64, brand string) (withdrawn bool, err error) {
	dropped, err := s.changed(ctx, `DELETE FROM river_job WHERE id = $1 AND state = 'available' AND attempt = 0 AND priority > 1`, row.JobID)
	if dropped == 0 {
		return false, err
	}
	return true, s.exec(ctx, `UPDATE sightings SET job_id = 0, score = $2, brand = $3 WHERE id = $1`, row.ID, score, brand)
}
