package picture

import (
	"fmt"
	"image"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/ansi/kitty"
)

const (
	// pixelsPerCell keeps a picture sharp, and still small on a slow link.
	pixelsPerCell = 10
	// mostCells is how many columns the protocol's diacritics can number.
	mostCells = 290
	// firstID is added to a slot, since colours below 16 are written differently.
	firstID = 200
)

// kittyDrawing sends the picture once and shows it through placeholder cells.
// Those are ordinary text, so the picture scrolls, clips and survives tmux.
func kittyDrawing(small image.Image, columns, rows int, slot uint8, tmux bool) (Drawing, error) {
	id := firstID + int(slot)
	options := &kitty.Options{
		Action: kitty.TransmitAndPut, Transmission: kitty.Direct, Format: kitty.PNG, Quiet: 2, Chunk: true,
		ID: id, PlacementID: 1, VirtualPlacement: true, Columns: columns, Rows: rows,
	}
	if tmux {
		options.ChunkFormatter = ansi.TmuxPassthrough
	}
	var graphics strings.Builder
	if err := kitty.EncodeGraphics(&graphics, small, options); err != nil {
		return Drawing{}, fmt.Errorf("encode the picture: %w", err)
	}
	d := Drawing{Columns: columns, Graphics: graphics.String()}
	for row := range rows {
		var cells []rune
		for column := range columns {
			cells = append(cells, kitty.Placeholder, kitty.Diacritic(row), kitty.Diacritic(column))
		}
		d.Lines = append(d.Lines, fmt.Sprintf("\x1b[38;5;%dm%s%s", id, string(cells), ansi.ResetStyle))
	}
	return d, nil
}
