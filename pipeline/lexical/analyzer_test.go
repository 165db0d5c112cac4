package lexical_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/lexical"
	"weir/pipeline/target"
)

func parse(tb testing.TB, text string) target.Target {
	tb.Helper()
	t, err := target.Parse(text)
	if err != nil {
		tb.Fatal(err)
	}
	return t
}

func suspicious(name facts.Name) bool {
	return facts.DefaultThresholds().Verdict(name.Score).Suspicious()
}

func factor(name facts.Name, id string) facts.Factor {
	if i := slices.IndexFunc(name.Factors, func(f facts.Factor) bool { return f.ID == id }); i >= 0 {
		return name.Factors[i]
	}
	return facts.Factor{}
}

func TestVerdictsByNameAlone(t *testing.T) {
	analyzer := lexical.New(lexical.Options{})
	for address, imitates := range map[string]string{
		"paypal-login-alert.com": "paypal", "sbi-login-secure.xyz": "sbi", "speedy.bg-pk.cfd": "speedy",
		"econt-paydelivery.cfd": "econt", "https://pagmei.regularizareimediato.com/11917932300169": "receitafederal",
		"paypa1.com": "paypal", "www.netflx.com": "netflix", "https://paypal.com@192.0.2.1/": "",
	} {
		if name := analyzer.Analyze(parse(t, address), 0); !suspicious(name) || name.Brand != imitates {
			t.Errorf("%s: score %.2f, brand %q; want Suspected or worse and %q", address, name.Score, name.Brand, imitates)
		}
	}
	for _, address := range []string{
		"paytm.com", "iiitd.ac.in", "speedy.bg", "https://www.paypal.com/signin", "plumbing.example", "technician.example",
		"example.com", "http://www.riverside-library.org/account",
	} {
		if name := analyzer.Analyze(parse(t, address), 0); suspicious(name) || name.Brand != "" {
			t.Errorf("%s: score %.2f, brand %q; want Likely Clean", address, name.Score, name.Brand)
		}
	}
}

func TestEachSignalNamesItsEvidence(t *testing.T) {
	analyzer := lexical.New(lexical.Options{})
	for _, c := range []struct{ address, id, evidence string }{
		{"netflix-help.example", "brand_keyword", "Netflix"},
		{"netflx.com", "brand_typo", "netflx"},
		{"netflux.com", "brand_keyboard", "netflux"},
		{"pаypal.com", "brand_homoglyph", "pаypal"},
		{"https://bakery.example/paypal/login", "brand_path", "PayPal"},
		{"www.paypal.com", "brand_owned", "PayPal"},
		{"bücher.example", "punycode", "bücher.example"},
		{"xk7qz9wv2bj4.example", "high_entropy", "3.6 bits"},
		{"a.b.c.d.site.example", "deep_subdomain", "4 levels"},
		{"averyveryverylongnameforjustonesite.example", "long_name", "43 characters"},
		{"a-b-c-d.example", "many_hyphens", "3 hyphens"},
		{"garden.cfd", "risky_tld", ".cfd"},
		{"garden.pages.dev", "free_hosting", "Cloudflare Pages"},
		{"garden.trycloudflare.com", "tunnel", "Cloudflare"},
		{"garden.duckdns.org", "dynamic_dns", "Duck DNS"},
		{"https://bit.ly/abc", "shared_host", "bit.ly"},
		{"post.bg-track.example", "geographic_hint", "Bulgaria"},
		{"tax.gov-portal.example", "false_ending", "gov"},
		{"192.0.2.1", "ip_host", "192.0.2.1"},
		{"http://garden.example", "plain_http", "HTTP"},
		{"garden.example:8443", "unusual_port", "8443"},
		{"https://bank.example@garden.example/", "userinfo", "garden.example"},
		{"verifyaccount.example", "scam_words", "verify, account"},
		{"atualização-cadastro.example", "scam_words", "atualizacao, cadastro"},
		{"garden.example/Boleto/", "path_words", "boleto"},
		{"garden.example/529.982.247-25", "tax_number", "CPF"},
		{"garden.example/?id=11222333000181", "tax_number", "CNPJ"},
		{"garden.example/52998224726", "numeric_path", "11 digits"},
		{"garden.example/11222333000191", "numeric_path", "14 digits"},
		{"garden.example/11111111111", "numeric_path", "11 digits"},
	} {
		name := analyzer.Analyze(parse(t, c.address), 0)
		if !strings.Contains(factor(name, c.id).Description, c.evidence) {
			t.Errorf("%s: no %s that names %q in %+v", c.address, c.id, c.evidence, name.Factors)
		}
	}
}

func TestTheScoreGoesToTheEvidenceThatAPersonWouldName(t *testing.T) {
	analyzer := lexical.New(lexical.Options{})
	for address, id := range map[string]string{
		"netflix-billing.pages.dev": "brand_keyword", "secure-verify-wallet.net": "scam_words", "xkqzvbnwrt.com": "name_model",
	} {
		if factors := analyzer.Analyze(parse(t, address), 0).Factors; factors[0].ID != id {
			t.Errorf("%s: want %s first, got %+v", address, id, factors)
		}
	}
}

func TestLeadingWWWChangesNothing(t *testing.T) {
	analyzer := lexical.New(lexical.Options{})
	for _, host := range []string{"garden.example", "paypal-help.top", "garden.pages.dev"} {
		if bare, www := analyzer.Analyze(parse(t, host), 0), analyzer.Analyze(parse(t, "www."+host), 0); math.Abs(bare.Score-www.Score) > 1e-9 {
			t.Errorf("%s scores %v, but %v with www", host, bare.Score, www.Score)
		}
	}
}

func TestPopularityLowersASiteButNeverATenant(t *testing.T) {
	analyzer := lexical.New(lexical.Options{})
	for address, lowered := range map[string]bool{"secure-login.top": true, "secure-login.pages.dev": false, "https://bit.ly/login": false} {
		unranked, ranked := analyzer.Analyze(parse(t, address), 0), analyzer.Analyze(parse(t, address), 500)
		if (ranked.Score < unranked.Score) != lowered || (factor(ranked, "popular_site").Impact < 0) != lowered {
			t.Errorf("%s: %.2f unranked, %.2f ranked", address, unranked.Score, ranked.Score)
		}
	}
}

func TestTheAnalystsDictionary(t *testing.T) {
	plain := lexical.New(lexical.Options{})
	tuned := lexical.New(lexical.Options{
		Terms:   []lexical.Term{{Text: "Mutirão"}, {Text: "free gas"}, {Text: "глоба"}, {Text: "2via"}, {Text: "ipo"}},
		Without: []string{"Wallet"},
	})
	for address, term := range map[string]string{
		"supermutirao.example": "Mutirão", "get-free-gas.example": "free gas", "garden.example/глоба": "глоба",
		"luz2via.example": "2via", "new-ipo.example": "ipo",
	} {
		before, after := plain.Analyze(parse(t, address), 0), tuned.Analyze(parse(t, address), 0)
		if after.Score <= before.Score || !slices.Equal(after.Words, []string{term}) {
			t.Errorf("%s: %.2f, then %.2f with words %q", address, before.Score, after.Score, after.Words)
		}
	}
	if words := tuned.Analyze(parse(t, "tripod-wallet.example"), 0).Words; len(words) != 0 {
		t.Errorf("a rejected term, or a short one inside a word, was found: %q", words)
	}
}

func TestANewBrandIsProtectedAtOnce(t *testing.T) {
	analyzer := lexical.New(lexical.Options{Brands: brand.NewIndex([]brand.Brand{
		{Name: "Quillon Bank", Domains: []string{"quillonbank.se"}, Keywords: []string{"quillon"}},
		{Name: "Meridian", Domains: []string{"meridian.org"}},
		{Name: "KVB", Domains: []string{"kvb.co.in"}},
	})})
	for id, lookalikes := range map[string]string{
		"quillonbank": "quillonbank.de quilonbank.se qui11onbank.se quíllonbank.se quillon-loans.org myquillon.net quillonbank.se.news.org quilonbank.org",
		"meridian":    "meridain.org rneridian.org meridian-login.org meridian.net",
		"kvb":         "kvb-netbanking.org kvb.co.in.news.org kvblogin.org",
	} {
		for address := range strings.FieldsSeq(lookalikes) {
			name := analyzer.Analyze(parse(t, address), 0)
			if aim, ok := analyzer.Aim(parse(t, address)); !ok || aim.Brand != id || name.Brand != id || !suspicious(name) {
				t.Errorf("%s: aim %+v, brand %q, score %.2f", address, aim, name.Brand, name.Score)
			}
		}
	}
	for _, address := range []string{"login.quillonbank.se", "paypal-login.top", "meridian-yoga.org", "garden.example"} {
		if aim, ok := analyzer.Aim(parse(t, address)); ok {
			t.Errorf("%s aims at no protected brand, but got %+v", address, aim)
		}
	}
}

func TestImpactsAddUpAndAimAgrees(t *testing.T) {
	analyzer := lexical.New(lexical.Options{Brands: brand.NewIndex([]brand.Brand{{Name: "SBI"}, {Name: "Econt"}})})
	piece := rapid.SampledFrom(strings.Fields("sbi econt paypal login www bg - . 7 é garden xkqzv"))
	ending := rapid.SampledFrom(strings.Fields(".com .cfd .co.uk .pages.dev .com/econt/login .com:81/52998224725 .sbi"))
	rapid.Check(t, func(t *rapid.T) {
		address, err := target.Parse("http://" + strings.Join(rapid.SliceOfN(piece, 1, 8).Draw(t, "name"), "") + ending.Draw(t, "ending"))
		if err != nil {
			return
		}
		rank := rapid.SampledFrom([]int{0, 1, 5_000_000}).Draw(t, "rank")
		name, sum := analyzer.Analyze(address, rank), 0.0
		for _, f := range name.Factors {
			sum += f.Impact
		}
		if math.Abs(sum-name.Score) > 1e-9 || name.Score < 0 || name.Score > 1 || name.Words == nil || name.Closest == nil {
			t.Fatalf("%s: %+v", address.URL, name)
		}
		aim, ok := analyzer.Aim(address)
		if ok != (name.Brand == "sbi" || name.Brand == "econt") || ok && (aim.Brand != name.Brand || rank == 0 && !suspicious(name)) {
			t.Fatalf("%s: aim %+v but %+v", address.URL, aim, name)
		}
	})
}

func benchmarkTargets(b *testing.B) (targets []target.Target) {
	for host := range strings.FieldsSeq(`mail.riverside-dental.example hikingmaps.org cdn7.static.newsroom.co.uk
		qzxkv83.top blog.annalindgren.se shop.greenvalleyfarm.com my-portfolio.pages.dev paypal-login.example`) {
		targets = append(targets, parse(b, host))
	}
	b.ReportAllocs()
	return targets
}

func BenchmarkAnalyze(b *testing.B) {
	analyzer, targets := lexical.New(lexical.Options{}), benchmarkTargets(b)
	for i := 0; b.Loop(); i++ {
		analyzer.Analyze(targets[i%len(targets)], 0)
	}
}

func BenchmarkAim(b *testing.B) {
	analyzer, targets := lexical.New(lexical.Options{}), benchmarkTargets(b)
	for i := 0; b.Loop(); i++ {
		analyzer.Aim(targets[i%len(targets)])
	}
}
