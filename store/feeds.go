package store

import (
	"context"
	"time"
)

// Feed is what the database knows of a source of names.
type Feed struct {
	Name string
	// Kind, Address, Column and Every are set for the analyst's own lists only.
	Kind    string
	Address string
	Column  string
	Every   time.Duration
	Switch  Switch
	// Progress is the source's position and health, in a format of the feeds'.
	Progress []byte
}

// Switch is what the analyst said about using a source.
type Switch string

// Untouched leaves a source as it is by default.
const (
	Untouched   Switch = ""
	SwitchedOn  Switch = "on"
	SwitchedOff Switch = "off"
)

const feedColumns = `name, kind, address, column_name, every_ms * 1000000, switch, progress`

func (f *Feed) fields() []any {
	return []any{&f.Name, &f.Kind, &f.Address, &f.Column, &f.Every, &f.Switch, &f.Progress}
}

// Feeds returns the sources that have been added, switched or used, by name.
func (s *Store) Feeds(ctx context.Context) ([]Feed, error) {
	return list[Feed](ctx, s, `SELECT `+feedColumns+` FROM feeds ORDER BY name`)
}

// AddFeed adds a list of the analyst's, unless the name is taken.
func (s *Store) AddFeed(ctx context.Context, f Feed) (added bool, err error) {
	n, err := s.changed(ctx, `INSERT INTO feeds (name, kind, address, column_name, every_ms) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT DO NOTHING`, f.Name, f.Kind, f.Address, f.Column, f.Every.Milliseconds())
	return n > 0, err
}

// SwitchFeed turns a source on or off. A list that is off is kept, but matches nothing.
func (s *Store) SwitchFeed(ctx context.Context, name string, to Switch) error {
	return s.learn(ctx, func(tx *Store) error {
		return tx.exec(ctx, `INSERT INTO feeds (name, switch) VALUES ($1, $2)
			ON CONFLICT (name) DO UPDATE SET switch = excluded.switch`, name, to)
	})
}

// SaveFeedProgress replaces a source's position and health.
func (s *Store) SaveFeedProgress(ctx context.Context, name string, progress []byte) error {
	return s.exec(ctx, `INSERT INTO feeds (name, progress) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET progress = excluded.progress`, name, string(progress))
}

// RemoveFeed forgets a source and its list.
func (s *Store) RemoveFeed(ctx context.Context, name string) error {
	return s.learn(ctx, func(tx *Store) error {
		for _, table := range []string{"feeds", "lists", "list_pieces"} {
			if err := tx.exec(ctx, `DELETE FROM `+table+` WHERE name = $1`, name); err != nil {
				return err
			}
		}
		return nil
	})
}
