package target

import (
	"encoding/base64"
	"net/url"
	"strings"
	"testing"
)

const safeLinksHost = "https://eur02.safelinks.protection.outlook.com/"

func viaSafeLinks(link string) string {
	return safeLinksHost + "?url=" + url.QueryEscape(link) + "&data=05%7C01%7Canna%40bank.example&sdata=abc&reserved=0"
}

func viaGoogle(link string) string {
	return "https://www.google.co.in/url?sa=t&q=" + url.QueryEscape(link)
}

func TestUnwrap(t *testing.T) {
	b64 := func(s string) string { return base64.RawURLEncoding.EncodeToString([]byte(s)) }
	const link = "https://a.example/x?y=%2F+1"
	for wrapped, want := range map[string]string{
		viaSafeLinks(link):                                     link + " Safe Links",
		Defang(viaSafeLinks(link)):                             link + " Safe Links",
		viaSafeLinks(viaGoogle(link)):                          link + " Safe Links,Google",
		"google.com/amp/s/a.example/x":                         "https://a.example/x Google AMP",
		"https://www.google.de/amp/a.example":                  "http://a.example/ Google AMP",
		"https://a-example.cdn.ampproject.org/c/s/a.example/x": "https://a.example/x Google AMP",
		"https://urldefense.proofpoint.com/v2/url?u=https-3A__a-2Db.example_-23x&d=D":        "https://a-b.example/#x Proofpoint",
		"https://urldefense.com/v3/__https://a.example/*news__;Iw!!foo!bar$":                 "https://a.example/#news Proofpoint",
		"https://urldefense.com/v3/__https://a.example/?q=1__;!!foo!bar$":                    "https://a.example/?q=1 Proofpoint",
		"https://urldefense.com/v3/__https://a.example/**B**Bx*y__;" + b64("你好+"):            "https://a.example/%E4%BD%A0%E5%A5%BDx+y Proofpoint",
		"https://urldefense.com/v3/__https://a.example/**C**Ax__;" + b64("你好") + "!!f!b$":    "https://a.example/%E4%BD%A0%E5%A5%BDx Proofpoint",
		"https://urldefense.com/v3/__https://mü.example/it's?a='__;!!foo!bar$":               "https://xn--m-eha.example/it's?a=%27 Proofpoint",
		"https://www.bing.com/ck/a?p=1&u=a1" + b64(link):                                     link + " Bing",
		"https://secure-web.cisco.com/1abc/" + url.QueryEscape(link):                         link + " Cisco",
		"https://l.facebook.com/l.php?h=1&amp;u=" + url.QueryEscape("https://a.example/50%"): "https://a.example/50% Facebook",
	} {
		got := mustParse(t, wrapped)
		if got.URL+" "+strings.Join(got.Wrappers, ",") != want || got.Input != wrapped {
			t.Errorf("%s:\n got %s %v\nwant %s", wrapped, got.URL, got.Wrappers, want)
		}
	}
}

func TestOnlyRealWrappersAreUnwrapped(t *testing.T) {
	for _, link := range []string{
		"https://safelinks.protection.outlook.com.evil.example/?url=https://bank.example/",
		"https://notsafelinks.protection.outlook.com/?url=https://bank.example/",
		"https://google.com@evil.example/url?q=https://bank.example/",
		"https://google.top/url?q=https://bank.example/",
		"https://www.google.com/search?q=https://bank.example/",
		"https://www.google.com/url?q=javascript:alert(1)",
		"https://urldefense.com/v3/__https://a.example/**Z__;Iw!!foo!bar$",
	} {
		if got := mustParse(t, link); got.URL != link || got.Wrappers != nil {
			t.Errorf("%s: got %s", link, got.URL)
		}
	}
}

func TestUnwrappingEnds(t *testing.T) {
	link := "https://a.example/"
	for range maxLayers + 2 {
		link = viaGoogle(link)
	}
	if got := mustParse(t, link); len(got.Wrappers) != maxLayers || got.Site != "google.co.in" {
		t.Errorf("got %s after %d layers", got.Host, len(got.Wrappers))
	}
}

func TestRecipientIsNotExported(t *testing.T) {
	for _, link := range []string{
		viaSafeLinks("https://a.example/?data=kept"),
		viaGoogle(viaSafeLinks("https://a.example/?data=kept")),
		viaSafeLinks("kept"),
		safeLinksHost + "?data=anna&url=https://a.example/kept",
		Defang(safeLinksHost + "?url=https://a.example/kept&amp;data=anna"),
	} {
		got := mustParse(t, link)
		exported := got.SafeInput() + got.URL + got.Path
		if strings.Contains(exported, "anna") || !strings.Contains(got.SafeInput(), "kept") || mustParse(t, got.SafeInput()).URL != got.URL {
			t.Errorf("%s: got %s and %s", link, got.SafeInput(), got.URL)
		}
	}
	const own = "https://a.example/?data=kept"
	if got := mustParse(t, own).SafeInput(); got != own {
		t.Errorf("got %s", got)
	}
}
