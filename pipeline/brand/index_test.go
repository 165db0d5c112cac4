package brand_test

import (
	"slices"
	"strings"
	"testing"

	"weir/pipeline/brand"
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

func TestID(t *testing.T) {
	for name, want := range map[string]string{
		"PayPal": "paypal", "AT&T": "att", "Wells Fargo": "wellsfargo", "Itaú": "itau",
		"Office 365": "office365", "Еконт": "еконт", "ペイパル": "ペイパル", "--": "",
	} {
		if got := brand.ID(name); got != want {
			t.Errorf("ID(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestPacksAreSound(t *testing.T) {
	known, index := brand.Known(), brand.NewIndex(nil)
	if len(known) < 400 {
		t.Errorf("only %d brands", len(known))
	}
	for i, b := range known {
		if i > 0 && known[i-1].ID == b.ID {
			t.Errorf("%s is listed twice", b.ID)
		}
		if b.ID == "" || strings.Trim(b.ID, "abcdefghijklmnopqrstuvwxyz0123456789") != "" || len(b.Domains) == 0 || b.Protected {
			t.Errorf("malformed brand %+v", b)
		}
		for _, domain := range b.Domains {
			if own := parse(t, "https://login."+domain); !index.Owns(b.ID, own) || index.Match(own) != nil {
				t.Errorf("%s does not own %s", b.ID, own.Host)
			}
		}
	}
}

func TestOwner(t *testing.T) {
	index := brand.NewIndex([]brand.Brand{{Name: "Northwind", Domains: []string{"WWW.Northwind.example", "northwind.github.io"}}})
	for address, want := range map[string]string{
		"www.paypal.com": "paypal", "amazon.co.jp": "amazon", "retail.onlinesbi.sbi": "sbi", "login.live.com": "microsoft",
		"dropbox.com/login": "dropbox", "accounts.google.com": "google", "jp-bank.japanpost.jp": "japanpostbank",
		"shop.northwind.example": "northwind", "northwind.github.io": "northwind",
		"paypal.com.example.net": "", "notpaypal.com": "", "sites.google.com/view/x": "", "www.dropbox.com/scl/fi/x": "",
		"acme.sharepoint.com": "", "bucket.s3.amazonaws.com": "", "other.github.io": "", "192.0.2.1": "",
	} {
		if got := index.Owner(parse(t, address)); got != want {
			t.Errorf("Owner(%s) = %q, want %q", address, got, want)
		}
	}
}

func TestTheAnalystsPublicSuffixIsOneSite(t *testing.T) {
	index := brand.NewIndex([]brand.Brand{{Name: "Portal", Domains: []string{"gov.gr", "co.uk", "github.io"}}})
	for address, want := range map[string]string{
		"gov.gr": "portal", "www.gov.gr": "portal", "other.gov.gr": "", "paypal-login.co.uk": "", "other.github.io": "", "www.hmrc.gov.uk": "govuk",
	} {
		if got := index.Owner(parse(t, address)); got != want {
			t.Errorf("Owner(%s) = %q, want %q", address, got, want)
		}
	}
}

func TestOwnsAcrossACompany(t *testing.T) {
	index := brand.NewIndex(nil)
	facebook := parse(t, "facebook.com")
	if !index.Owns("instagram", facebook) || index.Owns("paypal", facebook) || index.Owns("unheardof", facebook) {
		t.Error("only Meta's brands own facebook.com")
	}
}

func TestTheAnalystAddsToAKnownBrand(t *testing.T) {
	index := brand.NewIndex([]brand.Brand{{Name: "sbi", Domains: []string{"sbi-staff.example"}, Keywords: []string{"Rewardz"}}})
	protected := index.Protected()
	if len(protected) != 1 || protected[0].Name != "SBI" || !slices.Contains(protected[0].Keywords, "rewardz") {
		t.Fatalf("protected = %+v", protected)
	}
	if !index.Owns("sbi", parse(t, "sbi-staff.example")) || !index.Owns("sbi", parse(t, "sbi.co.in")) {
		t.Error("the brand lost a domain in the merge")
	}
	if b, _ := brand.NewIndex(nil).Get("sbi"); b.Protected || slices.Contains(b.Keywords, "rewardz") {
		t.Error("the analyst's change leaked into the packs")
	}
}

func BenchmarkNewIndex(b *testing.B) {
	for b.Loop() {
		brand.NewIndex(nil)
	}
}
