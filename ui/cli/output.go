package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/google/renameio/v2"

	"weir/pipeline/plain"
)

// table says how to show rows of one type to a person. With --json the rows
// themselves are printed instead.
type table[Row any] struct {
	// header names the columns, separated by spaces.
	header string
	// cells need not neutralise outside text, but must defang suspect addresses.
	cells func(Row) []string
	// empty is noted when there are no rows. It should say what would fill the table.
	empty string
}

func (t table[Row]) print(a *app, rows []Row) error {
	if a.json {
		return printJSON(a.Stdout, rows...)
	}
	if len(rows) == 0 {
		if t.empty != "" {
			a.note("%s", t.empty)
		}
		return nil
	}
	lines := [][]string{strings.Fields(t.header)}
	for _, row := range rows {
		lines = append(lines, mapped(t.cells(row), plain.Line))
	}
	return writeColumns(a.Stdout, lines)
}

// writeColumns aligns cells by their width on screen, which text/tabwriter
// gets wrong for CJK and emoji.
func writeColumns(w io.Writer, lines [][]string) error {
	widths := map[int]int{}
	for _, cells := range lines {
		for i, cell := range cells {
			widths[i] = max(widths[i], ansi.StringWidth(cell))
		}
	}
	out := bufio.NewWriter(w)
	for _, cells := range lines {
		var line strings.Builder
		for i, cell := range cells {
			line.WriteString(cell + strings.Repeat(" ", widths[i]-ansi.StringWidth(cell)+2))
		}
		fmt.Fprintln(out, strings.TrimRight(line.String(), " "))
	}
	return out.Flush()
}

// printJSON writes each row as one line.
func printJSON[Row any](w io.Writer, rows ...Row) error {
	out := bufio.NewWriter(w)
	for _, row := range rows {
		line, err := json.Marshal(row)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n", plain.JSON(line))
	}
	return out.Flush()
}

// confirm says what a command did: as the row with --json, otherwise as a sentence.
func confirm[Row any](a *app, row Row, sentence string) error {
	if a.json {
		return printJSON(a.Stdout, row)
	}
	_, err := fmt.Fprintln(a.Stdout, plain.Line(sentence))
	return err
}

// writeOutput sends what write produces to the named file, which appears whole
// or not at all. With no name, or "-", it goes to standard output.
func (a *app) writeOutput(name string, write func(io.Writer) error) error {
	if name == "" || name == "-" {
		return write(a.Stdout)
	}
	if info, err := os.Lstat(name); err == nil && !info.Mode().IsRegular() {
		// A device, a pipe or a link must be written through, not replaced.
		file, err := os.Create(name)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	draft, err := renameio.TempFile(filepath.Dir(name), name)
	if err != nil {
		return fmt.Errorf("write %s: %w", name, errors.Unwrap(err))
	}
	defer draft.Cleanup() //nolint:errcheck // a draft left behind harms nothing
	if err := write(draft); err != nil {
		return err
	}
	return draft.CloseAtomicallyReplace()
}

// clock writes a time for a table, in the user's zone.
func clock(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format("2006-01-02 15:04")
}

// counted writes a number with its noun: "1 target", "2 targets".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func mapped[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
