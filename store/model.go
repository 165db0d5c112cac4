package store

import "context"

// AnnounceModel makes every running process read the name model's file again.
func (s *Store) AnnounceModel(ctx context.Context) error {
	return s.learn(ctx, func(*Store) error { return nil })
}
