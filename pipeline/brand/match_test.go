package brand_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/target"
)

func imitated(index *brand.Index, t target.Target) facts.Resemblance {
	if closest := index.Match(t); len(closest) > 0 && closest[0].Strength >= brand.Imitation {
		return closest[0]
	}
	return facts.Resemblance{}
}

func TestTechniques(t *testing.T) {
	index := brand.NewIndex(nil)
	for _, c := range []struct{ address, brand, technique, text string }{
		{"paypal-login-alert.com", "paypal", brand.Keyword, "paypal"},
		{"mynetflixrenewal.net", "netflix", brand.Keyword, "netflix"},
		{"sbi-login-secure.xyz", "sbi", brand.Keyword, "sbi"},
		{"dhlparcel-status.info", "dhl", brand.Keyword, "dhlparcel"},
		{"upstracking.net", "ups", brand.Keyword, "ups"},
		{"hdfc.offers.example", "hdfc", brand.Subdomain, "hdfc"},
		{"speedy.bg-qq.cfd", "speedy", brand.EmbeddedDomain, "speedy"},
		{"apple.com.id-check.example", "apple", brand.EmbeddedDomain, "apple"},
		{"coinbase.top", "coinbase", brand.TLDSwap, "coinbase"},
		{"netflx.com", "netflix", brand.Typo, "netflx"},
		{"pay-pal.com", "paypal", brand.Typo, "pay-pal"},
		{"amzaon.shop", "amazon", brand.Typo, "amzaon"},
		{"bankofamerca-help.example", "bankofamerica", brand.Typo, "bankofamerca"},
		{"steamcomunnity.com", "steam", brand.Typo, "steamcomunnity"},
		{"metmaskwallet.pages.dev", "metamask", brand.Typo, "metmask"},
		{"netflux.com", "netflix", brand.Keyboard, "netflux"},
		{"paypa1.com", "paypal", brand.Homoglyph, "paypa1"},
		{"rnicrosoft.com", "microsoft", brand.Homoglyph, "rnicrosoft"},
		{"аррӏе.com", "apple", brand.Homoglyph, "аррӏе"},
		{"fácebook-help.example", "facebook", brand.Homoglyph, "fácebook"},
		{"https://bakery.example/wp/PayPal/signin.php", "paypal", brand.InPath, "PayPal"},
		{"https://sites.google.com/view/wellsfargo", "wellsfargo", brand.InPath, "wellsfargo"},
	} {
		got := imitated(index, parse(t, c.address))
		if got.Brand != c.brand || got.Technique != c.technique || got.Text != c.text {
			t.Errorf("%s: got %+v, want %s by %s in %q", c.address, got, c.brand, c.technique, c.text)
		}
	}
}

func TestInnocentNamesImitateNothing(t *testing.T) {
	index := brand.NewIndex(nil)
	for _, address := range []string{
		"plumbing.example", "technician.example", "speedy-lawn-care.pages.dev", "bankingonline.example",
		"pineapple-support.example", "apple-orchard.example", "login.chase-farms.example", "finance.com",
		"groups-login.example", "web-exchange.example", "purchase-account.example", "www.ing.example",
		"3fa77c1.example", "acme.github.io", "files.s3.amazonaws.com", "news.example/2024/paypal-results", "192.0.2.7",
	} {
		if got := imitated(index, parse(t, address)); got.Brand != "" {
			t.Errorf("%s: %+v", address, got)
		}
	}
}

func TestClosestThree(t *testing.T) {
	closest := brand.NewIndex(nil).Match(parse(t, "paypal.com.netflix-spotify-roblox.example"))
	if len(closest) != 3 || closest[0].Brand != "paypal" || closest[1].Strength < closest[2].Strength {
		t.Errorf("closest = %+v", closest)
	}
}

func TestAProtectedBrandComesFirstOnlyWhenImitated(t *testing.T) {
	index := brand.NewIndex([]brand.Brand{{Name: "PayPay"}})
	for address, want := range map[string]string{"netflix.com.paypay-help.example": "paypay", "paypal-login.example": "paypal"} {
		if got := imitated(index, parse(t, address)); got.Brand != want {
			t.Errorf("%s: got %+v, want %s", address, got, want)
		}
	}
}

// variants returns names one edit or one lookalike character away from label.
func variants(label string, random *rand.Rand) []string {
	var all []string
	for i := range len(label) {
		letter := string(rune('a' + random.IntN(26)))
		before, after := label[:i], label[i+1:]
		all = append(all, before+after, before+letter+after, before+letter+label[i:], before+label[i:i+1]+label[i:])
		if after != "" {
			all = append(all, before+after[:1]+label[i:i+1]+after[1:], label[:i+1]+"-"+after)
		}
		for _, swap := range strings.Fields("aа aá a4 cс dcl eе eé e3 i1 il iı kк l1 li mrn nñ oо o0 oö pр sѕ s5 uü wvv xх yу") {
			if swap[0] == label[i] {
				all = append(all, before+swap[1:]+after)
			}
		}
	}
	return slices.DeleteFunc(all, func(v string) bool { return v == label || v[0] == '-' || v[len(v)-1] == '-' })
}

func TestVariantsOfEveryBrandDomainGetTheirBrand(t *testing.T) {
	index, random := brand.NewIndex(nil), rand.New(rand.NewPCG(1, 2))
	var right, total int
	for _, b := range index.All() {
		seen := map[string]bool{}
		for _, domain := range b.Domains {
			label, suffix, _ := strings.Cut(domain, ".")
			if len(label) < 6 || seen[label] || parse(t, "https://"+domain).Suffix != suffix {
				continue
			}
			seen[label] = true
			for _, variant := range variants(label, random) {
				lookalike, err := target.Parse(variant + "." + suffix)
				if err != nil || index.Owner(lookalike) != "" {
					continue
				}
				if total++; imitated(index, lookalike).Brand == b.ID {
					right++
				}
			}
		}
	}
	share := float64(right) / float64(total)
	t.Logf("%d of %d variants (%.2f%%)", right, total, 100*share)
	if share < 0.95 {
		t.Error("fewer than 95% are given the right brand")
	}
}

func TestOneBrandsNameIsNoTypoOfAnothers(t *testing.T) {
	index := brand.NewIndex(nil)
	if got := imitated(index, parse(t, "paypal.net")); got.Brand != "paypal" || got.Technique != brand.TLDSwap {
		t.Errorf("paypal.net: got %+v", got)
	}
	for _, b := range index.All() {
		for _, keyword := range slices.DeleteFunc(slices.Clone(b.Keywords), b.IsEveryday) {
			for _, ending := range []string{".com", ".net", ".example", "-help.example"} {
				got := imitated(index, parse(t, "https://"+keyword+ending))
				if got.Brand != b.ID && got.Text == keyword && (got.Technique == brand.Typo || got.Technique == brand.Keyboard) {
					t.Errorf("%s%s is taken for a typo of %s", keyword, ending, got.Brand)
				}
			}
		}
	}
}

func TestMatchTakesAnyTarget(t *testing.T) {
	index := brand.NewIndex([]brand.Brand{{Name: "Ω"}, {Name: strings.Repeat("long", 80)}, {Name: "X1"}})
	piece := rapid.SampledFrom(strings.Fields("paypal sbi au ing x1 long com bg login - . . / _ 0 77 é ́ 銀 xn-- rn ? metamsk " + strings.Repeat("a", 50)))
	rapid.Check(t, func(t *rapid.T) {
		address, err := target.Parse("https://" + strings.Join(rapid.SliceOfN(piece, 1, 20).Draw(t, "pieces"), "") + ".com")
		if err != nil {
			return
		}
		for _, r := range index.Match(address) {
			if r.Text == "" || r.Strength <= 0 || r.Strength > 1 {
				t.Fatalf("%s: %+v", address.URL, r)
			}
		}
	})
}

// BenchmarkMatch shows that the cost stays level as brands are added.
func BenchmarkMatch(b *testing.B) {
	var targets []target.Target
	for host := range strings.FieldsSeq(`mail.riverside-dental.example hikingmaps.org cdn7.static.newsroom.co.uk
		qzxkv83.top blog.annalindgren.se shop.greenvalleyfarm.com my-portfolio.pages.dev paypal-login.example`) {
		targets = append(targets, parse(b, host))
	}
	for _, extra := range []int{0, 1000, 10000} {
		random := rand.New(rand.NewPCG(3, 4))
		added := make([]brand.Brand, extra)
		for i := range added {
			for range 5 + random.IntN(6) {
				added[i].Name += string(rune('a' + random.IntN(26)))
			}
		}
		index := brand.NewIndex(added)
		b.Run(fmt.Sprint(len(index.All()), "brands"), func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				index.Match(targets[i%len(targets)])
			}
		})
	}
}
