package likeness_test

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"weir/pipeline/facts"
	"weir/pipeline/likeness"
)

// drawPage draws boxes on white, in a layout that depends only on the seed.
func drawPage(seed uint64, boxes, width, height int) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(img, img.Rect, image.White, image.Point{}, draw.Src)
	r := rand.New(rand.NewPCG(seed, 0))
	for range boxes {
		x, y := r.IntN(80)*width/100, r.IntN(45)*width/100
		shade := image.NewUniform(color.Gray{Y: uint8(r.IntN(200))})
		draw.Draw(img, image.Rect(x, y, x+width/6, y+width/20), shade, image.Point{}, draw.Src)
	}
	return img
}

func hash(t *testing.T, img image.Image) string {
	t.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	h, err := likeness.Hash(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestPicturesMatchByTheirFirstScreenful(t *testing.T) {
	original := hash(t, drawPage(1, 12, 640, 360))
	long := drawPage(1, 12, 800, 1200)
	draw.Draw(long, image.Rect(0, 500, 400, 1200), image.Black, image.Point{}, draw.Src)
	var lossy bytes.Buffer
	if err := jpeg.Encode(&lossy, long, &jpeg.Options{Quality: 40}); err != nil {
		t.Fatal(err)
	}
	copied, err := likeness.Hash(lossy.Bytes())
	if d := likeness.Distance(original, copied); err != nil || d >= likeness.SameLook {
		t.Errorf("a wider, longer, lossy copy is %d away (%v)", d, err)
	}
	if d := likeness.Distance(original, hash(t, drawPage(2, 12, 640, 360))); d < likeness.SameLook {
		t.Errorf("another page is only %d away", d)
	}
}

// Hashes are stored, so these values may only change with the method's version.
func TestHashesStayAsTheyAre(t *testing.T) {
	for _, c := range []struct {
		width, height int
		want          string
	}{{1366, 768, "p1:be669463c31d85ac"}, {390, 844, "p1:ba3e3e26c6c4d494"}, {701, 333, "p1:bed6b1639c858cc8"}} {
		page := drawPage(3, 40, c.width, c.height)
		if got := hash(t, page); got != c.want {
			t.Errorf("%d by %d: got %s, want %s", c.width, c.height, got, c.want)
		}
		for pixel := range slices.Chunk(page.Pix, 4) {
			if pixel[0] == 255 {
				clear(pixel)
			}
		}
		if got := hash(t, page); got != c.want {
			t.Errorf("%d by %d, transparent for white: got %s, want %s", c.width, c.height, got, c.want)
		}
	}
}

func TestNearlyBlankPicturesHaveNoHash(t *testing.T) {
	gradient := image.NewGray(image.Rect(0, 0, 640, 360))
	for i := range gradient.Pix {
		gradient.Pix[i] = uint8(i % 640 / 3)
	}
	for name, img := range map[string]image.Image{
		"white": drawPage(1, 0, 640, 360), "one box": drawPage(1, 1, 640, 360), "gradient": gradient, "tiny": drawPage(1, 9, 20, 20),
	} {
		if h := hash(t, img); h != "" {
			t.Errorf("%s: %s", name, h)
		}
	}
	if _, err := likeness.Hash([]byte("<html>")); err == nil {
		t.Error("markup was taken for a picture")
	}
}

func tags(seed uint64, n int) []string {
	names := strings.Fields("div span a p li ul img input form label")
	r, list := rand.New(rand.NewPCG(seed, 0)), make([]string, n)
	for i := range list {
		list[i] = names[r.IntN(len(names))]
	}
	return list
}

func TestShapes(t *testing.T) {
	original := likeness.Shape(tags(1, 300))
	if saved := likeness.Shape(slices.Insert(tags(1, 300), 40, "script", "tbody", "meta")); saved != original {
		t.Error("tags that copiers add changed the shape")
	}
	if s := likeness.Similarity(original, likeness.Shape(slices.Insert(tags(1, 300), 99, "input", "input"))); s < likeness.SameShape {
		t.Errorf("two more fields leave it %.2f alike", s)
	}
	if s := likeness.Similarity(original, likeness.Shape(tags(2, 300))); s > 0.3 {
		t.Errorf("another page is %.2f alike", s)
	}
	if shape := likeness.Shape(tags(1, 10)); shape != "" {
		t.Errorf("a plain page has the shape %s", shape)
	}
}

func TestNothingMatchesNothing(t *testing.T) {
	for _, bad := range []string{"", "p1:zz", "p9:0000000000000000", "s1:00"} {
		if likeness.Distance(bad, bad) != likeness.Unlike || likeness.Similarity(bad, bad) != 0 {
			t.Errorf("%q matches itself", bad)
		}
	}
	if m := likeness.Compare(likeness.Reference("acme", nil, nil), &facts.Page{}, nil); m.Look || m.Shape || m.Favicon {
		t.Errorf("got %+v", m)
	}
	if likeness.FaviconHash(nil) != "" || likeness.FaviconHash([]byte("\n<!DOCTYPE html>Not found")) != "" {
		t.Error("a missing icon has a hash")
	}
}

func TestAPageMatchesItsOwnReference(t *testing.T) {
	page := &facts.Page{FinalURL: "https://acme.example/", Shape: likeness.Shape(tags(1, 99)), FaviconHash: likeness.FaviconHash([]byte("<svg/>"))}
	visual := &facts.Visual{Screenshots: []facts.Screenshot{{Device: facts.Desktop, Hash: hash(t, drawPage(1, 12, 640, 360))}}}
	ref := likeness.Reference("acme", page, visual)
	if m := likeness.Compare(ref, page, visual); !m.Look || !m.Shape || !m.Favicon || ref.Brand != "acme" || ref.URL != page.FinalURL {
		t.Errorf("%+v matches as %+v", ref, m)
	}
}
