// Package picture draws a screenshot in the terminal: as Kitty graphics where
// those are shown, in half blocks wherever there is colour, and otherwise in
// shades. Start at [Draw].
package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"strings"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"weir/ui/tui/internal/look"
)

// mostPixels bounds the memory that one picture takes to decode.
const mostPixels = 40 << 20

// Drawing is a picture as lines of cells.
type Drawing struct {
	Lines   []string
	Columns int
	// Graphics must reach the terminal for the lines to show anything.
	Graphics string
}

// Frame is the room for a picture.
type Frame struct {
	Columns, Rows int
	// Aspect is the most height to show for each unit of width; the rest is cut off.
	Aspect float64
	// Slot, from 1, tells apart the pictures that are on screen together.
	Slot uint8
}

// Draw draws the top of a PNG as large as fits. A cell is taken to be twice as high as wide.
func Draw(d look.Display, file []byte, f Frame) (Drawing, error) {
	config, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return Drawing{}, fmt.Errorf("read the picture: %w", err)
	} else if config.Width*config.Height > mostPixels {
		return Drawing{}, fmt.Errorf("the picture is too large to draw: %d×%d pixels", config.Width, config.Height)
	}
	whole, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		return Drawing{}, fmt.Errorf("read the picture: %w", err)
	}
	part := image.Rect(0, 0, config.Width, max(min(config.Height, int(float64(config.Width)*f.Aspect)), 1))
	columns := max(min(f.Columns, 2*f.Rows*part.Dx()/part.Dy(), mostCells), 1)
	rows := max(columns*part.Dy()/part.Dx()/2, 1)
	switch {
	case d.Kitty && d.Profile >= colorprofile.ANSI256:
		width := min(part.Dx(), columns*pixelsPerCell)
		return kittyDrawing(shrink(whole, part, width, max(width*part.Dy()/part.Dx(), 1)), columns, rows, f.Slot, d.Tmux)
	case d.Profile >= colorprofile.ANSI:
		return Drawing{Lines: halfBlocks(shrink(whole, part, columns, 2*rows)), Columns: columns}, nil
	default:
		return Drawing{Lines: shades(shrink(whole, part, columns, rows), d.Background == look.Light), Columns: columns}, nil
	}
}

// shrink averages the pixels of part into a picture of the given size.
func shrink(from image.Image, part image.Rectangle, width, height int) *image.RGBA {
	source, fast := from.(image.RGBA64Image)
	to := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := 0; y < height && fast; y++ {
		top, bottom := y*part.Dy()/height, (y+1)*part.Dy()/height
		for x := range width {
			left, right := x*part.Dx()/width, (x+1)*part.Dx()/width
			var r, g, b, n int
			for v := top; v < max(bottom, top+1); v++ {
				for u := left; u < max(right, left+1); u++ {
					c := source.RGBA64At(u, v)
					r, g, b, n = r+int(c.R>>8), g+int(c.G>>8), b+int(c.B>>8), n+1
				}
			}
			to.SetRGBA(x, y, color.RGBA{uint8(r / n), uint8(g / n), uint8(b / n), 0xff})
		}
	}
	return to
}

// halfBlocks draws two pixels in each cell, and names a colour only where it changes.
func halfBlocks(small *image.RGBA) (lines []string) {
	for y := 0; y < small.Rect.Dy(); y += 2 {
		var line strings.Builder
		var ink, paper color.RGBA
		for x := range small.Rect.Dx() {
			upper, lower := small.RGBAAt(x, y), small.RGBAAt(x, y+1)
			if lower != paper {
				paper = lower
				fmt.Fprintf(&line, "\x1b[48;2;%d;%d;%dm", paper.R, paper.G, paper.B)
			}
			if upper == lower {
				line.WriteByte(' ')
				continue
			}
			if upper != ink {
				ink = upper
				fmt.Fprintf(&line, "\x1b[38;2;%d;%d;%dm", ink.R, ink.G, ink.B)
			}
			line.WriteString("▀")
		}
		lines = append(lines, line.String()+ansi.ResetStyle)
	}
	return lines
}

func shades(small *image.RGBA, onLight bool) (lines []string) {
	ramp := []rune(" ░▒▓█")
	for y := range small.Rect.Dy() {
		line := make([]rune, small.Rect.Dx())
		for x := range line {
			level := int(color.GrayModel.Convert(small.RGBAAt(x, y)).(color.Gray).Y)
			if onLight {
				level = 0xff - level
			}
			line[x] = ramp[level*len(ramp)/0x100]
		}
		lines = append(lines, string(line))
	}
	return lines
}
