package store

import "context"

// ShareModel keeps a trained name model where other machines can read it, in place of any other.
func (s *Store) ShareModel(ctx context.Context, model []byte) error {
	return s.Tx(ctx, func(tx *Store) error {
		if err := tx.exec(ctx, `DELETE FROM shared_model`); err != nil {
			return err
		}
		return tx.exec(ctx, `INSERT INTO shared_model (content) VALUES ($1)`, model)
	})
}

// SharedModel returns the model that was shared, or ErrNotFound.
func (s *Store) SharedModel(ctx context.Context) ([]byte, error) {
	return value[[]byte](ctx, s, `SELECT content FROM shared_model`)
}

// AnnounceModel makes every running process load the name model again. On a
// shared database it also hands the model to the other machines.
func (s *Store) AnnounceModel(ctx context.Context, model []byte) error {
	return s.learn(ctx, func(tx *Store) error {
		if !tx.Shared() {
			return nil
		}
		return tx.ShareModel(ctx, model)
	})
}
