package store

import (
	"context"
	"errors"
	"time"
)

// Cached returns the value kept under key, unless it has expired.
func (s *Store) Cached(ctx context.Context, key string) (cached []byte, ok bool, err error) {
	cached, err = value[[]byte](ctx, s, `SELECT value FROM cache WHERE key = $1 AND expires_at > $2`, key, s.now())
	if errors.Is(err, ErrNotFound) {
		return nil, false, nil
	}
	return cached, err == nil, err
}

// Cache keeps a value for a while.
func (s *Store) Cache(ctx context.Context, key string, value []byte, ttl time.Duration) error {
	return s.exec(ctx, `INSERT INTO cache (key, value, expires_at) VALUES ($1, $2, $3)
		ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`,
		key, append([]byte{}, value...), s.now().Add(ttl))
}

// ForgetExpired deletes the cached values that have expired.
func (s *Store) ForgetExpired(ctx context.Context) error {
	return s.exec(ctx, `DELETE FROM cache WHERE expires_at <= $1`, s.now())
}
