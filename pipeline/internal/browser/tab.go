package browser

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/go-rod/rod/lib/proto"
	"golang.org/x/sync/errgroup"

	"weir/pipeline/facts"
	"weir/pipeline/guard"
	"weir/pipeline/internal/fetch"
)

const (
	// maxReserve is the most that is kept back from loading a page in order to read it.
	maxReserve = 6 * time.Second
	// hungAfter is how long Chromium may take to drop a context before it is replaced.
	hungAfter = 10 * time.Second
)

// view is what one device was shown.
type view struct {
	capture    facts.Capture
	screenshot *facts.Screenshot
	err        error
}

// tab is one page in a browser context of its own.
type tab struct {
	process *process
	device  device
	proxy   *proxy
	context proto.BrowserBrowserContextID
	id      proto.TargetSessionID
	record  *record
	// probe is the unguessable name under which settle.js answers in the page.
	probe string

	forget     func()
	cancel     context.CancelFunc
	background sync.WaitGroup
}

// look makes the attempts on one device. The context must have a deadline.
func (p *process) look(ctx context.Context, d device, dialer guard.Dialer, attempts []string, now func() time.Time) view {
	deadline, _ := ctx.Deadline()
	loading, cancel := context.WithDeadline(ctx, deadline.Add(-min(maxReserve, time.Until(deadline)/3)))
	defer cancel()

	t := &tab{process: p, device: d, probe: "_" + rand.Text()}
	defer t.close()
	v := view{capture: fetch.Blank(attempts[0])}
	if err := t.open(ctx, dialer); err != nil {
		v.err = fmt.Errorf("the browser could not open a tab: %w", err)
		v.capture.Failure, v.capture.FailureKind = v.err.Error(), facts.FailureHindered
		return v
	}
	for i, address := range attempts {
		t.load(loading, address, fetch.Patience(loading, len(attempts)-i))
		v = t.collect(ctx, now)
		_, refused := errors.AsType[*guard.Refusal](v.err)
		if v.err == nil || refused || len(v.capture.Redirects) > 0 || loading.Err() != nil || p.life.Err() != nil {
			break
		}
	}
	return v
}

func (t *tab) open(ctx context.Context, dialer guard.Dialer) (err error) {
	ctx, t.cancel = context.WithCancel(ctx)
	if t.proxy, err = startProxy(ctx, dialer); err != nil {
		return err
	}
	// Giving up on this call would leave a context whose id we never learn.
	uninterrupted, cancel := context.WithTimeout(context.WithoutCancel(ctx), hungAfter)
	defer cancel()
	created, err := proto.TargetCreateBrowserContext{ProxyServer: t.proxy.url(), ProxyBypassList: noBypass}.Call(t.process.session(uninterrupted, ""))
	if err != nil {
		t.process.stop()
		return err
	}
	t.context = created.BrowserContextID

	browser := t.process.session(ctx, "")
	if err := (proto.BrowserSetDownloadBehavior{Behavior: proto.BrowserSetDownloadBehaviorBehaviorDeny, BrowserContextID: t.context}).Call(browser); err != nil {
		return err
	}
	page, err := proto.TargetCreateTarget{URL: "about:blank", BrowserContextID: t.context}.Call(browser)
	if err != nil {
		return err
	}
	attached, err := proto.TargetAttachToTarget{TargetID: page.TargetID, Flatten: true}.Call(browser)
	if err != nil {
		return err
	}
	t.id = attached.SessionID
	t.record = newRecord(proto.PageFrameID(page.TargetID))
	t.forget = t.process.listen(t.id, t.record)
	t.background.Go(func() { t.dismissDialogs(ctx) })

	return t.send(ctx, append(t.device.disguise(t.process.version),
		proto.PageEnable{},
		proto.InspectorEnable{},
		proto.NetworkEnable{MaxTotalBufferSize: new(maxLoadedBytes), MaxResourceBufferSize: new(4 * fetch.MaxPageBytes), MaxPostDataSize: new(1)},
		proto.PageAddScriptToEvaluateOnNewDocument{Source: fmt.Sprintf("(%s)(%q, %d)", settleScript, t.probe, maxDialogs)},
	)...)
}

func (t *tab) session(ctx context.Context) session { return t.process.session(ctx, t.id) }

// send makes independent calls at once, and drops their replies.
func (t *tab) send(ctx context.Context, requests ...proto.Request) error {
	var calls errgroup.Group
	for _, request := range requests {
		calls.Go(func() error {
			_, err := t.session(ctx).Call(ctx, string(t.id), request.ProtoReq(), request)
			return err
		})
	}
	return calls.Wait()
}

// dismissDialogs answers Cancel to every alert, confirm and prompt.
func (t *tab) dismissDialogs(ctx context.Context) {
	for {
		select {
		case <-t.record.dialogOpened:
			_ = t.send(ctx, proto.PageHandleJavaScriptDialog{}) // it may have gone with its page
		case <-ctx.Done():
			return
		}
	}
}

// close undoes as much of open as was done.
func (t *tab) close() {
	t.cancel()
	t.background.Wait()
	if t.forget != nil {
		t.forget()
	}
	if t.context != "" {
		ctx, cancel := context.WithTimeout(context.Background(), hungAfter)
		defer cancel()
		if err := (proto.TargetDisposeBrowserContext{BrowserContextID: t.context}).Call(t.process.session(ctx, "")); err != nil {
			t.process.stop()
		}
	}
	// The port is given up last, so that this page cannot reach another visit's proxy on it.
	if t.proxy != nil {
		t.proxy.close()
	}
}
