package store

import (
	"context"
	"time"
)

// CaseEvent is one line of a case's history, which the database lets nobody
// change or delete. Its JSON is what programs are shown.
type CaseEvent struct {
	ID     int64     `json:"id"`
	CaseID int64     `json:"case_id"`
	At     time.Time `json:"at"`
	By     string    `json:"by"`
	Kind   string    `json:"kind"`
	Before string    `json:"before"`
	After  string    `json:"after"`
	// Detail is the reason, or the text of a note.
	Detail string `json:"detail"`
}

const caseEventColumns = `id, case_id, happened_at, actor, kind, was, became, detail`

func (e *CaseEvent) fields() []any {
	return []any{&e.ID, &e.CaseID, moment{&e.At}, &e.By, &e.Kind, &e.Before, &e.After, &e.Detail}
}

// AddCaseEvent appends to a case's history, at the present time.
func (s *Store) AddCaseEvent(ctx context.Context, e CaseEvent) error {
	e.At = s.now()
	_, err := s.insertRow(ctx, "case_events", caseEventColumns, e.fields())
	return err
}

// CaseEventFilter selects events. A zero field selects everything.
type CaseEventFilter struct {
	CaseID       int64
	Kinds        []string
	Since, Until time.Time
}

// CaseEvents returns the events that pass the filter, oldest first.
func (s *Store) CaseEvents(ctx context.Context, f CaseEventFilter) ([]CaseEvent, error) {
	var w where
	w.addIf(f.CaseID != 0, `case_id = ?`, f.CaseID)
	w.addIf(!f.Since.IsZero(), `happened_at >= ?`, f.Since)
	w.addIf(!f.Until.IsZero(), `happened_at < ?`, f.Until)
	anyOf(&w, "kind", f.Kinds)
	return list[CaseEvent](ctx, s, `SELECT `+caseEventColumns+` FROM case_events`+w.String()+` ORDER BY id`, w.args...)
}
