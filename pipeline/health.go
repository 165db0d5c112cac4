package pipeline

import (
	"context"
	"time"

	"weir/pipeline/facts"
	"weir/pipeline/internal/browser"
	"weir/pipeline/internal/circuit"
)

// controlName always exists, so a resolver that cannot answer for it is out of reach.
const controlName = "example.com"

// Health is the state of this process's engine.
type Health struct {
	// Offline is set when the latest lookups failed for want of a network.
	Offline bool
	// BrowserRunning is false until the first visit. BrowserError is the
	// browser's own latest fault, never a site's.
	BrowserRunning  bool
	ActiveVisits    int
	Visits          int
	BrowserRestarts int
	BrowserError    string
	// Circuits holds the browser and the registries whose latest use failed.
	Circuits []Circuit
}

// Circuit is something that Weir relies on and that is failing. After several
// failures in a row it is left to rest, and then tried again.
type Circuit = circuit.State

// Health never waits for the network or the browser.
func (e *Engine) Health() Health {
	b := e.browser.State()
	return Health{
		Offline: e.offline.Load(), BrowserRunning: b.Running, ActiveVisits: b.Active,
		Visits: b.Visits, BrowserRestarts: b.Restarts, BrowserError: b.LastError,
		Circuits: append(e.circuit.Failing(), e.Registry.Failing()...),
	}
}

// Online tells a failure of our own network from a target's: it reports whether
// the resolver answers at all.
func (e *Engine) Online(ctx context.Context) bool {
	asking, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	presence, _ := e.Resolver.Check(asking, controlName)
	online := presence.Status != facts.Unknown
	if ctx.Err() == nil {
		e.offline.Store(!online)
	}
	return online
}

// BrowserPath returns the Chromium in use, or an error that says how to get one.
func (e *Engine) BrowserPath() (string, error) { return browser.Find(e.Settings.Network.Browser) }

// CheckOCR returns an error that says what OCR is missing, if anything.
func (e *Engine) CheckOCR() error { return e.ocr.Available() }
