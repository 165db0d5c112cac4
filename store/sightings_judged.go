package store

import (
	"context"
	"errors"
	"time"
)

// JudgedSighting is a row of the queue that has a result.
type JudgedSighting struct {
	Sighting
	// JudgedAt is when its latest result was completed.
	JudgedAt time.Time
}

func (d *JudgedSighting) fields() []any { return append(d.Sighting.fields(), moment{&d.JudgedAt}) }

const fromJudged = ` FROM (SELECT s.*, r.completed_at FROM results r
	JOIN sightings s ON s.id = r.sighting_id AND s.trace_id = r.trace_id) AS judged`

// JudgedSightings returns the rows that pass the filter and have a result, the latest
// judged first, whatever the filter's Order.
func (s *Store) JudgedSightings(ctx context.Context, f SightingFilter) ([]JudgedSighting, error) {
	w := f.where()
	return list[JudgedSighting](ctx, s, `SELECT `+sightingColumns+`, completed_at`+fromJudged+w.String()+
		` ORDER BY completed_at DESC, id DESC`+f.Page.String(), w.args...)
}

// CountJudgedSightings counts what JudgedSightings would return without a Page.
func (s *Store) CountJudgedSightings(ctx context.Context, f SightingFilter) (int, error) {
	w := f.where()
	w.conditions = append(w.conditions, `trace_id <> ''`)
	return value[int](ctx, s, `SELECT count(*) FROM sightings`+w.String(), w.args...)
}

// Owner returns the client whose record it is, by the rule of every filter's
// Client, given the client that the record was made for and the brand it imitates.
func (s *Store) Owner(ctx context.Context, client, brand string) (string, error) {
	if client != "" {
		return client, nil
	}
	protected, err := s.Brand(ctx, brand)
	if errors.Is(err, ErrNotFound) {
		return "", nil
	}
	return protected.Client, err
}

// Census counts the rows of the queue that have one state and verdict.
type Census struct {
	State   State
	Verdict string
	Rows    int
}

func (c *Census) fields() []any { return []any{&c.State, &c.Verdict, &c.Rows} }

// TakeCensus counts the rows that pass the filter, by state and verdict.
func (s *Store) TakeCensus(ctx context.Context, f SightingFilter) ([]Census, error) {
	w := f.where()
	return list[Census](ctx, s, `SELECT state, verdict, count(*) FROM sightings`+w.String()+` GROUP BY state, verdict`, w.args...)
}
