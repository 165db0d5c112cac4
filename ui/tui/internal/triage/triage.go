// Package triage is the first screen: the ranked queue, the watchlist, and the
// detail of whichever row is selected. Start at [New].
package triage

import (
	"weir/store"
	"weir/ui/tui/internal/pane"
	"weir/ui/tui/internal/shell"
)

// Screen is the triage screen.
type Screen struct {
	*pane.Screen
	shell *shell.Shell
	queue *pane.List[store.Sighting]
	// opinions counts the second opinions fetched, each of which changes a report.
	opinions int
}

// New returns the screen.
func New(sh *shell.Shell) *Screen {
	s := &Screen{shell: sh}
	s.queue = s.newQueue()
	s.Screen = pane.NewScreen(sh, s.queue)
	return s
}
