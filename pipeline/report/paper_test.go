package report

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"weir/pipeline/facts"
	"weir/pipeline/internal/browser"
	"weir/pipeline/lab/need"
)

const cyrillic, japanese, devanagari = "Вашата пратка", "パスワードを入力", "पासवर्ड दर्ज करें"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// pictured has text in three scripts, one screenshot that is there, and one that is not.
func pictured(t *testing.T) Document {
	inv := hostile()
	inv.EvidenceDir = filepath.Join(t.TempDir(), "evidence")
	inv.Visual = &facts.Visual{
		Text:        cyrillic + "\n" + japanese + "\n" + devanagari,
		Screenshots: []facts.Screenshot{{Path: "homepage.png"}, {Path: "../outside.png"}},
	}
	var picture bytes.Buffer
	check(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 1366, 4000))))
	check(t, os.Mkdir(inv.EvidenceDir, 0o700))
	for _, shot := range inv.Visual.Screenshots {
		check(t, os.WriteFile(filepath.Join(inv.EvidenceDir, shot.Path), picture.Bytes(), 0o600))
	}
	return Of(inv)
}

// readPDF returns the text of a PDF, as a reader would copy it.
func readPDF(t *testing.T, pdf []byte) string {
	t.Helper()
	cmd := exec.Command(need.Program(t, "pdftotext"), "-", "-")
	cmd.Stdin = bytes.NewReader(pdf)
	out, err := cmd.Output()
	check(t, err)
	return string(out)
}

func TestHTMLHoldsItsPicturesAndNothingThatActs(t *testing.T) {
	var html bytes.Buffer
	check(t, pictured(t).WriteHTML(&html))
	page, err := goquery.NewDocumentFromReader(&html)
	check(t, err)
	if active := page.Find(`script, a, link, iframe, form, object, [href], [src]:not([src^="data:image/png"])`); active.Length() > 0 || page.Find("img").Length() != 1 {
		t.Errorf("%d active elements and %d pictures", active.Length(), page.Find("img").Length())
	}
	for _, want := range []string{cyrillic, japanese, devanagari, "<script>", "DEMO", "../outside.png is missing"} {
		if !strings.Contains(page.Find("body").Text(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestAPrintedPDFKeepsEveryScript(t *testing.T) {
	if _, err := browser.Find(os.Getenv("WEIR_BROWSER")); err != nil {
		need.Missing(t, err.Error())
	}
	var pdf bytes.Buffer
	check(t, pictured(t).WritePDF(t.Context(), &pdf, os.Getenv("WEIR_BROWSER")))
	// Readers put spaces between shaped clusters.
	text := strings.Join(strings.Fields(readPDF(t, pdf.Bytes())), "")
	for _, want := range []string{cyrillic, japanese, devanagari, "<script>", "Weir · DEMO", "only the top"} {
		if !strings.Contains(text, strings.ReplaceAll(want, " ", "")) {
			t.Errorf("the PDF lacks %q:\n%s", want, text)
		}
	}
	if !bytes.Contains(pdf.Bytes(), []byte("/Width 1366")) {
		t.Error("the PDF has no screenshot")
	}
}

func TestAPDFWithoutABrowserSaysWhatItLacks(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "no-chromium")
	var pdf bytes.Buffer
	check(t, pictured(t).WritePDF(t.Context(), &pdf, missing))
	text := readPDF(t, pdf.Bytes())
	for _, want := range []string{cyrillic, "<U+30D1>", "made without Chromium", "DEMO"} {
		if !strings.Contains(text, want) {
			t.Errorf("the PDF lacks %q:\n%s", want, text)
		}
	}
	if !bytes.Contains(pdf.Bytes(), []byte("/Width 1366")) {
		t.Error("the PDF has no screenshot")
	}

	pdf.Reset()
	long := Document{Title: cyrillic, Sections: []Section{{Fields: []Field{{Name: "Long", Value: strings.Repeat("word ", 4000) + "end"}}}}}
	check(t, long.WritePDF(t.Context(), &pdf, missing))
	if text := readPDF(t, pdf.Bytes()); strings.Contains(text, "Chromium") || strings.Count(text, "word") != 4000 {
		t.Errorf("got %d words, or a needless notice", strings.Count(text, "word"))
	}
}

func TestATableKeepsItsColumns(t *testing.T) {
	d := Document{Sections: []Section{{Table: Table{Header: []string{"Name", "Sites"}, Rows: [][]string{{"a|b\nc", "7"}, {"日本", "12"}}}}}}
	if got, want := d.Markdown(), "| Name | Sites |\n|---|---:|\n| a\\|b c | 7 |\n| 日本 | 12 |\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := d.Text(), "  Name   Sites\n  a|b c      7\n  日本      12\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
