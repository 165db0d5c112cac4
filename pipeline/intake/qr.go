package intake

import (
	"bytes"
	"cmp"
	"image"
	"image/draw"
	_ "image/gif" // the formats that mail clients show
	_ "image/jpeg"
	_ "image/png"

	"github.com/makiuchi-d/gozxing"
	multi "github.com/makiuchi-d/gozxing/multi/qrcode"
	"github.com/makiuchi-d/gozxing/qrcode"
	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/webp"

	"weir/pipeline/target"
)

// imageLinks returns the links in the QR codes of an attachment, if it is a
// picture. That is judged by content, since senders mislabel them.
func (m *mailReader) imageLinks(name string, content []byte) []target.Target {
	const smallestCode = 21
	size, _, err := image.DecodeConfig(bytes.NewReader(content))
	if err != nil || min(size.Width, size.Height) < smallestCode {
		return nil
	}
	name = cmp.Or(name, "(unnamed)")
	if int64(size.Width)*int64(size.Height) > maxPixels {
		m.faultf("image %.60q has more than %d megapixels and was not searched for QR codes; scan it yourself", name, maxPixels/1_000_000)
		return nil
	}
	if m.images++; m.images > maxImages {
		if m.images == maxImages+1 {
			m.faultf("it has more than %d images, and the rest were not searched for QR codes; scan them yourself", maxImages)
		}
		return nil
	}
	picture, _, err := image.Decode(bytes.NewReader(content))
	if err != nil {
		m.faultf("image %.60q is damaged and was not searched for QR codes; scan it yourself", name)
		return nil
	}
	var links []target.Target
	for _, text := range qrCodes(picture) {
		found := target.Extract(text)
		if len(found) == 0 {
			m.faultf("the QR code in image %.60q holds no web link but %.200q", name, text)
		}
		links = append(links, found...)
	}
	return links
}

// qrCodes returns the text of the QR codes in a picture, dark on light or light on dark.
func qrCodes(picture image.Image) []string {
	source := gozxing.NewLuminanceSourceFromImage(onWhite(picture))
	thorough := map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_TRY_HARDER: true}
	for _, source := range []gozxing.LuminanceSource{source, source.Invert()} {
		bitmap, err := gozxing.NewBinaryBitmap(gozxing.NewHybridBinarizer(source))
		if err != nil {
			continue
		}
		// An error only means that no code was found.
		results, _ := multi.NewQRCodeMultiReader().DecodeMultiple(bitmap, thorough)
		if len(results) == 0 {
			if result, err := qrcode.NewQRCodeReader().Decode(bitmap, thorough); err == nil {
				results = append(results, result)
			}
		}
		var texts []string
		for _, result := range results {
			texts = append(texts, result.GetText())
		}
		if texts != nil {
			return texts
		}
	}
	return nil
}

// onWhite shows a picture as a mail client does: transparent parts white, and a margin around it.
func onWhite(picture image.Image) image.Image {
	const margin = 16
	bounds := picture.Bounds()
	page := image.NewRGBA(image.Rect(0, 0, bounds.Dx()+2*margin, bounds.Dy()+2*margin))
	draw.Draw(page, page.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(page, page.Bounds().Inset(margin), picture, bounds.Min, draw.Over)
	return page
}
