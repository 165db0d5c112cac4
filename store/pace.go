package store

import (
	"context"
	"time"
)

type pace struct{ bookedUntil, restingUntil time.Time }

func (p *pace) fields() []any { return []any{moment{&p.bookedUntil}, moment{&p.restingUntil}} }

// Reserve books the next turn to ask a server, among all processes, and says how
// long to wait for it. Turns are an interval apart, though a server that was left
// alone gives burst turns at once. If the turn is more than longest away, nothing
// is booked and ok is false.
func (s *Store) Reserve(ctx context.Context, server string, interval time.Duration, burst int, longest time.Duration) (wait time.Duration, ok bool, err error) {
	err = s.Tx(ctx, func(tx *Store) error {
		p, err := one[pace](ctx, tx, `INSERT INTO paces (server, booked_until, resting_until) VALUES ($1, 0, 0)
			ON CONFLICT (server) DO UPDATE SET server = excluded.server RETURNING booked_until, resting_until`, server)
		if err != nil {
			return err
		}
		now := s.now().Truncate(time.Millisecond)
		credit := interval * time.Duration(max(burst, 1)-1)
		turn := latest(now, p.bookedUntil.Add(-credit), p.restingUntil)
		wait = turn.Sub(now)
		if ok = wait <= longest; !ok {
			return nil
		}
		return tx.exec(ctx, `UPDATE paces SET booked_until = $2 WHERE server = $1`, server, latest(turn, p.bookedUntil).Add(interval))
	})
	return wait, ok && err == nil, err
}

// Rest gives out no turn for a server before the given time.
func (s *Store) Rest(ctx context.Context, server string, until time.Time) error {
	return s.exec(ctx, `INSERT INTO paces (server, booked_until, resting_until) VALUES ($1, 0, $2)
		ON CONFLICT (server) DO UPDATE SET resting_until = excluded.resting_until
		WHERE paces.resting_until < excluded.resting_until`, server, until)
}

func latest(first time.Time, rest ...time.Time) time.Time {
	for _, t := range rest {
		if t.After(first) {
			first = t
		}
	}
	return first
}
