package store

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// keyPrefix lets secret scanners recognise a key.
	keyPrefix = "weir_"
	// useInterval is the precision of a key's last use, so that reading does not mean writing.
	useInterval = time.Minute
)

// Scope is how much a key may do. Each scope includes those before it.
type Scope string

// The scopes.
const (
	ScopeRead   Scope = "read"
	ScopeSubmit Scope = "submit"
	ScopeAdmin  Scope = "admin"
)

// rank is 0 for what is no scope.
func (s Scope) rank() int { return slices.Index([]Scope{ScopeRead, ScopeSubmit, ScopeAdmin}, s) + 1 }

// Covers reports whether a key of this scope may do what needs another.
func (s Scope) Covers(needed Scope) bool { return needed.rank() > 0 && s.rank() >= needed.rank() }

// Key is what is known of a key to the API, which never includes its secret.
// Its JSON is what programs are shown.
type Key struct {
	ID    int64  `json:"id"`
	Name  string `json:"name"`
	Scope Scope  `json:"scope"`
	// Client limits the key to one client's records; empty for all.
	Client    string    `json:"client"`
	CreatedAt time.Time `json:"created_at"`
	UsedAt    time.Time `json:"last_used_at,omitzero"`
	RevokedAt time.Time `json:"revoked_at,omitzero"`
}

const keyColumns = `id, name, scope, client, created_at, used_at, revoked_at`

func (k *Key) fields() []any {
	return []any{&k.ID, &k.Name, &k.Scope, &k.Client, moment{&k.CreatedAt}, moment{&k.UsedAt}, moment{&k.RevokedAt}}
}

// hashOf needs neither salt nor stretching, since a secret is 256 random bits.
func hashOf(secret string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(secret))) }

// CreateKey makes a key and returns its secret, which cannot be had again.
func (s *Store) CreateKey(ctx context.Context, name string, scope Scope, client string) (key Key, secret string, err error) {
	if scope.rank() == 0 {
		return key, "", fmt.Errorf("there is no scope %q; choose from read, submit and admin", scope)
	}
	var random [32]byte
	rand.Read(random[:]) // It never fails.
	secret = keyPrefix + hex.EncodeToString(random[:])
	err = s.Tx(ctx, func(tx *Store) error {
		key, err = one[Key](ctx, tx, `INSERT INTO api_keys (name, hash, scope, client, created_at, used_at, revoked_at)
			VALUES ($1, $2, $3, $4, $5, 0, 0) ON CONFLICT DO NOTHING RETURNING `+keyColumns, name, hashOf(secret), scope, client, s.now())
		return err
	})
	if errors.Is(err, ErrNotFound) {
		err = fmt.Errorf("there is a key named %q already; revoke it, or choose another name", name)
	}
	return key, secret, err
}

// UseKey returns the key that has a secret and records its use, to the minute.
// The error is ErrNotFound for a secret that is unknown or revoked.
func (s *Store) UseKey(ctx context.Context, secret string) (Key, error) {
	key, err := one[Key](ctx, s, `SELECT `+keyColumns+` FROM api_keys WHERE hash = $1 AND revoked_at = 0`, hashOf(secret))
	if err != nil || s.now().Sub(key.UsedAt) < useInterval {
		return key, err
	}
	return key, s.exec(ctx, `UPDATE api_keys SET used_at = $2 WHERE id = $1`, key.ID, s.now())
}

// RevokeKey ends the key of that name for good, or returns ErrNotFound.
func (s *Store) RevokeKey(ctx context.Context, name string) (key Key, err error) {
	err = s.Tx(ctx, func(tx *Store) error {
		key, err = one[Key](ctx, tx, `UPDATE api_keys SET revoked_at = $2 WHERE name = $1 AND revoked_at = 0 RETURNING `+keyColumns, name, s.now())
		return err
	})
	return key, err
}

// Keys returns every key, revoked ones too, oldest first.
func (s *Store) Keys(ctx context.Context) ([]Key, error) {
	return list[Key](ctx, s, `SELECT `+keyColumns+` FROM api_keys ORDER BY id`)
}
