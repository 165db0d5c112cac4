package lab

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// canvas is a picture being drawn.
type canvas struct{ *image.RGBA }

func (c canvas) fill(x, y, width, height int, ink color.Color) {
	draw.Draw(c, image.Rect(x, y, x+width, y+height), image.NewUniform(ink), image.Point{}, draw.Src)
}

// write draws text with its baseline at y; size is in pixels.
func (c canvas) write(x, y int, ttf []byte, size float64, ink color.Color, text string) {
	parsed, err := opentype.Parse(ttf)
	must(err)
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: size, DPI: 72, Hinting: font.HintingFull})
	must(err)
	(&font.Drawer{Dst: c, Src: image.NewUniform(ink), Face: face, Dot: fixed.P(x, y)}).DrawString(text)
}

func (c canvas) png() []byte {
	var out bytes.Buffer
	must(png.Encode(&out, c.RGBA))
	return out.Bytes()
}

// drawLogin returns a kit's login page as a PNG.
func drawLogin(kit Kit) []byte {
	const width, left, column = 1280, 420, 440
	labels := []string{"User ID", "Password"}
	if kit.OTP {
		labels = append(labels, "Enter the OTP sent to your mobile")
	}
	if kit.Card {
		labels = append(labels, "Card number and CVV")
	}
	brand, text := color.RGBA{A: 255}, color.Gray{Y: 30}
	_, _ = fmt.Sscanf(kit.Colour, "#%02x%02x%02x", &brand.R, &brand.G, &brand.B) // black if malformed

	c := canvas{image.NewRGBA(image.Rect(0, 0, width, 800))}
	c.fill(0, 0, width, 800, color.White)
	c.fill(0, 0, width, 14, brand)
	c.write(left, 96, gobold.TTF, 40, brand, kit.Brand)
	c.write(left, 160, gobold.TTF, 26, text, "Log in to your account")
	c.write(left, 198, goregular.TTF, 20, text, kit.Notice)
	y := 256
	for _, label := range labels {
		c.write(left, y, goregular.TTF, 20, text, label)
		c.fill(left, y+12, column, 46, color.Gray{Y: 200})
		c.fill(left+1, y+13, column-2, 44, color.White)
		y += 98
	}
	c.fill(left, y-10, column, 52, brand)
	c.write(left+188, y+24, gobold.TTF, 22, color.White, "Log in")
	c.write(left, y+90, goregular.TTF, 18, text, "© "+kit.Brand+". All rights reserved.")
	return c.png()
}

// serveIcon answers with a symmetric pattern made from seed, or 404 if there is none.
func serveIcon(w http.ResponseWriter, r *http.Request, seed string) {
	if seed == "" {
		http.NotFound(w, r)
		return
	}
	sum := sha256.Sum256([]byte(seed))
	ink := color.RGBA{R: sum[0] / 2, G: sum[1] / 2, B: sum[2], A: 255}
	c := canvas{image.NewRGBA(image.Rect(0, 0, 32, 32))}
	c.fill(0, 0, 32, 32, color.White)
	for cell, b := range sum {
		if x, y := cell%4*4, cell/4*4; b%2 == 0 {
			c.fill(x, y, 4, 4, ink)
			c.fill(28-x, y, 4, 4, ink)
		}
	}
	_, _ = w.Write(c.png())
}
