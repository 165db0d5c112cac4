package lookalike_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/idna"

	"weir/feeds/lookalike"
	"weir/pipeline/brand"
	"weir/pipeline/target"
	"weir/store"
)

func generate(tb testing.TB, domain string, o lookalike.Options) []lookalike.Name {
	tb.Helper()
	names, err := lookalike.Generate(domain, o)
	if err != nil {
		tb.Fatal(err)
	}
	return names
}

// brandDomains returns the site of every nth known brand.
func brandDomains(nth int) []string {
	var domains []string
	for brands := range slices.Chunk(brand.Known(), nth) {
		if t, err := target.Parse(brands[0].Domains[0]); err == nil && t.Site != t.Suffix {
			domains = append(domains, t.Site)
		}
	}
	return domains
}

// builtinWords returns the words of a store that holds the given terms.
func builtinWords(tb testing.TB, terms ...store.Term) []string {
	tb.Helper()
	db, err := store.Open(tb.Context(), store.Options{Path: filepath.Join(tb.TempDir(), "weir.db"), Now: time.Now})
	if err != nil {
		tb.Fatal(err)
	}
	defer db.Close()
	for _, term := range terms {
		if err := db.PutTerm(tb.Context(), term); err != nil {
			tb.Fatal(err)
		}
	}
	words, err := lookalike.Words(tb.Context(), db)
	if err != nil {
		tb.Fatal(err)
	}
	return words
}

func TestFamilies(t *testing.T) {
	wanted := map[string]map[string]lookalike.Family{
		"paypal.com": {
			"paypal.co.uk": "tld-swap", "papal.com": "omission", "paypall.com": "repetition", "papyal.com": "transposition",
			"pay-pal.com": "hyphenation", "paypals.com": "plural", "paypol.com": "vowel-swap", "pay.pal.com": "subdomain",
			"paypalcom.com": "various", "wwwpaypal.com": "various", "раураӏ.com": "cyrillic", "paypa1.com": "homoglyph",
			"pàypàl.com": "homoglyph", "pàypa1.com": "homoglyph", "paypal7.com": "addition", "paypak.com": "replacement",
			"paytpal.com": "insertion", "xaypal.com": "bitsquatting", "paypal-cartao.com": "dictionary",
			"segunda-via-paypal.com": "dictionary", "paypal.pages.dev": "platform", "paypal.ngrok.io": "platform",
		},
		"hxxps://Login.Acme[.]co.uk/a": {"acne.co.uk": "homoglyph", "acme.uk": "tld-swap", "login-acme.co.uk": "various", "acme-co-uk.com": "various"},
		"xn--mnchen-3ya.de":            {"munchen.de": "homoglyph", "múnchen.de": "homoglyph", "münhen.de": "omission"},
		"acme.pages.dev":               {"acne.pages.dev": "homoglyph", "acme.com": "tld-swap", "acme.web.app": "platform"},
		"пример.рф":                    {"примр.рф": "omission", "пример.com": "tld-swap"},
		"toka.gr":                      {"τοκα.gr": "greek"},
	}
	for domain, want := range wanted {
		got := map[string]lookalike.Family{}
		for _, name := range generate(t, domain, lookalike.Options{Words: []string{"cartão", "segunda via"}}) {
			got[name.Unicode] = name.Family
		}
		for name, family := range want {
			if got[name] != family {
				t.Errorf("%s: %s is in family %q, want %q", domain, name, got[name], family)
			}
		}
	}
}

func TestNamesAreValidAndDistinct(t *testing.T) {
	options := lookalike.Options{Words: append(builtinWords(t), "a/b", "--", "שלום", "💥")}
	for _, domain := range []string{
		"www.acme.com", "a.io", "ab-c.co.jp", "straße.de", "שלום.com", "日本語.jp", "bcdfgh.jkm.npq.com", "vwxz0123456789.net",
		strings.Repeat("1234567", 9) + ".com",
	} {
		own, err := target.Parse(domain)
		if err != nil {
			t.Fatal(err)
		}
		seen := map[string]bool{own.Host: true, own.Site: true}
		names := generate(t, domain, options)
		for _, name := range names {
			if encoded, err := idna.Registration.ToASCII(name.Unicode); err != nil || encoded != name.Domain || seen[name.Domain] {
				t.Fatalf("%s: %+v is invalid (%v) or repeated", domain, name, err)
			}
			seen[name.Domain] = true
		}
		if len(names) < 100 || !slices.Equal(names, generate(t, domain, options)) {
			t.Errorf("%s: the %d names are too few, or change from run to run", domain, len(names))
		}
	}
}

func TestChosenFamilies(t *testing.T) {
	var got []string
	for _, name := range generate(t, "abc.com", lookalike.Options{Families: []lookalike.Family{"omission"}}) {
		got = append(got, name.Domain)
	}
	if want := []string{"bc.com", "ac.com", "ab.com"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := lookalike.Generate("abc.com", lookalike.Options{Families: []lookalike.Family{"typo"}}); err == nil {
		t.Error("an unknown family was accepted")
	}
}

func TestRefusesWhatHasNoLabel(t *testing.T) {
	for _, domain := range []string{"", "192.0.2.1", "https://co.uk/", "two words"} {
		if names, err := lookalike.Generate(domain, lookalike.Options{}); err == nil {
			t.Errorf("%q gave %d names", domain, len(names))
		}
	}
}

func TestWordsFollowModeration(t *testing.T) {
	words := builtinWords(t, store.Term{Text: "rebate", Status: store.Approved},
		store.Term{Text: "login", Status: store.Rejected}, store.Term{Text: "garden", Status: store.AwaitingModeration})
	for word, want := range map[string]bool{"rebate": true, "verify": true, "login": false, "garden": false} {
		if slices.Contains(words, word) != want {
			t.Errorf("%s used: %t, want %t", word, !want, want)
		}
	}
}
