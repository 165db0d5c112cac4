package tui

import "time"

const (
	// clockInterval is how often the screen is read again with no change in the store, for its ages and health.
	clockInterval = 15 * time.Second
	// News from the store waits for a lull in the analyst's keys, but no longer than stalest.
	// So rows hold still under a moving cursor, and keys have the processor and the link.
	lull    = 250 * time.Millisecond
	stalest = time.Second
)

// freshness is what decides when the screen is read again.
type freshness struct {
	// read is when it last was, and touched when the last key came.
	read, touched time.Time
	// owed is set while news waits.
	owed bool
}

func (m *model) refresh() {
	m.fresh.read = time.Now()
	m.screen().Refresh()
	m.header.refresh(m.shell)
}

func (m *model) tick() {
	m.refresh()
	m.shell.After(clockInterval, m.tick)
}

func (m *model) storeChanged() {
	f := &m.fresh
	switch wait := min(lull-time.Since(f.touched), stalest-time.Since(f.read)); {
	case f.owed:
	case wait <= 0:
		m.refresh()
	default:
		f.owed = true
		m.shell.Later(wait, func() {
			f.owed = false
			m.storeChanged()
		})
	}
}
