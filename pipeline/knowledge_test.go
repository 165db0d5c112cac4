package pipeline_test

import (
	"slices"
	"strings"
	"testing"

	"weir/pipeline"
	"weir/pipeline/facts"
	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
	"weir/store"
)

func knowledge(t *testing.T, r *rig.Rig) *pipeline.Knowledge {
	t.Helper()
	k, err := r.Knowledge(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func whitelist(t *testing.T, r *rig.Rig, text, client string) {
	t.Helper()
	entry := pipeline.WhitelistEntry(rig.Target(t, text))
	entry.Client = client
	if _, err := r.Store.AddToWhitelist(t.Context(), entry); err != nil {
		t.Fatal(err)
	}
}

func TestWhatTheWhitelistCovers(t *testing.T) {
	r := rig.New(t)
	for _, entry := range []string{"Acme.example", "shop.other.example", "mine.pages.dev", "weebly.com", "google.com", "https://sites.google.com/view/mine", "203.0.113.7"} {
		whitelist(t, r, entry, "")
	}
	whitelist(t, r, "theirs.example", "rival")
	k := knowledge(t, r)
	for text, want := range map[string]bool{
		"acme.example":                           true,
		"https://a.b.acme.example:8443/x":        true,
		"notacme.example":                        false,
		"acme.example.evil.example":              false,
		"https://acme.example@evil.example/":     false,
		"www.shop.other.example":                 true,
		"other.example":                          false,
		"mine.pages.dev":                         true,
		"yours.pages.dev":                        false,
		"weebly.com":                             true,
		"tenant.weebly.com":                      false,
		"mail.google.com":                        true,
		"http://sites.google.com/view/mine#top":  true,
		"https://sites.google.com/view/mine-too": false,
		"http://203.0.113.7/x":                   true,
		"theirs.example":                         false,
	} {
		if got := k.Standing(rig.Target(t, text), "").Whitelisted != ""; got != want {
			t.Errorf("%s: whitelisted = %v", text, got)
		}
	}
	if k.Standing(rig.Target(t, "theirs.example"), "rival").Whitelisted == "" {
		t.Error("a client's entry does not cover its own submission")
	}
}

func TestTheWhitelistWinsFromTheNextResult(t *testing.T) {
	r := rig.New(t)
	before := r.Analyze(t, lab.SBIClone)
	whitelist(t, r, lab.SBIClone, "")
	if after := r.Analyze(t, lab.SBIClone); before.Verdict != facts.Phishing || after.Verdict != facts.LikelyClean {
		t.Errorf("%s, then %s", before.Verdict, after.Verdict)
	}
}

func TestANewBrandCountsAtOnce(t *testing.T) {
	r := rig.New(t)
	if _, err := r.Protect(t.Context(), pipeline.Protection{Name: "Quillbank"}); err == nil || !strings.Contains(err.Error(), "--domain") {
		t.Errorf("an unknown brand with no domain: %v", err)
	}
	lookalike := rig.Target(t, "quilbank.com")
	before := knowledge(t, r).Score(lookalike)
	id, err := r.Protect(t.Context(), pipeline.Protection{Name: "Quillbank", Domains: []string{"https://www.quillbank.com/"}})
	after, own := knowledge(t, r).Score(lookalike), knowledge(t, r).Score(rig.Target(t, "login.quillbank.com"))
	if err != nil || id != "quillbank" || before.Brand != "" || after.Brand != id || !after.Verdict.Suspicious() || own.Verdict != facts.LikelyClean {
		t.Errorf("%q, %v\nbefore %+v\nafter %+v\nown %+v", id, err, before, after, own)
	}
}

func TestOnlyApprovedTermsScore(t *testing.T) {
	r := rig.New(t)
	name := rig.Target(t, "zumbrelo-garden.com")
	base := knowledge(t, r).Score(name).Score
	for _, status := range []store.TermStatus{store.AwaitingModeration, store.Approved, store.Rejected} {
		if err := r.Store.PutTerm(t.Context(), store.Term{Text: "zumbrelo", Language: "pt", Status: status}); err != nil {
			t.Fatal(err)
		}
		if score := knowledge(t, r).Score(name).Score; (score > base) != (status == store.Approved) {
			t.Errorf("%s: the score went from %f to %f", status, base, score)
		}
	}
}

func TestACapturedReferenceExposesACopy(t *testing.T) {
	r := rig.New(t)
	r.NeedBrowser(t)
	page := lab.Clone(lab.Kit{Brand: "Quillbank", Colour: "#245c3a"})
	r.Lab.Put(lab.Site{Host: "quillbank.com", Handler: page})
	r.Lab.Put(lab.Site{Host: "harbour-notes.com", Handler: page})
	if _, err := r.Protect(t.Context(), pipeline.Protection{Name: "Quillbank", Domains: []string{"quillbank.com"}}); err != nil {
		t.Fatal(err)
	}
	if _, err := r.CaptureReference(t.Context(), "quillbank", "harbour-notes.com"); err == nil {
		t.Error("a page that the brand does not own was taken as its reference")
	}
	before := r.Visit(t, "harbour-notes.com")
	if _, err := r.CaptureReference(t.Context(), "quillbank", ""); err != nil {
		t.Fatal(err)
	}
	after := r.Visit(t, "harbour-notes.com")
	added := slices.ContainsFunc(after.Factors, func(f facts.Factor) bool {
		return !slices.ContainsFunc(before.Factors, func(old facts.Factor) bool { return old.ID == f.ID })
	})
	if after.Verdict != facts.Phishing || after.Score <= before.Score || !added {
		t.Errorf("before %+v\nafter %+v", before.Judgement, after.Judgement)
	}
}

func TestAnApprovedTermScoresInsideALongerBuiltInOne(t *testing.T) {
	r := rig.New(t)
	name := rig.Target(t, "regularizarhoje.com")
	before := knowledge(t, r).Score(name).Score
	if err := r.Store.PutTerm(t.Context(), store.Term{Key: "regulariza", Text: "regulariza", Status: store.Approved}); err != nil {
		t.Fatal(err)
	}
	if after := knowledge(t, r).Score(name).Score; after <= before {
		t.Errorf("the score went from %f to %f", before, after)
	}
}
