package store

import (
	"context"
	"time"
)

// WatchChange is one thing about a watched name that changed. Its JSON is what programs are shown.
type WatchChange struct {
	WatchID int64 `json:"watch_id"`
	// Host and Brand are the watch's, and are ignored when a change is added.
	Host   string    `json:"domain"`
	Brand  string    `json:"brand"`
	At     time.Time `json:"at"`
	Kind   string    `json:"kind"`
	Before string    `json:"before"`
	After  string    `json:"after"`
	// TraceID names the investigation that the same check led to, if any.
	TraceID string `json:"trace_id"`
}

func (c *WatchChange) fields() []any {
	return []any{&c.WatchID, &c.Host, &c.Brand, moment{&c.At}, &c.Kind, &c.Before, &c.After, &c.TraceID}
}

// AddWatchChange records a change.
func (s *Store) AddWatchChange(ctx context.Context, c WatchChange) error {
	return s.exec(ctx, `INSERT INTO watch_changes (watch_id, changed_at, kind, was, became, trace_id) VALUES ($1, $2, $3, $4, $5, $6)`,
		c.WatchID, c.At, c.Kind, c.Before, c.After, c.TraceID)
}

// WatchChangeFilter selects changes. A zero field selects everything.
type WatchChangeFilter struct {
	WatchID      int64
	Client       string
	Brands       []string
	Since, Until time.Time
	Page         Page
}

// WatchChanges returns the changes that pass the filter, oldest first.
func (s *Store) WatchChanges(ctx context.Context, f WatchChangeFilter) ([]WatchChange, error) {
	var w where
	w.addIf(f.WatchID != 0, `watch_id = ?`, f.WatchID)
	w.addIf(f.Client != "", ofClient, f.Client)
	w.addIf(!f.Since.IsZero(), `c.changed_at >= ?`, f.Since)
	w.addIf(!f.Until.IsZero(), `c.changed_at < ?`, f.Until)
	anyOf(&w, "brand", f.Brands)
	return list[WatchChange](ctx, s, `SELECT watch_id, host, brand, c.changed_at, kind, was, became, c.trace_id
		FROM watch_changes c JOIN watches ON watches.id = watch_id`+w.String()+` ORDER BY c.id`+f.Page.String(), w.args...)
}
