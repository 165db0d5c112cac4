package target

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

func mustParse(t testing.TB, text string) Target {
	t.Helper()
	got, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestParseNormalises(t *testing.T) {
	for text, want := range map[string]string{
		"example.com":                                "https://example.com/",
		" \ufeffEXAMPLE.com.\u200b\r\n":              "https://example.com./",
		"HTTP://Example.COM:80/a/../B?q=1#top":       "http://example.com/B?q=1#top",
		"example.com:8443/x":                         "https://example.com:8443/x",
		"//example.com/x":                            "https://example.com/x",
		"*.example.com":                              "https://example.com/",
		"pаypal.com":                                 "https://xn--pypal-4ve.com/",
		"my_shop.münchen.de":                         "https://my_shop.xn--mnchen-3ya.de/",
		"_dmarc.xn--mnchen-3ya.de":                   "https://_dmarc.xn--mnchen-3ya.de/",
		"example。com":                                "https://example.com/",
		"bank.test":                                  "https://bank.test/",
		"localhost:8080":                             "https://localhost:8080/",
		"2130706433":                                 "https://127.0.0.1/",
		"0x7f.1":                                     "https://127.0.0.1/",
		"http://0177.0.0.01/":                        "http://127.0.0.1/",
		"2001:DB8::1":                                "https://[2001:db8::1]/",
		"[::1]:8080":                                 "https://[::1]:8080/",
		"http://intranet/":                           "http://intranet/",
		"https://gov.uk":                             "https://gov.uk/",
		"https://example.com/a b":                    "https://example.com/a%20b",
		`https://evil.example\@bank.example/`:        "https://evil.example/@bank.example/",
		`https://evil.example\.bank.example/`:        "https://evil.example/.bank.example/",
		"bank.example@evil.example/login":            "https://bank.example@evil.example/login",
		"https://example.com/a[.]b?c=(dot)":          "https://example.com/a[.]b?c=(dot)",
		"hxxps://a[.]example[.]com/x[.]php":          "https://a.example.com/x.php",
		"hXXp[://]example(.)com":                     "http://example.com/",
		"hxxp[:]//example{.}com[:]81[/]a":            "http://example.com:81/a",
		`http:\\example\.com`:                        "http://example.com/",
		"http__example.com/a":                        "http://example.com/a",
		"a dot example dot com":                      "https://a.example.com/",
		"example dot com":                            "https://example.com/",
		"example [dot] com":                          "https://example.com/",
		"www[.example.]com":                          "https://www.example.com/",
		"hxxp :// example . com/a":                   "http://example.com/a",
		"192[.]0[.]2[.]1":                            "https://192.0.2.1/",
		"hxxp://[2001:db8::1]/":                      "http://[2001:db8::1]/",
		"example.com/?next=https://other.example/in": "https://example.com/?next=https://other.example/in",
	} {
		if got, err := Parse(text); err != nil || got.URL != want || got.Input != text {
			t.Errorf("Parse(%q) = %q, %v; want %q", text, got.URL, err, want)
		}
	}
}

func TestParseFields(t *testing.T) {
	got := mustParse(t, "http://user:pw@Login.Example.com.:8080/a?b#c")
	fields := []string{got.Scheme, got.User, got.Host, got.Port, got.Path}
	if want := []string{"http", "user:pw", "login.example.com", "8080", "/a?b"}; !slices.Equal(fields, want) || got.Bare {
		t.Errorf("got %q, bare %v; want %q", fields, got.Bare, want)
	}
	for text, want := range map[string]string{"http://[2001:db8::1]/": "2001:db8::1", "192.0.2.1": "192.0.2.1", "http://192.0.2.1/a": "192.0.2.1"} {
		if got := mustParse(t, text); got.Host != want || got.IP.String() != want || got.Site != want || got.Registrable != "" {
			t.Errorf("%s: got %+v", text, got)
		}
	}
}

func TestParseSaysWhy(t *testing.T) {
	for text, cause := range map[string]string{
		"":                                    "empty",
		"paypal":                              "single word",
		"uk":                                  "single word",
		"not a url":                           "spaces",
		"http://exa mple.com":                 "spaces",
		"anna@example.com":                    "mail address",
		"anna[@]example[.]com":                "mail address",
		"anna at example dot com":             "mail address",
		"file:///etc/passwd":                  "scheme",
		"javascript:alert(1)":                 "scheme",
		"ftp://example.com":                   "scheme",
		"report.pdf":                          "top-level",
		"/var/log/mail.com":                   "path",
		"42":                                  "number",
		"https://":                            "no host",
		"example.com:99999":                   "port",
		"a..example.com":                      "empty label",
		"a,b.example.com":                     "cannot contain",
		"1.2.3.256":                           "browser",
		"http://a.example/ http://b.example/": "several",
		"\x1b[2J\nx.com":                      "spaces",
		strings.Repeat("a", 64) + ".com":      "label longer",
		strings.Repeat("a.", 130) + "com":     "host is longer",
		strings.Repeat("a", MaxLength+1):      "KiB",
	} {
		_, err := Parse(text)
		if err == nil {
			t.Errorf("Parse(%.40q) succeeded", text)
			continue
		}
		message := err.Error()
		if !strings.Contains(message, cause) || !strings.Contains(message, "; ") || strings.ContainsAny(message, "\n\x1b") || len(message) > 220 {
			t.Errorf("Parse(%.40q): %q; want one line with %q and a hint", text, message, cause)
		}
	}
}

func TestABarePublicSuffixIsItsURL(t *testing.T) {
	for _, name := range []string{"gov.uk", "GOV[.]GR", "idf.il", "mil.by", "github.io", "co.uk", "anything.ck"} {
		bare, full := mustParse(t, name), mustParse(t, "https://"+name+"/")
		full.Input, full.Bare = name, true
		if !reflect.DeepEqual(bare, full) || bare.Site != bare.Host {
			t.Errorf("%s:\n got %+v\nwant %+v", name, bare, full)
		}
	}
	if found := Extract("Names under co.uk are cheap, as at a.co.uk.\ngov.uk"); len(found) != 2 || found[0].Host != "a.co.uk" || found[1].Host != "gov.uk" {
		t.Errorf("in prose, got %+v", found)
	}
}

func TestAttempts(t *testing.T) {
	for text, want := range map[string][]string{
		"example.com/a":        {"https://example.com/a", "http://example.com/a"},
		"example.com:8080":     {"https://example.com:8080/", "http://example.com:8080/"},
		"https://example.com/": {"https://example.com/"},
	} {
		if got := mustParse(t, text).Attempts(); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
