package pipeline_test

import (
	"image"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"weir/pipeline"
	"weir/pipeline/facts"
	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
)

const savedClone = `<title>Log in to your PayPal account</title><form><input type=password></form>`

func TestSavedPagesNeedOnlyOneField(t *testing.T) {
	r := rig.New(t)
	for _, c := range []struct {
		saved   pipeline.SavedPage
		verdict facts.Verdict
		state   facts.PageState
		shown   string
	}{
		{pipeline.SavedPage{URL: "https://www.paypal.com/"}, facts.LikelyClean, "", ""},
		{pipeline.SavedPage{URL: "https://www.paypal.com/", HTML: savedClone}, facts.LikelyClean, facts.PageLive, "paypal"},
		{pipeline.SavedPage{URL: "https://gardening-club.org/", HTML: savedClone}, facts.Phishing, facts.PageLive, "paypal"},
		{pipeline.SavedPage{HTML: savedClone}, facts.Inconclusive, facts.PageLive, "paypal"},
		{pipeline.SavedPage{URL: "file:///a.html", HTML: savedClone}, facts.Inconclusive, facts.PageLive, "paypal"},
	} {
		got, err := r.ScorePage(t.Context(), c.saved)
		if err != nil || got.Verdict != c.verdict || got.PageState != c.state || got.ShownBrand != c.shown || got.Input != c.saved.URL {
			t.Errorf("%+v: %+v, %v", c.saved, got, err)
		}
	}
	for _, bad := range []pipeline.SavedPage{{}, {URL: "file:///a.html"}, {Screenshot: t.TempDir()}, {Screenshot: "saved_test.go"}} {
		if _, err := r.ScorePage(t.Context(), bad); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestASavedScreenshotIsReadByOCR(t *testing.T) {
	r := rig.New(t)
	picture := filepath.Join(r.Visit(t, lab.SBIClone).EvidenceDir, "screenshots", "homepage.png")
	got, err := r.ScorePage(t.Context(), pipeline.SavedPage{URL: "https://gardening-club.org/", Screenshot: picture})
	if err != nil || got.ShownBrand != "sbi" || got.Verdict != facts.Phishing || got.PageState != facts.PageLive {
		t.Errorf("%+v, %v", got, err)
	}

	blank, err := os.Create(filepath.Join(t.TempDir(), "blank.png"))
	if err != nil {
		t.Fatal(err)
	}
	defer blank.Close()
	if err := png.Encode(blank, image.NewGray(image.Rect(0, 0, 640, 360))); err != nil {
		t.Fatal(err)
	}
	if got, err := r.ScorePage(t.Context(), pipeline.SavedPage{Screenshot: blank.Name()}); err != nil || got.Verdict != facts.Inconclusive {
		t.Errorf("a blank screenshot: %+v, %v", got, err)
	}
}

func TestKitRulesAreReadFromTheHome(t *testing.T) {
	r := rig.New(t)
	dir := r.Settings.Detection.RulesDir
	if err := os.MkdirAll(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"broken.yml": "detection: [",
		"any.yml":    "title: Any\ntags: [kit]\ndetection: {a: {html|contains: '<title>'}, condition: a}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if inv := r.Analyze(t, lab.FreeBlog); len(inv.Page.Kits) != 1 || inv.Verdict != facts.Phishing {
		t.Errorf("%s, with kits %+v", inv.Verdict, inv.Page.Kits)
	}
	got, err := r.ScorePage(t.Context(), pipeline.SavedPage{HTML: "<title>Hello there</title>"})
	if err != nil || !slices.ContainsFunc(got.Factors, func(f facts.Factor) bool { return f.ID == "phishing_kit" }) {
		t.Errorf("%+v, %v", got, err)
	}
}
