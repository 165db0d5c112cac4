package verdict_test

import (
	"fmt"
	"strings"
	"testing"

	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/internal/verdict"
	"weir/pipeline/likeness"
)

const elsewhere = "https://x.example/"

// picture is what OCR reads in a login page under a masthead.
func picture(masthead string, below ...string) *facts.Visual {
	v := &facts.Visual{
		Text: masthead + "\n" + strings.Join(below, "\n"), Confidence: 0.9,
		Lines:   []facts.TextLine{{Text: masthead, Confidence: 0.9, Y: 60, Height: 40}},
		Phrases: []facts.Phrase{{Text: "password", Asks: facts.SecretPassword, Confidence: 0.9}},
	}
	for i, text := range below {
		v.Lines = append(v.Lines, facts.TextLine{Text: text, Confidence: 0.9, Y: 200 + 50*i, Height: 14})
	}
	return v
}

func TestAPageDrawnAsOneImageIsJudgedByOCR(t *testing.T) {
	seen := facts.Observed{Page: visit(elsewhere, `<img src=a.png>`), Visual: picture("PayPal", "Email", "Password", "Log In")}
	got := decide(t, judge(), elsewhere, seen)
	if expect(t, got, facts.Phishing, "paypal", facts.LabelCredentialHarvest); *got.Scores.Visual < 0.7 {
		t.Errorf("visual score %v", *got.Scores.Visual)
	}
	seen.Page = nil
	if got := decide(t, judge(), "", seen); got.ShownBrand != "paypal" || got.Verdict == facts.Phishing {
		t.Errorf("the screenshot alone: %+v", got)
	}
	seen.Visual = picture("Harbour Tiles", "Email", "Password", "Sign in with Google")
	if got := decide(t, judge(), elsewhere, seen); got.ShownBrand != "" || got.Verdict != facts.LikelyClean {
		t.Errorf("a small company's login: %+v", got)
	}
}

func TestCloaking(t *testing.T) {
	for name, desktop := range map[string]*facts.Page{
		"decoy":     visit(elsewhere, `<title>Recipes</title>`+menu+prose(5)),
		"error":     {State: facts.PageUnreachable, Status: 404},
		"real site": visit("https://www.paypal.com/", clone),
	} {
		got := decide(t, judge(), elsewhere, facts.Observed{Page: desktop, Visual: &facts.Visual{Mobile: visit(elsewhere, clone)}})
		if expect(t, got, facts.Phishing, "paypal", facts.LabelCredentialHarvest); !has(got, "cloaking") {
			t.Errorf("%s: %+v", name, got.Factors)
		}
	}
	responsive := facts.Observed{
		Page:   visit(elsewhere, `<title>Club</title>`+menu),
		Visual: &facts.Visual{Mobile: visit("https://m.x.example/", `<title>Club mobile</title>`+menu+loginForm)},
	}
	expect(t, decide(t, judge(), elsewhere, responsive), facts.LikelyClean, "", "")
}

func TestLikenessNamesTheBrandOfAWordlessCopy(t *testing.T) {
	build := func(links string) string {
		var html strings.Builder
		for _, tag := range strings.Fields("header nav section article aside main footer ul ol dl table figure") {
			fmt.Fprintf(&html, `<%s><div><a href="%s/%[1]s"><span></span></a></div></%[1]s>`, tag, links)
		}
		return html.String() + loginForm
	}
	shot := func(hash string) *facts.Visual {
		return &facts.Visual{Screenshots: []facts.Screenshot{{Device: facts.Desktop, Hash: hash}}}
	}
	const home = "https://elmshire.example/"
	genuine := visit(home, build(home))
	j := verdict.New(verdict.Options{
		Brands:     brand.NewIndex([]brand.Brand{{Name: "Elmshire", Domains: []string{"elmshire.example"}}}),
		References: []facts.Reference{likeness.Reference("elmshire", genuine, shot("p1:f0f0f0f0f0f0f0f0"))},
	})
	copied := facts.Observed{Page: visit(elsewhere, build("files")), Visual: shot("p1:f0f0f0f0f0f0f0ff")}
	got := decide(t, j, elsewhere, copied)
	if expect(t, got, facts.Phishing, "elmshire", facts.LabelCredentialHarvest); !has(got, "looks_like_brand") {
		t.Errorf("factors %+v", got.Factors)
	}
	expect(t, decide(t, judge(), elsewhere, copied), facts.LikelyClean, "", "")
	expect(t, decide(t, j, home, facts.Observed{Page: genuine, Visual: copied.Visual}), facts.LikelyClean, "", "")
	vaguely := facts.Observed{Page: visit(elsewhere, menu+loginForm), Visual: shot("p1:f0f0f0f0f0ffffff")}
	expect(t, decide(t, j, elsewhere, vaguely), facts.LikelyClean, "", "")
}

func TestKits(t *testing.T) {
	p := visit(elsewhere, prose(1))
	p.Kits = []facts.KitMatch{{ID: "k", Title: "Saver", Tags: []string{"cloning"}}}
	expect(t, decide(t, judge(), elsewhere, facts.Observed{Page: p}), facts.LikelyClean, "", "")
	p.Kits[0].Tags = []string{"kit", "target.bank_of_america"}
	expect(t, decide(t, judge(), elsewhere, facts.Observed{Page: p}), facts.Phishing, "bankofamerica", facts.LabelPhishing)
}

func TestDictionaryTermsCountInText(t *testing.T) {
	j := verdict.New(verdict.Options{Terms: []string{"golden ticket"}})
	seen := facts.Observed{Page: visit(elsewhere, "Your Golden Ticket")}
	if !has(decide(t, j, elsewhere, seen), "dictionary_text") || has(decide(t, judge(), elsewhere, seen), "dictionary_text") {
		t.Error("the term should count for the judge that knows it, and no other")
	}
}

func TestALookalikeThatServesAProgram(t *testing.T) {
	seen := facts.Observed{Lexical: named(0.5, "sbi"), Page: &facts.Page{State: facts.PageLive, Download: "yono.APK"}}
	expect(t, decide(t, judge(), elsewhere, seen), facts.Phishing, "sbi", facts.LabelMalware)
}
