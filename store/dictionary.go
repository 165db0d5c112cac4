package store

import (
	"context"
	"time"
)

// Term is a word of the scam dictionary.
type Term struct {
	Text      string
	Language  string
	Status    TermStatus
	UpdatedAt time.Time
}

// TermStatus is where a term stands with the analyst.
type TermStatus string

// Only approved terms score.
const (
	Approved           TermStatus = "approved"
	AwaitingModeration TermStatus = "awaiting_moderation"
	Rejected           TermStatus = "rejected"
)

func (t *Term) fields() []any { return []any{&t.Text, &t.Language, &t.Status, moment{&t.UpdatedAt}} }

// PutTerm adds a term, or changes its language and status.
func (s *Store) PutTerm(ctx context.Context, t Term) error {
	return s.learn(ctx, func(tx *Store) error {
		return tx.exec(ctx, `INSERT INTO dictionary (term, language, status, updated_at) VALUES ($1, $2, $3, $4)
			ON CONFLICT (term) DO UPDATE SET language = excluded.language, status = excluded.status, updated_at = excluded.updated_at`,
			t.Text, t.Language, t.Status, s.now())
	})
}

// Terms returns the terms that have one of the statuses, or all, in alphabetical order.
func (s *Store) Terms(ctx context.Context, statuses ...TermStatus) ([]Term, error) {
	var w where
	anyOf(&w, "status", statuses)
	return list[Term](ctx, s, `SELECT term, language, status, updated_at FROM dictionary`+w.String()+` ORDER BY term`, w.args...)
}
