package likeness

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // saved screenshots
	_ "image/png"  // the browser's screenshots
	"math/bits"
	"slices"

	"github.com/corona10/goimagehash"
)

const (
	pictureVersion = "p1:"
	// Unlike is the distance of pictures that have nothing in common.
	Unlike = 64
	// maxPixels bounds the memory that decoding takes.
	maxPixels = 64 << 20
	// side is the width and height of the thumbnail that is hashed.
	side = 64
)

// Hash returns the perceptual hash of the first screenful of a PNG or JPEG
// screenshot, or "" when that is nearly blank.
func Hash(picture []byte) (string, error) {
	size, _, err := image.DecodeConfig(bytes.NewReader(picture))
	if err != nil {
		return "", fmt.Errorf("the screenshot is not a PNG or JPEG picture: %w", err)
	}
	if size.Width*size.Height > maxPixels {
		return "", fmt.Errorf("the screenshot is too large at %d by %d pixels: crop it to its top", size.Width, size.Height)
	}
	img, _, err := image.Decode(bytes.NewReader(picture))
	if err != nil {
		return "", fmt.Errorf("the screenshot is damaged: %w", err)
	}
	if size.Width < side || size.Height < side {
		return "", nil
	}
	small := thumbnail(img)
	if nearlyBlank(small) {
		return "", nil
	}
	hash, err := goimagehash.PerceptionHash(small)
	if err != nil {
		return "", fmt.Errorf("hashing the screenshot: %w", err)
	}
	return fmt.Sprintf("%s%016x", pictureVersion, hash.GetHash()), nil
}

// Distance counts the bits in which two hashes differ. It is [Unlike] unless both are hashes.
func Distance(a, b string) int {
	x, y := decode(a, pictureVersion, 8), decode(b, pictureVersion, 8)
	if x == nil || y == nil {
		return Unlike
	}
	return bits.OnesCount64(binary.BigEndian.Uint64(x) ^ binary.BigEndian.Uint64(y))
}

// thumbnail averages the first screenful down to a grey square. A screenful is
// 16:9 on a desktop, and twice as tall as wide on anything as narrow as a phone.
func thumbnail(img image.Image) *image.Gray {
	width, height := img.Bounds().Dx(), img.Bounds().Dx()*9/16
	if width < 600 {
		height = 2 * width
	}
	height = min(height, img.Bounds().Dy())

	line := image.NewRGBA(image.Rect(0, 0, width, 1))
	var sums, counts [side * side]int
	for y := range height {
		// The line is copied as it is, premultiplied; what a pixel lacks in opacity is white.
		draw.Draw(line, line.Rect, img, img.Bounds().Min.Add(image.Pt(0, y)), draw.Src)
		for column := range side {
			cell := y*side/height*side + column
			from, to := (column*width+side-1)/side, ((column+1)*width+side-1)/side
			for pixel := range slices.Chunk(line.Pix[4*from:4*to], 4) {
				sums[cell] += (3*int(pixel[0])+6*int(pixel[1])+int(pixel[2]))/10 + 255 - int(pixel[3])
			}
			counts[cell] += to - from
		}
	}
	small := image.NewGray(image.Rect(0, 0, side, side))
	for cell, sum := range sums {
		small.Pix[cell] = uint8(sum / counts[cell])
	}
	return small
}

// nearlyBlank looks for edges, so that a gradient is as blank as a flat colour,
// and wants them on several rows, so that a line of text or a spinner is too.
func nearlyBlank(small *image.Gray) bool {
	const contrast, fewestEdges, fewestRows = 6, 50, 8
	var edges, rows int
	for y := range side {
		before := edges
		for x := 1; x < side; x++ {
			step := int(small.Pix[y*side+x]) - int(small.Pix[y*side+x-1])
			if max(step, -step) >= contrast {
				edges++
			}
		}
		if edges > before {
			rows++
		}
	}
	return edges < fewestEdges || rows < fewestRows
}
