package ocr

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // a format of screenshots
	_ "image/png"  // a format of screenshots
)

const (
	// maxPixels bounds what is decoded.
	maxPixels = 40_000_000
	// What a page wants from its visitor is near its top, so only so much is read.
	maxWidth, maxHeight = 3000, 2000
	// Up to this width a picture has a pixel for each of the page's, and
	// letters too small for Tesseract.
	plainWidth = 2000
)

// reading is the words of a picture that was enlarged Scale times. Its fields are exported for encoding/gob.
type reading struct {
	Words []word
	Scale int
}

// readWith prepares a PNG or JPEG picture, and has it recognised unless it is blank.
func readWith(recognise func(pgm []byte) ([]word, error), data []byte) (reading, error) {
	picture, err := decode(data)
	if err != nil {
		return reading{}, err
	}
	page, scale := prepare(picture)
	if page == nil {
		return reading{Scale: scale}, nil
	}
	words, err := recognise(page)
	return reading{words, scale}, err
}

// decode returns the part of a picture that is read, on white.
func decode(data []byte) (*image.RGBA, error) {
	size, _, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("the picture is not a PNG or JPEG: %w", err)
	}
	if int64(size.Width)*int64(size.Height) > maxPixels {
		return nil, fmt.Errorf("the picture is %d by %d pixels: crop it to at most %d million", size.Width, size.Height, maxPixels/1_000_000)
	}
	whole, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("the picture is damaged: %w", err)
	}
	top := image.NewRGBA(image.Rect(0, 0, min(size.Width, maxWidth), min(size.Height, maxHeight)))
	draw.Draw(top, top.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(top, top.Rect, whole, whole.Bounds().Min, draw.Over)
	return top, nil
}

// prepare returns the picture's ink as a PGM file, so that Tesseract never
// parses an outside file, and how many times it was enlarged. A picture with no
// ink gives nil.
func prepare(picture *image.RGBA) (pgm []byte, scale int) {
	page := inkOf(picture)
	if bytes.Count(page.Pix, []byte{paper}) == len(page.Pix) {
		return nil, 1
	}
	if scale = 1; page.Rect.Dx() <= plainWidth {
		page, scale = double(page), 2
	}
	return append(fmt.Appendf(nil, "P5\n%d %d\n255\n", page.Rect.Dx(), page.Rect.Dy()), page.Pix...), scale
}

// double enlarges with linear interpolation. x/image/draw has no fast way for
// grey pictures, and would take longer than Tesseract.
func double(small *image.Gray) *image.Gray {
	w, h := small.Rect.Dx(), small.Rect.Dy()
	large := image.NewGray(image.Rect(0, 0, 2*w, 2*h))
	for y := range 2 * h {
		above, below := small.Pix[y/2*w:], small.Pix[min((y+1)/2, h-1)*w:]
		row := large.Pix[y*2*w:][:2*w]
		for x := range row {
			left, right := x/2, min((x+1)/2, w-1)
			row[x] = uint8((int(above[left]) + int(above[right]) + int(below[left]) + int(below[right])) / 4)
		}
	}
	return large
}
