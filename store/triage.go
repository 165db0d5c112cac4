package store

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// TriageFilter selects the rows that the workstation shows.
type TriageFilter struct {
	SightingFilter
	// Words must each be in the brand's id or the URL's first 300 characters, in any case.
	Words      []string
	PageStates []string
	Hosts      []string
}

// TriageWindow is a run of rows from a long queue.
type TriageWindow struct {
	Rows          []Sighting
	Offset, Total int
}

func (f TriageFilter) where() *where {
	w := f.SightingFilter.where()
	anyOf(w, "page_state", f.PageStates)
	anyOf(w, "host", f.Hosts)
	for _, word := range f.Words {
		w.add(`lower(substr(url, 1, 300)) LIKE ? ESCAPE '\' OR brand LIKE ? ESCAPE '\'`, containing(strings.ToLower(word)))
	}
	return w
}

// Triage returns the filter's page. If the row with the anchor's id passes the
// filter but is not on that page, the page is moved to have it in the middle.
func (s *Store) Triage(ctx context.Context, f TriageFilter, anchor int64) (TriageWindow, error) {
	rows, err := s.triagePage(ctx, f)
	if err != nil {
		return TriageWindow{}, err
	}
	if anchor != 0 && !slices.ContainsFunc(rows, func(r Sighting) bool { return r.ID == anchor }) {
		place, err := s.triagePlace(ctx, f, anchor)
		if err == nil {
			f.Page.Offset = max(place-f.Page.Limit/2, 0)
			return s.Triage(ctx, f, 0)
		} else if !errors.Is(err, ErrNotFound) {
			return TriageWindow{}, err
		}
	}
	window := TriageWindow{Rows: rows, Offset: f.Page.Offset, Total: f.Page.Offset + len(rows)}
	// A short page is the last one, which saves the count.
	if len(rows) == f.Page.Limit || len(rows) == 0 && f.Page.Offset > 0 {
		w := f.where()
		window.Total, err = value[int](ctx, s, `SELECT count(*) FROM sightings`+w.String(), w.args...)
	}
	return window, err
}

// triagePage picks the page's ids first, so that skipping and sorting need only an index.
func (s *Store) triagePage(ctx context.Context, f TriageFilter) ([]Sighting, error) {
	w, order := f.where(), f.Order.sql()
	if len(w.conditions) > 1 {
		// Walking the order's own index would visit the table for each row that fails the filter.
		order = strings.NewReplacer("last_seen", "last_seen + 0", "host", "host || ''").Replace(order)
	}
	return list[Sighting](ctx, s, `SELECT `+sightingColumns+` FROM sightings
		WHERE id IN (SELECT id FROM sightings`+w.String()+order+f.Page.String()+`)`+f.Order.sql(), w.args...)
}

// triagePlace counts the rows ahead of one, or returns ErrNotFound if it does not pass the filter.
func (s *Store) triagePlace(ctx context.Context, f TriageFilter, id int64) (int, error) {
	w := f.where()
	w.add(`id = ?`, id)
	row, err := one[Sighting](ctx, s, `SELECT `+sightingColumns+` FROM sightings`+w.String(), w.args...)
	if err != nil {
		return 0, err
	}
	w = f.where()
	switch at := w.place(id); f.Order {
	case NewestFirst:
		w.add(`(last_seen, id) > (?, `+at+`)`, row.LastSeen)
	case ByName:
		w.add(`(host, id) < (?, `+at+`)`, row.Host)
	case ByArrival:
		w.conditions = append(w.conditions, `id < `+at)
	default:
		w.add(`(score, id) > (?, `+at+`)`, row.Score)
	}
	return value[int](ctx, s, `SELECT count(*) FROM sightings`+w.String(), w.args...)
}
