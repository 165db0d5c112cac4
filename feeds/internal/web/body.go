package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"time"
)

// body enforces a reply's limits of size and silence.
type body struct {
	io.ReadCloser
	host        string
	read, limit int64
	ctx         context.Context
	cancel      context.CancelCauseFunc
	watchdog    *time.Timer
}

func (b *body) Read(p []byte) (int, error) {
	b.watchdog.Reset(patience)
	n, err := b.ReadCloser.Read(p)
	if b.read += int64(n); b.read > b.limit {
		return 0, fmt.Errorf("%s sent more than the limit of %g MiB", b.host, float64(b.limit)/(1<<20))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = b.explain(fmt.Errorf("the reply was cut off: %w", err))
	}
	return n, err
}

func (b *body) Close() error {
	defer b.release()
	return b.ReadCloser.Close()
}

func (b *body) release() {
	b.watchdog.Stop()
	b.cancel(nil)
}

func (b *body) explain(err error) error {
	if _, ok := errors.AsType[*StatusError](err); ok {
		return err
	}
	if cause := context.Cause(b.ctx); cause != nil {
		err = cause
	}
	return fmt.Errorf("%s: %w", b.host, WithoutURL(err))
}

// WithoutURL returns the cause of a request's failure, less the URL that
// net/http puts in front of it.
func WithoutURL(err error) error {
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return failed.Err
	}
	return err
}
