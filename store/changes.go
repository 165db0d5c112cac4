package store

import (
	"context"
	"time"
)

// changeInterval is how often Changes looks. A look reads no table.
const changeInterval = 150 * time.Millisecond

// Changes signals whenever any process may have written to the database, and
// once at the start. Signals that nobody has taken merge into one. The channel
// closes when ctx ends.
func (s *Store) Changes(ctx context.Context) <-chan struct{} {
	changes := make(chan struct{}, 1)
	go func() {
		defer close(changes)
		for {
			s.signalChanges(ctx, changes)
			if !pause(ctx, time.Second) {
				return
			}
		}
	}()
	return changes
}

// signalChanges watches from one connection until it breaks.
func (s *Store) signalChanges(ctx context.Context, changes chan<- struct{}) {
	conn, err := s.reader.Conn(ctx)
	if err != nil {
		return
	}
	defer conn.Close()
	var last, revision string
	for conn.QueryRowContext(ctx, s.backend.revisionQuery()).Scan(&revision) == nil {
		if revision != last {
			last = revision
			select {
			case changes <- struct{}{}:
			default:
			}
		}
		if !pause(ctx, changeInterval) {
			return
		}
	}
}

// KnowledgeRevision rises with every change to what scoring depends on:
// brands, references, the dictionary, the whitelist and synced lists.
func (s *Store) KnowledgeRevision(ctx context.Context) (int64, error) {
	return value[int64](ctx, s, `SELECT revision FROM knowledge`)
}

// learn runs a change to what scoring depends on, so that every process notices.
func (s *Store) learn(ctx context.Context, change func(tx *Store) error) error {
	return s.Tx(ctx, func(tx *Store) error {
		if err := change(tx); err != nil {
			return err
		}
		return tx.exec(ctx, `UPDATE knowledge SET revision = revision + 1`)
	})
}
