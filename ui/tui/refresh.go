package tui

import (
	"time"

	"weir/ui/tui/internal/shell"
)

const (
	// clockInterval is how often the screen is read again with no change in the store, for its ages and health.
	clockInterval = 15 * time.Second
	// News from the store waits for a lull in the analyst's keys, but little longer than stalest.
	// So rows hold still under a moving cursor, and keys have the processor and the link.
	// A lull is longer than the gap between taps of a key, or before a held one repeats.
	lull    = 500 * time.Millisecond
	stalest = time.Second
	// keyDrawn is about when a key's frame is out, even if it had to follow another.
	// The next key is then as far off as it can be.
	keyDrawn = time.Second/framesPerSecond + 5*time.Millisecond
)

// freshness decides when the screen is read again.
type freshness struct {
	later func(time.Duration, shell.Errand)
	// reload reads the screen, and chore is done behind a key that has no reading to do.
	reload, chore func()

	// read is when it last was, and touched when the last key came.
	read, touched time.Time
	// owed is set while news waits.
	owed bool
	// awaited and trailed are set while a timer runs: for a lull, and for a key's frame.
	awaited, trailed bool
}

func (m *model) reload() {
	m.screen().Refresh()
	m.header.refresh(m.shell)
}

func (m *model) tick() {
	m.fresh.refresh()
	m.shell.After(clockInterval, m.tick)
}

func (f *freshness) refresh() {
	f.read, f.owed = time.Now(), false
	f.reload()
}

func (f *freshness) storeChanged() {
	f.owed = true
	if !f.awaited {
		f.awaitLull()
	}
}

func (f *freshness) awaitLull() {
	wait := lull - time.Since(f.touched)
	if f.awaited = wait > 0; !f.awaited {
		f.refresh()
		return
	}
	f.later(wait, func() {
		if f.awaited = false; f.owed {
			f.awaitLull()
		}
	})
}

// touch notes a key, and puts the work that cannot wait for a lull just behind its frame.
func (f *freshness) touch() {
	if f.touched = time.Now(); f.trailed {
		return
	}
	f.trailed = true
	f.later(keyDrawn, func() {
		if f.trailed = false; f.owed && time.Since(f.read) >= stalest {
			f.refresh()
		} else {
			f.chore()
		}
	})
}
