package picture

import (
	"image"
	"image/color"
	"math/bits"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// halfBlocks draws two pixels in each cell, and names a colour only where it changes.
func halfBlocks(small *image.RGBA, profile colorprofile.Profile) (lines []string) {
	nearest := matcher(profile)
	for y := 0; y < small.Rect.Dy(); y += 2 {
		var line strings.Builder
		var ink, paper color.Color
		for x := range small.Rect.Dx() {
			upper, lower := nearest(small.RGBAAt(x, y)), nearest(small.RGBAAt(x, y+1))
			if lower != paper {
				paper = lower
				line.WriteString(ansi.Style{}.BackgroundColor(paper).String())
			}
			if upper == lower {
				line.WriteByte(' ')
				continue
			}
			if upper != ink {
				ink = upper
				line.WriteString(ansi.Style{}.ForegroundColor(ink).String())
			}
			line.WriteString("▀")
		}
		lines = append(lines, line.String()+ansi.ResetStyle)
	}
	return lines
}

// matcher returns a function that finds the nearest colour that a terminal has.
// The renderer's own conversion is made for text, and tints a page's greys.
func matcher(profile colorprofile.Profile) func(color.RGBA) color.Color {
	var palette color.Palette
	switch profile {
	case colorprofile.TrueColor:
		return func(c color.RGBA) color.Color { return c }
	case colorprofile.ANSI256:
		// The first sixteen are whatever the user has made them.
		for i := 16; i < 256; i++ {
			palette = append(palette, ansi.IndexedColor(i))
		}
	default:
		for i := range 16 {
			palette = append(palette, ansi.BasicColor(i))
		}
	}
	found := map[color.RGBA]color.Color{}
	return func(c color.RGBA) color.Color {
		if found[c] == nil {
			found[c] = palette.Convert(c)
		}
		return found[c]
	}
}

// shades inks whatever differs from the page's background. Shrunk text is only a
// little darker than its paper, so each shade stands for twice the contrast of the last.
func shades(small *image.RGBA) (lines []string) {
	grey := func(x, y int) int { return int(color.GrayModel.Convert(small.RGBAAt(x, y)).(color.Gray).Y) }
	counts := make([]int, 0x100)
	for y := range small.Rect.Dy() {
		for x := range small.Rect.Dx() {
			counts[grey(x, y)]++
		}
	}
	const faintest = 8
	ramp, paper := []rune(" ░▒▓█"), slices.Index(counts, slices.Max(counts))
	for y := range small.Rect.Dy() {
		line := make([]rune, small.Rect.Dx())
		for x := range line {
			contrast := max(grey(x, y)-paper, paper-grey(x, y))
			line[x] = ramp[min(bits.Len(uint(contrast/faintest)), len(ramp)-1)]
		}
		lines = append(lines, string(line))
	}
	return lines
}
