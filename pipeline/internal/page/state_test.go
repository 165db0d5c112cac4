package page_test

import (
	"strings"
	"testing"

	"weir/pipeline/facts"
	"weir/pipeline/internal/page"
)

func TestState(t *testing.T) {
	article := strings.Repeat("<p>There is a good deal more to say about it.</p>", 100)
	const captcha = `<div class="g-recaptcha"></div><p>I'm not a robot</p>`
	for _, c := range []struct {
		name   string
		status int
		html   string
		want   facts.PageState
	}{
		{"ordinary", 200, `<h1>Fresh bread daily</h1>`, facts.PageLive},
		{"for sale", 200, `<h1>This domain is for sale!</h1>`, facts.PageParked},
		{"for sale in Portuguese", 200, `<h1>Este domínio está à venda</h1>`, facts.PageParked},
		{"parked by script", 200, `<script>window.park = "x"</script>`, facts.PageParked},
		{"article on parking", 200, `<title>Why this domain is for sale</title>` + article, facts.PageLive},
		{"server default", 200, `<h1>Welcome to nginx!</h1>`, facts.PagePlaceholder},
		{"listing", 200, `<title>Index of /</title><a href="a/">a/</a>`, facts.PagePlaceholder},
		{"coming soon", 200, `<title>Acme | Coming Soon</title>`, facts.PagePlaceholder},
		{"a film is coming soon", 200, `<title>Cinema</title><p>Now showing</p><p>Coming soon</p>`, facts.PageLive},
		{"empty", 200, `<html><body></body></html>`, facts.PagePlaceholder},
		{"one image", 200, `<img src="all.png">`, facts.PageLive},
		{"one background", 200, `<body style="background:url(all.png)">`, facts.PageLive},
		{"script app", 200, `<div id=root></div><script src="app.js"></script>`, facts.PageLive},
		{"suspended", 200, `<title>Account Suspended</title>This Account has been suspended.`, facts.PageSuspended},
		{"a lure about suspension", 200, `<p>Your account has been suspended.</p><a href=next>Restore it</a>`, facts.PageLive},
		{"a notice as camouflage", 404, `<p>This domain is for sale</p><input type=password>`, facts.PageLive},
		{"challenge", 503, `<title>Just a moment...</title>`, facts.PageBlocked},
		{"CAPTCHA alone", 200, captcha, facts.PageBlocked},
		{"login with a CAPTCHA", 200, captcha + `<input type=password>`, facts.PageLive},
		{"first step with a CAPTCHA", 200, captcha + `<input type=email>`, facts.PageLive},
		{"forbidden", 403, `no`, facts.PageBlocked},
		{"rate limit", 429, ``, facts.PageBlocked},
		{"not found", 404, article, facts.PageUnreachable},
		{"soft not found", 200, `<title>404 Not Found</title>`, facts.PageUnreachable},
		{"server error", 500, ``, facts.PageUnreachable},
		{"redirect not followed", 302, ``, facts.PageUnreachable},
		{"no answer", 0, ``, facts.PageUnreachable},
		{"saved without a status", 0, `<p>Hello there</p>`, facts.PageLive},
	} {
		p := page.Read(facts.Capture{URL: here, Status: c.status, HTML: c.html})
		if p.State != c.want || (p.StateReason == "") != (c.want == facts.PageLive) || p.Flagged {
			t.Errorf("%s: %s (%s), want %s", c.name, p.State, p.StateReason, c.want)
		}
	}
}

func TestAWarningOfAbuseIsFlagged(t *testing.T) {
	if p := read(`<h1>Suspected phishing site</h1>`); p.State != facts.PageBlocked || !p.Flagged {
		t.Errorf("%s, flagged %v", p.State, p.Flagged)
	}
}

func TestStateFromAPicture(t *testing.T) {
	for text, want := range map[string]facts.PageState{
		"Acme\nEmail\nPassword\nI'm not a robot": facts.PageLive,
		"example.com\nBuy this domain":           facts.PageParked,
		"Index of /\nName Size":                  facts.PagePlaceholder,
		"":                                       facts.PageUnreachable,
	} {
		if got := page.Pictured(here, text, text == ""); got.State != want {
			t.Errorf("%q: %s, want %s", text, got.State, want)
		}
	}
}
