package pane

import (
	"context"
	"slices"

	"weir/ui/tui/internal/keys"
	"weir/ui/tui/internal/shell"
)

// List is a pane of rows, of which it holds only those near the cursor. The
// cursor stays on its row as others come and go.
type List[Row any] struct {
	Shell *shell.Shell
	Name  string
	Load  Loader[Row]
	ID    func(Row) string
	// Draw writes a row for a width.
	Draw func(row Row, width int) string
	// Detail is what the reader shows for a row, and Idle when there is none.
	Detail func(Row) Subject
	Idle   func() Subject
	// Actions are those of the list's own.
	Actions func() []keys.Offer
	// Empty is prose that says what fills the list, and NoMatch what a filter may have missed.
	Empty, NoMatch string
	// FilterHelp and CheckFilter are for a filter that is more than words.
	FilterHelp  string
	CheckFilter func(string) error
	// Moving, if set, reports whether a row is drawn with the spinner.
	Moving func(Row) bool
	// Aside is a word about the order.
	Aside string

	fetch  shell.Fetch[edition, Window[Row]]
	window Window[Row]
	asked  edition
	// settled is false while the rows shown are not yet those asked for.
	settled bool
	// visited is set once the cursor has been shown. Until then it stays at the top.
	visited     bool
	filter      string
	cursor, top int
	// sought is the id of a row to put the cursor on when it arrives.
	sought        string
	marks         []Row
	width, height int
}

// edition tags a load. It changes whenever older loads have become useless.
type edition struct{ number, offset int }

// margin is how many rows are held on either side of those in view.
const margin = 60

// Refresh loads the rows around the cursor again.
func (l *List[Row]) Refresh() {
	q := Query{Filter: l.filter, Offset: max(l.top-margin, 0), Limit: max(l.height, margin) + 2*margin, Anchor: l.anchor()}
	l.asked.offset = q.Offset / (margin / 2)
	load := l.Load
	l.fetch.Ask(l.Shell, l.asked, func(ctx context.Context) (Window[Row], error) { return load(ctx, q) },
		func(w Window[Row], err error) {
			if err != nil {
				l.settled = true
				l.Shell.Fail(err)
				return
			}
			l.arrive(w, q.Anchor)
		})
}

// reload is Refresh, dropping any load that is under way.
func (l *List[Row]) reload() {
	l.asked.number++
	l.Refresh()
}

func (l *List[Row]) anchor() string {
	if row, ok := l.Selected(); ok && l.sought == "" && l.settled && l.visited {
		return l.ID(row)
	}
	return l.sought
}

func (l *List[Row]) arrive(w Window[Row], askedFor string) {
	anchor := l.anchor()
	i := slices.IndexFunc(w.Rows, func(row Row) bool { return l.ID(row) == anchor })
	if i < 0 && anchor != "" && anchor != askedFor {
		l.reload() // The cursor has moved to a row that this window lacks.
		return
	}
	if i >= 0 {
		// The row keeps its place on screen, unless that would hide new arrivals at the top.
		if l.top > 0 || w.Offset+i >= l.height {
			l.top += w.Offset + i - l.cursor
		}
		l.cursor = w.Offset + i
	}
	l.window, l.sought, l.settled = w, "", true
	l.refreshMarks()
	l.Move(0)
}

// Move moves the cursor, and loads more rows before it reaches the end of those held.
func (l *List[Row]) Move(by int) {
	total := l.window.Total
	l.cursor = max(min(l.cursor+by, total-1), 0)
	context := min(2, (l.height-1)/2)
	l.top = min(max(l.top, l.cursor+context-l.height+1), l.cursor-context)
	l.top = max(min(l.top, total-l.height), 0)
	from, to := l.window.Offset, l.window.Offset+len(l.window.Rows)
	if _, held := l.Selected(); !held && total > 0 {
		l.settled = false
		l.reload()
	} else if by != 0 && (from > max(l.top-margin/3, 0) || to < min(l.top+l.height+margin/3, total)) {
		l.Refresh()
	}
}

// Settled reports whether the row under the cursor is the one that the keys so far have chosen.
func (l *List[Row]) Settled() bool { return l.settled }

// Visit tells the list that its cursor is in view.
func (l *List[Row]) Visit() { l.visited = true }

// Total counts the rows that pass the filter.
func (l *List[Row]) Total() int { return l.window.Total }

func (l *List[Row]) at(position int) (row Row, ok bool) {
	if i := position - l.window.Offset; i >= 0 && i < len(l.window.Rows) {
		return l.window.Rows[i], true
	}
	return row, false
}

// Selected returns the row under the cursor.
func (l *List[Row]) Selected() (Row, bool) { return l.at(l.cursor) }

// Seek puts the cursor on a row, wherever it is.
func (l *List[Row]) Seek(id string) {
	l.sought, l.settled = id, false
	l.reload()
}

// Restart shows the list from its top, after its filter or order has changed.
func (l *List[Row]) Restart() {
	l.cursor, l.top = 0, 0
	l.Seek("")
}

// Filter returns the filter as it was typed.
func (l *List[Row]) Filter() string { return l.filter }

// SetFilter filters the list. Marks are dropped, so that no action reaches a hidden row.
func (l *List[Row]) SetFilter(filter string) {
	if filter != l.filter {
		l.filter, l.marks = filter, nil
		l.Restart()
	}
}

// Resize gives the list its room.
func (l *List[Row]) Resize(width, height int) {
	grown := height > l.height
	if l.width, l.height = width, height; l.settled && grown {
		l.Refresh()
	}
	if l.settled {
		l.Move(0)
	}
}
