package verdict_test

import (
	"strings"
	"testing"

	"weir/pipeline/facts"
)

const (
	menu     = `<nav><a href="/">Home</a><a href="/work">Work</a><a href="/about">About</a><a href="/contact">Contact</a><a href="/faq">FAQ</a></nav>`
	cardForm = `<form><input autocomplete=cc-number><input name=cvv></form>`
)

func prose(sentences int) string {
	return strings.Repeat("<p>We have been doing careful work here for a good many years.</p>", sentences)
}

func TestInnocentPagesAreClean(t *testing.T) {
	for name, c := range map[string]struct{ address, html string }{
		"a small company's login":           {"https://portal.harbourtiles.example/login", `<title>Sign in - Harbour Tiles</title>` + loginForm},
		"a nameless staff login":            {"https://intranet.harbourtiles.example/", `<title>Login</title>` + loginForm},
		"a start-up's login on a free host": {"https://tidyplan.vercel.app/login", `<title>Log in | TidyPlan</title>` + loginForm},
		"sign in with Google": {"https://app.example/", `<title>Log in</title><img alt="Google logo" src=g.svg>
			<button>Sign in with Google</button><button>Continue with Microsoft or Apple</button>` + loginForm},
		"a row of icons":       {"https://app.example/", `<title>Log in</title><img alt=Google src=google-logo.svg><img alt=Facebook src=facebook-logo.svg>` + loginForm},
		"the same in Japanese": {"https://app.example/", `<title>ログイン</title><button>Googleでログイン</button>` + loginForm},
		"payment logos": {"https://marlowbooks.example/pay", `<title>Checkout | Marlow Books</title>` + menu + cardForm +
			`<img alt="PayPal logo" src="https://www.paypalobjects.com/p.png"><img alt=Visa src=visa-logo.png><p>Pay now with PayPal</p>© Marlow Books`},
		"an article beside a login": {"https://dailyledger.example/a", `<title>PayPal warns of a new scam | Daily Ledger</title><h1>PayPal warns of a new scam</h1>` +
			menu + `<p>The PayPal mails say that your account has been suspended, and to verify your account.</p>` + prose(60) + loginForm},
		"a portfolio": {"https://mkovac.github.io/", `<title>Mira Kovac - Portfolio</title><h1>Mira Kovac</h1>` + menu + prose(4) +
			`<h3>Netflix clone</h3><p>Intern at Microsoft.</p><a href="https://github.com/m">GitHub</a><a href="https://linkedin.com/in/m">LinkedIn</a>
			<form action="https://formspree.io/f/x"><input type=email name=email><textarea name=message></textarea></form>`},
		"a one-page portfolio": {"https://sunny-otter-41.netlify.app/", `<title>Ana Reis</title><h1>Hi, I am Ana</h1>` + prose(4) +
			`<a href="https://instagram.com/a">Instagram</a>`},
		"a brief page of a former employee": {"https://quiet-fox-7.vercel.app/", `<title>Google Cloud engineer</title><p>Hi, I'm Ravi. I was at Google.</p>
			<a href="https://example.net/cv.pdf">Click here for my CV</a>`},
		"a blog post on a brand": {"https://thriftynotes.blogspot.com/p", `<title>How to close a PayPal account</title><h1>How to close a PayPal account</h1>` +
			menu + strings.Repeat(`<p>Then PayPal asks you to log in.</p>`, 6) + prose(20)},
		"a blog on wallets": {"https://coinnotes.gitbook.io/", `<title>Keeping a wallet safe</title>` + menu +
			`<p>Never type your seed phrase anywhere, even in MetaMask.</p>` + prose(20) + `<textarea name=comment></textarea>`},
		"an everyday word":  {"https://orchard.pages.dev/", `<title>Apple and orange trees for sale</title>` + menu + prose(5)},
		"a builder's mark":  {"https://annscakes.weebly.com/", `<title>Ann's Cakes - Weebly</title>` + menu + prose(5) + `Powered by Weebly`},
		"a shared file":     {"https://www.dropbox.com/scl/fi/abc/a.pdf", `<title>Dropbox</title>`},
		"a national branch": {"https://www.paypal.mn/", clone},
		"a contact address": {"https://club.example/", `<title>Members</title>` + loginForm + `© 2025, write to club@gmail.com`},
	} {
		// The name is a little odd, as many honest ones are.
		got := decide(t, judge(), c.address, facts.Observed{Lexical: named(0.15, ""), Page: visit(c.address, c.html)})
		if got.Verdict != facts.LikelyClean || got.Brand != "" {
			t.Errorf("%s: %s, brand %q\n%+v", name, got.Verdict, got.Brand, got.Factors)
		}
	}
}

func TestAnOrdinaryPageSpeaksForAnOddName(t *testing.T) {
	const address = "https://mk-dev-2024.pages.dev/"
	seen := facts.Observed{Lexical: named(0.6, ""), Page: visit(address, `<title>Mira Kovac</title>`+menu+prose(5))}
	expect(t, decide(t, judge(), address, seen), facts.LikelyClean, "", "")
	seen.Lexical.Brand = "paypal"
	expect(t, decide(t, judge(), address, seen), facts.Suspected, "paypal", facts.LabelDomainSquatting)
}

func TestPhishingPages(t *testing.T) {
	const harvest, payments, crypto = facts.LabelCredentialHarvest, facts.LabelFakePayments, facts.LabelCryptoScam
	for name, c := range map[string]struct {
		address, html, brand string
		label                facts.Label
	}{
		"title":                {"https://x.example/", clone, "paypal", harvest},
		"heading":              {"https://secure-login.example/", `<title>Secure Login</title><h1>State Bank of India</h1>` + loginForm, "sbi", harvest},
		"logo":                 {"https://x.example/", `<title>Welcome</title><img src=a.png alt=Netflix>` + loginForm, "netflix", harvest},
		"another brand's site": {"https://blog.netflix.com/x/", clone, "paypal", harvest},
		"user content":         {"https://sites.google.com/view/x", `<title>Gmail - Sign in</title>` + loginForm, "google", harvest},
		"lookalike text":       {"https://x.example/", `<title>Nеtflіx</title>` + loginForm, "netflix", harvest},
		"misspelt":             {"https://x.example/", `<title>Coinbsae Login</title>` + loginForm, "coinbase", harvest},
		"spaced out":           {"https://x.example/", `<title>P a y P a l</title>` + loginForm, "paypal", harvest},
		"logo and copyright": {"https://x.example/", `<title>Sign On</title><img src="img/wells-fargo-logo.png">` + loginForm +
			`© 1999 - 2025 Wells Fargo.`, "wellsfargo", harvest},
		"hot-linked": {"https://x.example/", `<link rel=icon href="https://www.paypalobjects.com/f.ico"><link rel=stylesheet href="https://www.paypalobjects.com/a.css">
			<img src="https://www.paypalobjects.com/paypal.svg">` + loginForm, "paypal", harvest},
		"first step":           {"https://x.example/", `<title>Sign in to your Microsoft account</title><input type=email><button>Next</button>`, "microsoft", harvest},
		"Bulgarian":            {"https://x.example/", `<title>Еконт</title><p>Вашата пратка чака. Платете митническа такса.</p>` + cardForm, "econt", payments},
		"Portuguese":           {"https://x.example/", `<title>Correios</title><p>Sua encomenda foi taxada: objeto retido.</p><button>Pagar com Pix</button>`, "correios", payments},
		"a tax number and Pix": {"https://x.example/", `<title>Receita Federal</title><p>CPF irregular.</p><input name=cpf><button>Pagar com Pix</button>`, "receitafederal", payments},
		"Spanish":              {"https://x.example/", `<title>BBVA</title><p>Su cuenta ha sido bloqueada.</p><input placeholder="Contraseña">`, "bbva", harvest},
		"Hindi":                {"https://x.example/", `<title>भारतीय स्टेट बैंक</title><p>केवाईसी अपडेट करें</p><input placeholder="ओटीपी">`, "sbi", harvest},
		"Japanese":             {"https://x.example/", `<title>三井住友カード ログイン</title><p>ご本人確認</p><input type=password>`, "smbc", harvest},
		"seed phrase":          {"https://x.example/", `<h1>Restore your wallet</h1><textarea placeholder="Recovery phrase"></textarea>`, "", crypto},
		"bot":                  {"https://x.example/", loginForm + `<script>fetch("https://api.telegram.org/bot"+k)</script>`, "", harvest},
		"builder":              {"https://x.weebly.com/", `<label>Email</label><input><label>Pa55word</label><input><button>Go</button>`, "", harvest},
		"script app":           {"https://x.weeblysite.com/", `<div id=app></div><script>state={"form":[{"placeholder":"User ID"},{"placeholder":"Passw\u00d8rd"}]}</script>`, "", harvest},
		"doorway":              {"https://x.webflow.io/", `<title>MetaMask® Login</title><h1>MetaMask Login</h1>` + prose(30), "metamask", facts.LabelImpersonation},
		"unknown bank":         {"https://x.pages.dev/", `<title>Elmshire Savings</title><link rel=canonical href="https://elmshiresavings.example/">` + loginForm, "", harvest},
		"fake shop":            {"https://x.pages.dev/", `<title>Amazon</title><h1>Warehouse clearance</h1><p>90% off, today only</p>`, "amazon", facts.LabelFakeShop},
	} {
		t.Run(name, func(t *testing.T) {
			got := decide(t, judge(), c.address, facts.Observed{Page: visit(c.address, c.html)})
			expect(t, got, facts.Phishing, c.brand, c.label)
		})
	}
}
