package ocr

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"os"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"weir/pipeline/facts"
	"weir/pipeline/lab/need"
)

func TestMain(m *testing.M) {
	RunIfChild()
	if os.Getenv(victimVariable) != "" {
		awaitKill()
	}
	goleak.VerifyTestMain(m)
}

func newReader(tb testing.TB) *Reader {
	tb.Helper()
	reader := New(Options{})
	tb.Cleanup(reader.Close)
	if err := reader.Available(); errors.Is(err, ErrMissing) {
		need.Missing(tb, err.Error())
	} else if err != nil {
		tb.Fatal(err)
	}
	return reader
}

// label is text on a coloured box.
type label struct {
	text        string
	box         image.Rectangle
	ink, ground color.Color
}

func paint(tb testing.TB, labels ...label) *image.RGBA {
	tb.Helper()
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		tb.Fatal(err)
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: 18, DPI: 72})
	if err != nil {
		tb.Fatal(err)
	}
	page := image.NewRGBA(image.Rect(0, 0, 800, 400))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	for _, l := range labels {
		draw.Draw(page, l.box, image.NewUniform(l.ground), image.Point{}, draw.Src)
		pen := font.Drawer{Dst: page, Src: image.NewUniform(l.ink), Face: face, Dot: fixed.P(l.box.Min.X+16, l.box.Min.Y+l.box.Dy()/2+6)}
		pen.DrawString(l.text)
	}
	return page
}

func asPNG(tb testing.TB, picture image.Image) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

func loginLabels() []label {
	return []label{
		{"Northwind Savings", image.Rect(0, 0, 800, 60), color.White, color.RGBA{10, 30, 90, 255}},
		{"Enter your password", image.Rect(200, 120, 600, 160), color.Black, color.White},
		{"Card number", image.Rect(200, 190, 600, 230), color.Gray{170}, color.Gray{245}},
		{"Continue", image.Rect(200, 270, 310, 310), color.White, color.RGBA{255, 140, 0, 255}},
	}
}

func asks(phrases []facts.Phrase, secret facts.Secret) bool {
	return slices.ContainsFunc(phrases, func(p facts.Phrase) bool { return p.Asks == secret && p.Confidence > 0.5 && p.Confidence <= 1 })
}

func TestReadsTextOfEveryContrastInPlace(t *testing.T) {
	reader := newReader(t)
	page := paint(t, loginLabels()...)
	var photo bytes.Buffer
	if err := jpeg.Encode(&photo, page, &jpeg.Options{Quality: 85}); err != nil {
		t.Fatal(err)
	}
	for format, file := range map[string][]byte{"PNG": asPNG(t, page), "JPEG": photo.Bytes()} {
		result, err := reader.Read(t.Context(), file, "")
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range loginLabels() {
			if !slices.ContainsFunc(result.Lines, func(l facts.TextLine) bool {
				return strings.Contains(l.Text, want.text) && image.Pt(l.X+l.Width/2, l.Y+l.Height/2).In(want.box)
			}) {
				t.Errorf("%s: %q is not in its place among %+v", format, want.text, result.Lines)
			}
		}
		if !asks(result.Phrases, facts.SecretPassword) || !asks(result.Phrases, facts.SecretCard) || result.Confidence < 0.7 {
			t.Errorf("%s: phrases %+v, confidence %v", format, result.Phrases, result.Confidence)
		}
	}
}

func TestReadsThePagesLanguage(t *testing.T) {
	reader := newReader(t)
	if !slices.Contains(reader.installed, "bul") {
		t.Skip("Tesseract has no data for Bulgarian")
	}
	page := paint(t, label{"Въведете номер на карта", image.Rect(100, 100, 600, 150), color.Black, color.White})
	result, err := reader.Read(t.Context(), asPNG(t, page), "bg-BG")
	if err != nil || !asks(result.Phrases, facts.SecretCard) {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestChoosesInstalledLanguages(t *testing.T) {
	reader := New(Options{Languages: []string{"por", "hi", "fra"}})
	defer reader.Close()
	reader.installed = []string{"chi_tra", "eng", "hin", "jpn", "osd", "por"}
	for hint, want := range map[string]string{
		"": "por+hin+eng", "ja": "jpn+por+hin+eng", "pt_BR": "por+hin+eng", "zh-TW": "chi_tra+por+hin+eng",
		"de": "por+hin+eng", "osd": "por+hin+eng", "../eng -c x": "por+hin+eng",
	} {
		if got, err := reader.languagesFor(t.Context(), hint); err != nil || strings.Join(got, "+") != want {
			t.Errorf("%q: got %v, %v; want %s", hint, got, err, want)
		}
	}
}

func TestPicturesWithoutText(t *testing.T) {
	reader := newReader(t)
	speck := paint(t, label{"", image.Rect(50, 50, 53, 53), color.Black, color.Black})
	for _, picture := range []image.Image{paint(t), speck, image.NewGray(image.Rect(0, 0, 1, 1))} {
		if result, err := reader.Read(t.Context(), asPNG(t, picture), ""); err != nil || result.Text != "" || result.Phrases == nil {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestRefusesBadPictures(t *testing.T) {
	reader := newReader(t)
	good := asPNG(t, paint(t))
	bomb := bytes.Clone(good)
	binary.BigEndian.PutUint32(bomb[20:], 100_000)
	binary.BigEndian.PutUint32(bomb[29:], crc32.ChecksumIEEE(bomb[12:29]))
	for want, file := range map[string][]byte{"not a PNG or JPEG": []byte("<html>"), "unknown format": nil, "damaged": good[:100], "800 by 100000": bomb} {
		if _, err := reader.Read(t.Context(), file, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestReadsOnAfterACancelledRead(t *testing.T) {
	reader := newReader(t)
	file := asPNG(t, paint(t, loginLabels()...))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := reader.Read(ctx, file, ""); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if result, err := reader.Read(t.Context(), file, ""); err != nil || result.Text == "" {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestSaysHowToInstallTesseract(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("TESSDATA_PREFIX", t.TempDir()+string(os.PathSeparator))
	reader := New(Options{})
	defer reader.Close()
	if err := reader.Available(); !errors.Is(err, ErrMissing) || !strings.Contains(err.Error(), "install tesseract") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRead(b *testing.B) {
	reader := newReader(b)
	page := image.NewRGBA(image.Rect(0, 0, 1366, 768))
	draw.Draw(page, page.Rect, paint(b, loginLabels()...), image.Point{}, draw.Src)
	file := asPNG(b, page)
	for b.Loop() {
		if _, err := reader.Read(b.Context(), file, ""); err != nil {
			b.Fatal(err)
		}
	}
}
