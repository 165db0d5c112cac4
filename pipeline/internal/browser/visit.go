package browser

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"weir/pipeline/facts"
	"weir/pipeline/guard"
	"weir/pipeline/internal/fetch"
)

// Visit is what the two devices were shown.
type Visit struct {
	Desktop, Mobile facts.Capture
	// Screenshots has one picture for each device that was shown a page, the desktop's first.
	Screenshots []facts.Screenshot
}

// Visit tries the attempts in order until a server answers, on both devices at
// once. A page cut short by a limit or the deadline is no error: Partial says so.
// If Chromium crashes, the visit is made once more in a new one.
//
// It fails only when neither device reached a page, since kits often turn one of
// them away. The captures are filled even then, as [fetch.Visit] describes,
// except that Refused holds host:port pairs.
func (b *Browser) Visit(ctx context.Context, dialer guard.Dialer, attempts []string) (Visit, error) {
	if len(attempts) == 0 {
		return failedVisit("", errors.New("there is no address to visit"))
	}
	for _, address := range attempts {
		// Chromium keeps pages away from file: and chrome:, but goes where we send it.
		if !fetch.IsWeb(address) {
			return failedVisit(address, fmt.Errorf("%.200s is not an HTTP or HTTPS address", address))
		}
	}
	select {
	case b.turns <- struct{}{}:
	case <-ctx.Done():
		return failedVisit(attempts[0], fmt.Errorf("the browser was busy: %w", ctx.Err()))
	}
	defer func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.state.Visits++
		<-b.turns
	}()
	visit, err := b.visitOnce(ctx, dialer, attempts)
	if errors.Is(err, errCrashed) && ctx.Err() == nil {
		return b.visitOnce(ctx, dialer, attempts)
	}
	return visit, err
}

func (b *Browser) visitOnce(ctx context.Context, dialer guard.Dialer, attempts []string) (Visit, error) {
	l, err := b.acquire(ctx)
	if err != nil {
		return failedVisit(attempts[0], err)
	}
	defer b.release(l)
	ctx, cancel := context.WithTimeout(ctx, b.options.Timeout)
	defer cancel()

	var desktop, mobile view
	var both sync.WaitGroup
	both.Go(func() { desktop = l.look(ctx, desktopDevice(), dialer, attempts, b.options.Now) })
	both.Go(func() { mobile = l.look(ctx, mobileDevice(), dialer, attempts, b.options.Now) })
	both.Wait()

	visit := Visit{Desktop: desktop.capture, Mobile: mobile.capture, Screenshots: []facts.Screenshot{}}
	for _, v := range []view{desktop, mobile} {
		if v.screenshot != nil {
			visit.Screenshots = append(visit.Screenshots, *v.screenshot)
		}
	}
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return visit, ctx.Err()
	case l.life.Err() != nil && len(visit.Screenshots) < 2:
		return visit, errCrashed
	case mobile.err == nil:
		return visit, nil
	}
	return visit, desktop.err
}

func failedVisit(address string, err error) (Visit, error) {
	capture := fetch.Blank(address)
	capture.Failure, capture.FailureKind = err.Error(), facts.FailureHindered
	return Visit{Desktop: capture, Mobile: capture, Screenshots: []facts.Screenshot{}}, err
}
