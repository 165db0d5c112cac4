package store

import (
	"context"
	"time"
)

// PutAdvice keeps a second opinion on a result, as JSON, in place of any earlier one.
func (s *Store) PutAdvice(ctx context.Context, traceID string, document []byte) error {
	return s.exec(ctx, `INSERT INTO advice (trace_id, document) VALUES ($1, $2)
		ON CONFLICT (trace_id) DO UPDATE SET document = excluded.document`, traceID, string(document))
}

// Advice returns the second opinion on a result.
func (s *Store) Advice(ctx context.Context, traceID string) ([]byte, error) {
	return value[[]byte](ctx, s, `SELECT document FROM advice WHERE trace_id = $1`, traceID)
}

// Unadvised returns the traces of recent results that are their row's latest
// and have no second opinion, highest score first.
func (s *Store) Unadvised(ctx context.Context, since time.Time, page Page) ([]string, error) {
	return values[string](ctx, s, `SELECT r.trace_id FROM results r JOIN sightings s ON s.id = r.sighting_id AND s.trace_id = r.trace_id
		WHERE r.completed_at >= $1 AND NOT EXISTS (SELECT 1 FROM advice a WHERE a.trace_id = r.trace_id)
		ORDER BY r.score DESC, r.trace_id`+page.String(), since)
}
