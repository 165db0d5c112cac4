package tui_test

import (
	"fmt"
	"strings"
	"testing"

	"weir/store"
)

// Every letter of these lines is a key that decides a row, or quits.
func TestAPasteThatComesAsKeysIsQueuedWholeAndPressesNothing(t *testing.T) {
	for name, lineEnd := range map[string]string{"CR": "\r", "LF": "\n", "CRLF": "\r\n"} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t, noBrowser)
			d.stockAll(3, ranked)
			lines := []string{"", "Dear desk, please see", ""}
			for i := range 10 {
				lines = append(lines, fmt.Sprintf("dpq%d.top\tWdd%[1]d.top", i))
			}
			term := d.open(80, 24)
			term.sees("row000")
			term.press("a", strings.Join(lines, lineEnd), enter)
			term.sees("Queued 20 targets")
			undecided := store.SightingFilter{Decisions: []store.Decision{store.Undecided}}
			if n, err := d.Store.CountSightings(t.Context(), undecided); n != 23 || err != nil {
				t.Errorf("%d rows are undecided, %v; want 23", n, err)
			}
		})
	}
}

func TestAnEnterJustBeforeQuittingIsNotLost(t *testing.T) {
	d := newDesk(t, noBrowser)
	term := newTerminal(t, 80, 24)
	wait := term.run(d.Station)
	term.sees("Welcome")
	term.press("alast-word.top", enter, "\x03")
	wait()
	d.row("last-word.top")
}
