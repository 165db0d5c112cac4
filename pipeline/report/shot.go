package report

import (
	"bytes"
	"image/png"
	"io"
	"os"
)

// shot is a picture, read from the evidence folder.
type shot struct {
	Caption string
	// PNG is empty when the file could not be read, and Caption then says so.
	PNG           []byte
	width, height int
}

func (d Document) load(p Picture) shot {
	missing := shot{Caption: p.Caption + ": " + p.Path + " is missing or damaged"}
	file, err := os.OpenInRoot(d.Dir, p.Path)
	if err != nil {
		return missing
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	if err != nil {
		return missing
	}
	size, err := png.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return missing
	}
	return shot{p.Caption, content, size.Width, size.Height}
}

// Narrow reports whether the picture is a phone's.
func (s shot) Narrow() bool { return s.PNG != nil && s.width < 1000 }

// Tall reports whether the picture is longer than what is printed of it.
func (s shot) Tall() bool { return s.height > s.printedHeight() }

// printedHeight keeps a long page legible on paper. The style sheet has the same proportions.
func (s shot) printedHeight() int {
	if s.Narrow() {
		return min(s.height, s.width*5/2)
	}
	return min(s.height, s.width)
}
