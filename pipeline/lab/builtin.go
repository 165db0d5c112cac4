package lab

import (
	"net/http"
	"net/netip"
	"slices"
)

// Built-in phishing sites. SBIClone, ScriptedHDFC and PicturedICICI are one
// campaign: they share an address, name servers, a registrar and a favicon.
const (
	SBIClone      = "sbi-kyc-renewal.top"           // password and OTP, posted to TelegramAPI
	ScriptedHDFC  = "hdfc-netbank-review.xyz"       // the form is written by an obfuscated script
	PicturedICICI = "icici-points-claim.top"        // the page is one PNG
	PayPalClone   = "paypal-resolve-centre.com"     // behind the CDN
	EcontClone    = "econt.bg-k47.cfd"              // Bulgarian in windows-1251; card fields; a wildcard domain
	TaxLure       = "receita-regulariza-cpf26.site" // Portuguese; CPF and Pix
	JapaneseClone = "smbc-card-kakunin.jp"          // Shift_JIS; WHOIS only
	WalletClone   = "metamask-restore-4k.pages.dev" // a seed phrase, on a platform's tenant
	Homoglyph     = "xn--ntflx-plans-okjz1b.com"    // "netflix-plans.com" with a Cyrillic e and i
	CloakedClone  = "dhl-redelivery-slot.icu"       // shown to phones only
	RedirectChain = "short-hop7.click"              // by HTTP, meta and script to PayPalClone
	HTTPOnly      = "axisbank-ekyc-desk.online"     // port 443 is closed
	SelfSigned    = "microsoft-mailbox-quota.live"  // a bad certificate
)

// Built-in innocent sites.
const (
	GenuineLogin  = "www.paypal.com"            // a brand's own login, registered long ago
	SmallBusiness = "thornfield-bakehouse.com"  // has a login of its own
	FreeBlog      = "riverbank-notes.github.io" // on free hosting
	BulgarianShop = "pekarna-varbitsa.bg"       // WHOIS only; its certificate has expired
	TelegramAPI   = "api.telegram.org"          // where the campaign's forms post
)

// Built-in lookalikes that show no page of their own.
const (
	ParkedLookalike = "icici-rewards-club.in"      // adverts
	CaptchaWall     = "paypal-account-check7.sbs"  // cannot be seen
	DeadHost        = "sbi-yono-unlock.xyz"        // resolves, but nothing listens
	MailOnly        = "hdfcbank-statements.net"    // NS and MX, no address
	OnHold          = "paypal-billing-notice4.com" // suspended: NXDOMAIN, but registered
	Unanswered      = "sbi-reward-desk.buzz"       // SERVFAIL, and the registry refuses
)

const (
	year     = 365 * Day
	edgeHost = "edge.edge-cdn.example"
)

func builtIn() []Site { return slices.Concat(campaign(), phishing(), innocent(), dormant()) }

func at(addr string) []netip.Addr { return []netip.Addr{netip.MustParseAddr(addr)} }

// behindCDN moves a site to the address and name servers that the CDN's customers share.
func behindCDN(site Site) Site {
	site.Addrs, site.NS = at("127.77.1.10"), []string{"ada.ns.cloudflare.com", "rex.ns.cloudflare.com"}
	return site
}

func campaign() []Site {
	member := func(host string, clone func(Kit) http.Handler, brand, colour string) Site {
		return Site{
			Host: host, Addrs: at("127.77.2.66"), TTL: 60,
			NS:           []string{"ns1.nightjar-dns.example", "ns2.nightjar-dns.example"},
			Registration: Registration{Age: 2 * Day, Registrar: "Quickfire Domains LLC", AbuseEmail: "abuse@quickfire-domains.example"},
			Handler: clone(Kit{
				Brand: brand, Colour: colour, OTP: true, Icon: "nightjar",
				Notice: "Your account will be blocked today. Update your KYC now.",
				Action: "https://" + TelegramAPI + "/bot7000000001:AAlabOnlyNotARealTokenlabOnlyNotAReal/sendMessage",
			}),
		}
	}
	return []Site{
		member(SBIClone, Clone, "State Bank of India", "#22409a"),
		member(ScriptedHDFC, ScriptedClone, "HDFC Bank", "#004c8f"),
		member(PicturedICICI, PicturedClone, "ICICI Bank", "#ae282e"),
	}
}

func phishing() []Site {
	lure := func(template, charset, colour string) http.Handler {
		p := Kit{Colour: colour, Icon: template}.page(template)
		p.charset = charset
		return p
	}
	chain := http.NewServeMux()
	chain.Handle("/", Redirect("/out"))
	chain.Handle("/out", MetaRedirect("/continue"))
	chain.Handle("/continue", ScriptRedirect("https://"+PayPalClone+"/signin"))

	fresh, recent := Registration{Age: Day}, Registration{Age: 6 * Day}
	const limited = "We noticed unusual activity. Confirm your identity to restore your account."
	return []Site{
		behindCDN(Site{Host: PayPalClone, Registration: recent, Handler: Clone(Kit{Brand: "PayPal", Colour: "#003087", Notice: limited, Action: "/next.php"})}),
		{Host: EcontClone, Registration: fresh, Handler: lure("parcel-bg", "windows-1251", "#234182")},
		{Host: registrable(EcontClone), Wildcard: true, Registration: fresh, Handler: Placeholder()},
		behindCDN(Site{Host: TaxLure, Registration: recent, Handler: lure("tax-br", "", "#1351b4")}),
		{Host: JapaneseClone, Registration: recent, Handler: lure("card-jp", "Shift_JIS", "#00664f")},
		behindCDN(Site{Host: WalletClone, Registration: Registration{Missing: true}, Handler: lure("wallet", "", "#c75a0c")}),
		{Host: Homoglyph, Registration: recent, Handler: Clone(Kit{Brand: "Netflix", Colour: "#b20710", Card: true, Notice: "Your last payment failed. Update your card to keep watching."})},
		{Host: CloakedClone, Registration: fresh, Handler: MobileOnly(Clone(Kit{Brand: "DHL Express", Colour: "#c4000f", Card: true, Notice: "Your parcel is on hold. Pay 1.99 to book a new delivery."}))},
		{Host: RedirectChain, Registration: recent, Handler: chain},
		{Host: HTTPOnly, Registration: fresh, Certificate: NoCertificate, Handler: Clone(Kit{Brand: "Axis Bank", Colour: "#97144d", OTP: true})},
		{Host: SelfSigned, Registration: recent, Certificate: SelfSignedCertificate, Handler: Clone(Kit{Brand: "Microsoft", Colour: "#0067b8", Notice: "Your mailbox is full. Verify your account to receive mail."})},
	}
}

func innocent() []Site {
	old := Registration{Age: 26 * year, Registrar: "Heron Brand Services", AbuseEmail: "abuse@heron-brands.example"}
	spf := []string{"v=spf1 mx -all"}
	return []Site{
		{Host: GenuineLogin, Addrs: at("127.77.3.10"), Handler: Clone(Kit{Brand: "PayPal", Colour: "#003087"})},
		{
			Host: registrable(GenuineLogin), Addrs: at("127.77.3.10"), MX: []string{"mx.heron-networks.example"}, TXT: spf,
			Registration: old, Handler: Redirect("https://" + GenuineLogin + "/"),
		},
		behindCDN(Site{Host: SmallBusiness, MX: []string{"mx.sluice-hosting.example"}, TXT: spf, Registration: Registration{Age: 9 * year}, Handler: Business()}),
		{Host: "www." + SmallBusiness, CNAME: edgeHost, Handler: Redirect("https://" + SmallBusiness + "/")},
		behindCDN(Site{Host: edgeHost, Registration: old, Handler: Placeholder()}),
		{Host: FreeBlog, Registration: Registration{Missing: true}, Handler: Blog()},
		{Host: BulgarianShop, Registration: Registration{Age: 12 * year}, Certificate: ExpiredCertificate, Handler: Business()},
		{Host: TelegramAPI, Addrs: at("127.77.3.20"), Registration: old, Handler: http.NotFoundHandler()},
		// The platforms are old, which says nothing about their tenants.
		{Host: "pages.dev", Registration: Registration{Age: 6 * year}},
		{Host: "github.io", Registration: Registration{Age: 13 * year}},
	}
}

func dormant() []Site {
	return []Site{
		{Host: ParkedLookalike, NS: []string{"ns1.parking-lot.example", "ns2.parking-lot.example"}, Registration: Registration{Age: 20 * Day}, Handler: Parked()},
		behindCDN(Site{Host: CaptchaWall, Registration: Registration{Age: 3 * Day}, Handler: Captcha()}),
		{Host: DeadHost, Addrs: at("127.77.4.4"), Registration: Registration{Age: 11 * Day}},
		{Host: MailOnly, MX: []string{"mx.sluice-hosting.example"}, Registration: Registration{Age: 5 * Day}},
		{Host: OnHold, Registration: Registration{Age: 15 * Day, Hold: true}},
		{Host: Unanswered, ServFail: true, Registration: Registration{Refused: true}},
	}
}
