package verdict_test

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"weir/pipeline/facts"
	"weir/pipeline/internal/page"
	"weir/pipeline/internal/verdict"
	"weir/pipeline/target"
)

const (
	loginForm = `<form method=post><input type=email name=email><input type=password name=pass><button>Log in</button></form>`
	clone     = `<title>Log in to your PayPal account</title><img src=logo.svg alt=PayPal>` + loginForm
)

var judge = sync.OnceValue(func() *verdict.Judge { return verdict.New(verdict.Options{}) })

func named(score float64, brand string) facts.Name {
	return facts.Name{Score: score, Brand: brand, Factors: []facts.Factor{
		facts.NewFactor("name", score+0.02, "The name is odd."), facts.NewFactor("plain", -0.02, "The name is short."),
	}}
}

func visit(address, html string) *facts.Page {
	return new(page.Read(facts.Capture{FinalURL: address, Status: 200, HTML: html}))
}

// decide judges with j, and checks what must hold of every judgement.
func decide(t *testing.T, j *verdict.Judge, address string, seen facts.Observed) facts.Judgement {
	t.Helper()
	var at target.Target
	if address != "" {
		var err error
		if at, err = target.Parse(address); err != nil {
			t.Fatal(err)
		}
	}
	got := j.Judge(at, seen)
	var sum float64
	for _, f := range got.Factors {
		if sum += f.Impact; f.ID == "" || f.Description == "" || strings.Contains(f.Description, "%!") {
			t.Errorf("factor %+v", f)
		}
	}
	if !(math.Abs(sum-got.Score) < 1e-9) || got.Score < 0 || got.Score > 1 {
		t.Errorf("the impacts add up to %v, and the score is %v", sum, got.Score)
	}
	if got.Summary == "" || got.Factors == nil || (got.Label != "") != got.Verdict.Suspicious() {
		t.Errorf("incomplete: %+v", got)
	}
	return got
}

func has(got facts.Judgement, id string) bool {
	return slices.ContainsFunc(got.Factors, func(f facts.Factor) bool { return f.ID == id })
}

func expect(t *testing.T, got facts.Judgement, want facts.Verdict, brand string, label facts.Label) {
	t.Helper()
	if got.Verdict != want || got.Brand != brand || got.Label != label {
		t.Errorf("got %s %q %q, want %s %q %q\n%+v", got.Verdict, got.Brand, got.Label, want, brand, label, got.Factors)
	}
}

func TestANameAloneKeepsItsScore(t *testing.T) {
	for _, seen := range []facts.Observed{
		{Lexical: named(0.8123456, "paypal")},
		{Lexical: named(0.8123456, "paypal"), DNS: &facts.DNS{Status: facts.Unknown}, Registration: &facts.Registration{}, TLS: &facts.TLS{}},
	} {
		got := decide(t, judge(), "paypal-help.example", seen)
		expect(t, got, facts.Phishing, "paypal", facts.LabelDomainSquatting)
		if got.Score != 0.8123456 || got.BrandName != "PayPal" || got.Scores.Content != nil {
			t.Errorf("got %+v", got)
		}
	}
}

func TestListsOutrankEverything(t *testing.T) {
	const address = "https://x.example/"
	listed := &facts.Listing{List: "openphish", Match: facts.MatchURL, Entry: address}
	dead := &facts.Page{State: facts.PageUnreachable}
	got := decide(t, judge(), address, facts.Observed{Page: dead, Standing: facts.Standing{Listed: listed}})
	expect(t, got, facts.Phishing, "", facts.LabelPhishing)
	if !strings.Contains(got.Summary, "openphish") {
		t.Errorf("summary %q", got.Summary)
	}
	for _, p := range []*facts.Page{nil, dead, visit(address, clone)} {
		seen := facts.Observed{Lexical: named(0.9, "paypal"), Page: p, Standing: facts.Standing{Listed: listed, Whitelisted: "x.example"}}
		expect(t, decide(t, judge(), address, seen), facts.LikelyClean, "", "")
	}
}

func TestOnlyAPageProvesPhishing(t *testing.T) {
	for state, harmless := range map[facts.PageState]facts.Verdict{
		facts.PageLive: facts.LikelyClean, facts.PageParked: facts.LikelyClean, facts.PagePlaceholder: facts.LikelyClean,
		facts.PageSuspended: facts.LikelyClean, facts.PageBlocked: facts.Inconclusive, facts.PageUnreachable: facts.Inconclusive,
	} {
		p := &facts.Page{State: state}
		got := decide(t, judge(), "paypal-help.example", facts.Observed{Lexical: named(0.97, "paypal"), Page: p})
		expect(t, got, facts.Suspected, "paypal", facts.LabelDomainSquatting)
		expect(t, decide(t, judge(), "bakery.example", facts.Observed{Lexical: named(0.05, ""), Page: p}), harmless, "", "")
	}
	broken := &facts.Page{State: facts.PageLive, Status: 500}
	expect(t, decide(t, judge(), "bakery.example", facts.Observed{Page: broken}), facts.Inconclusive, "", "")
}

func TestThresholdsAreTheCallers(t *testing.T) {
	strict := verdict.New(verdict.Options{Thresholds: facts.Thresholds{Phishing: 0.5, Suspected: 0.2}})
	seen := facts.Observed{Lexical: named(0.6, "")}
	expect(t, decide(t, strict, "x.example", seen), facts.Phishing, "", facts.LabelOther)
	seen.Page = &facts.Page{State: facts.PageParked}
	expect(t, decide(t, strict, "x.example", seen), facts.Suspected, "", facts.LabelOther)
}

func TestOwnershipIsThatOfTheFinalDomain(t *testing.T) {
	genuine, fake := visit("https://www.paypal.com/signin", clone), visit("https://x.example/", clone)
	got := decide(t, judge(), "paypal.com", facts.Observed{Lexical: facts.Name{Owner: "paypal"}, Page: genuine})
	if expect(t, got, facts.LikelyClean, "", ""); got.ShownBrand != "paypal" {
		t.Errorf("shown brand %q", got.ShownBrand)
	}
	got = decide(t, judge(), "paypa1.example", facts.Observed{Lexical: named(0.9, "paypal"), Page: genuine})
	expect(t, got, facts.Suspected, "paypal", facts.LabelDomainSquatting)
	for address, owner := range map[string]string{"https://bit.ly/abc": "", "https://www.paypal.com/out?to=x": "paypal"} {
		got = decide(t, judge(), address, facts.Observed{Lexical: facts.Name{Owner: owner}, Page: fake})
		expect(t, got, facts.Phishing, "paypal", facts.LabelCredentialHarvest)
	}
}

func TestWithoutAnAddressOwnershipIsUnknown(t *testing.T) {
	got := decide(t, judge(), "", facts.Observed{Page: visit("", clone)})
	if got.Verdict != facts.Inconclusive || got.ShownBrand != "paypal" || got.Scores.Domain != nil {
		t.Errorf("got %+v", got)
	}
	leaking := clone + `<script>fetch("https://api.telegram.org/bot" + key)</script>`
	expect(t, decide(t, judge(), "", facts.Observed{Page: visit("", leaking)}), facts.Phishing, "paypal", facts.LabelCredentialHarvest)
}

func TestDomainFacts(t *testing.T) {
	now := time.Date(2026, 3, 10, 0, 0, 0, 0, time.UTC)
	fresh := &facts.Registration{Created: new(now.AddDate(0, 0, -2))}
	for name, c := range map[string]struct {
		seen facts.Observed
		want string
	}{
		"new":           {facts.Observed{At: now, Registration: fresh}, "new_domain"},
		"old":           {facts.Observed{At: now.AddDate(1, 0, 0), Registration: fresh}, ""},
		"no clock":      {facts.Observed{Registration: fresh}, ""},
		"brand's own":   {facts.Observed{At: now, Registration: fresh, Lexical: facts.Name{Owner: "paypal"}}, ""},
		"on hold":       {facts.Observed{Registration: &facts.Registration{OnHold: true}}, "on_hold"},
		"self-signed":   {facts.Observed{TLS: &facts.TLS{Present: true, SelfSigned: true}}, "self_signed_certificate"},
		"Let's Encrypt": {facts.Observed{TLS: &facts.TLS{Present: true, Valid: true, MatchesHost: true, FreeIssuer: true}}, ""},
		"lookalike with mail": {facts.Observed{
			Lexical: facts.Name{Brand: "paypal"}, DNS: &facts.DNS{Status: facts.Exists, MX: []facts.Record{{Value: "mx.example"}}},
		}, "lookalike_mail"},
	} {
		got := decide(t, judge(), "x.example", c.seen)
		if c.want == "" && got.Score != 0 || c.want != "" && (!has(got, c.want) || got.Score == 0) {
			t.Errorf("%s: %+v", name, got.Factors)
		}
	}
}

func BenchmarkName(b *testing.B) {
	j, seen := judge(), facts.Observed{Lexical: named(0.1, "")}
	b.ReportAllocs()
	for b.Loop() {
		j.Judge(target.Target{}, seen)
	}
}
