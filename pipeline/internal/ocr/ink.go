package ocr

import "image"

const (
	paper = 255
	// flatStep is the most that neighbours differ within a surface, gradients and JPEG noise included.
	flatStep = 5
	// faintest is the least contrast that is ink.
	faintest = 48
	// tallestLetter is in pixels. Taller marks are pictures and frames.
	tallestLetter = 160
)

// inkOf redraws a screenshot as black marks on white paper.
//
// Tesseract picks one threshold for a whole page, and so loses white text on a
// header or a button, and grey hints in a field. Here each wide, flat surface
// becomes paper whatever its colour, and each mark on it is as dark as it
// differs from that surface.
func inkOf(picture *image.RGBA) *image.Gray {
	width, height := picture.Rect.Dx(), picture.Rect.Dy()
	difference := func(a, b int) uint8 {
		p, q := picture.Pix[4*a:4*a+3], picture.Pix[4*b:4*b+3]
		return max(max(p[0], q[0])-min(p[0], q[0]), max(p[1], q[1])-min(p[1], q[1]), max(p[2], q[2])-min(p[2], q[2]))
	}

	isSurface := make([]bool, width*height)
	flat := func(a, b int) bool { return difference(a, b) <= flatStep }
	eachPatch(width, make([]bool, width*height), flat, func(p patch) {
		w, h := p.box.Dx(), p.box.Dy()
		isButton := h >= 14 && w >= 40 && 2*w > 3*h && 2*len(p.pixels) > w*h
		if isButton || h > tallestLetter || h >= 14 && w > 2*tallestLetter {
			for _, i := range p.pixels {
				isSurface[i] = true
			}
		}
	})

	contrast := make([]uint8, width*height)
	isPaper := make([]bool, width*height)
	for y := range height {
		ground := y * width
		for i := y * width; i < (y+1)*width; i++ {
			if isSurface[i] {
				ground = i
			}
			contrast[i] = difference(i, ground)
			isPaper[i] = contrast[i] < faintest/2
		}
	}

	page := image.NewGray(picture.Rect)
	for i := range page.Pix {
		page.Pix[i] = paper
	}
	eachPatch(width, isPaper, func(_, _ int) bool { return true }, func(mark patch) {
		var darkest uint8
		for _, i := range mark.pixels {
			darkest = max(darkest, contrast[i])
		}
		if darkest < faintest || !mark.couldBeText() {
			return
		}
		for _, i := range mark.pixels {
			page.Pix[i] = paper - uint8(int(contrast[i])*paper/int(darkest))
		}
	})
	return page
}

// patch is a set of touching pixels, each given as y*width+x.
type patch struct {
	pixels []int32
	box    image.Rectangle
}

// couldBeText is false for pictures, rules and the outlines of fields.
func (p patch) couldBeText() bool {
	w, h := p.box.Dx(), p.box.Dy()
	isRule := w > 60 && h <= 3
	isOutline := w > 60 && h > 16 && len(p.pixels) < 5*(w+h)
	return h <= tallestLetter && !isRule && !isOutline
}

// eachPatch parts the pixels that are not yet taken into patches of joined
// neighbours, and takes them. A patch is valid only during the call to found.
func eachPatch(width int, taken []bool, joined func(a, b int) bool, found func(patch)) {
	pixels := make([]int32, 0, len(taken)) // A page's background is most of it.
	for seed := range taken {
		if taken[seed] {
			continue
		}
		taken[seed] = true
		pixels = append(pixels[:0], int32(seed))
		box := image.Rect(seed%width, seed/width, seed%width+1, seed/width+1)
		for next := 0; next < len(pixels); next++ {
			at := int(pixels[next])
			x, y := at%width, at/width
			box.Min.X, box.Max.X, box.Max.Y = min(box.Min.X, x), max(box.Max.X, x+1), max(box.Max.Y, y+1)
			for _, to := range [...]int{at - width, at + width, at - min(1, x), at + min(1, width-1-x)} {
				if to >= 0 && to < len(taken) && !taken[to] && joined(at, to) {
					taken[to] = true
					pixels = append(pixels, int32(to))
				}
			}
		}
		found(patch{pixels, box})
	}
}
