package store

import (
	"context"
	"sync"
	"time"
)

// Lock is held by one process at a time among all that share the database.
// It cannot outlive its process, however that dies.
type Lock struct {
	once    sync.Once
	release func()
	lost    chan struct{}
}

func newLock(release func()) *Lock { return &Lock{release: release, lost: make(chan struct{})} }

// Release gives the lock up. It may be called more than once.
func (l *Lock) Release() { l.once.Do(l.release) }

// TryLock takes the named lock, or returns nil if someone else holds it.
func (s *Store) TryLock(ctx context.Context, name string) (*Lock, error) {
	return s.backend.tryLock(ctx, name)
}

// waitLock takes the named lock, asking at the given interval until it is free.
func (s *Store) waitLock(ctx context.Context, name string, interval time.Duration) (*Lock, error) {
	for {
		if lock, err := s.TryLock(ctx, name); lock != nil || err != nil {
			return lock, err
		}
		if !pause(ctx, interval) {
			return nil, ctx.Err()
		}
	}
}

// Alone runs work in one process at a time. It waits for the named lock, and
// if the connection that holds the lock breaks, it cancels work and starts it
// again when the lock is regained. It returns when work does, or ctx ends.
func (s *Store) Alone(ctx context.Context, name string, work func(context.Context) error) error {
	const interval = time.Second
	for {
		lock, err := s.waitLock(ctx, name, interval)
		if err == nil {
			if lost, err := lock.during(ctx, work); !lost {
				return err
			}
		} else if !pause(ctx, interval) {
			return ctx.Err()
		}
	}
}

// during runs work for as long as the lock is held, then releases it.
func (l *Lock) during(ctx context.Context, work func(context.Context) error) (lost bool, err error) {
	defer l.Release()
	held, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-l.lost:
			cancel()
		case <-held.Done():
		}
	}()
	err = work(held)
	return held.Err() != nil && ctx.Err() == nil, err
}

// pause waits for d, and reports false if ctx ended first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
