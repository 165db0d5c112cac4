package lab

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"
)

// Day is the unit in which registrations age.
const Day = 24 * time.Hour

// Site is one host and all that the lab says about it. A Host and a Handler are
// enough for a site that resolves, has a good certificate and was registered
// a moment ago.
type Site struct {
	// Host is in punycode.
	Host string
	// Addrs become A and AAAA records. A site with a Handler, but neither Addrs
	// nor CNAME, is given an address of its own.
	Addrs []netip.Addr
	// CNAME names another site, whose address then serves this one too.
	CNAME string
	// NS are the name servers of the site's domain; without them it has the registrar's.
	NS  []string
	MX  []string
	TXT []string
	// TTL is in seconds; zero means 300.
	TTL uint32
	// Wildcard makes every name below Host answer as Host does.
	Wildcard bool
	// ServFail makes every lookup of the site fail.
	ServFail bool

	// Registration describes the site's registrable domain. When sites share a
	// domain, the one at its apex speaks for it, or else the first by name.
	Registration Registration
	Certificate  Certificate
	// Handler serves ports 80 and 443. Without one the host is dead.
	Handler http.Handler
}

// Registration is what RDAP and WHOIS say about a domain.
type Registration struct {
	// Age is how old the domain is when the site is put. It then grows with the lab's clock.
	Age time.Duration
	// Registrar and AbuseEmail have defaults.
	Registrar  string
	AbuseEmail string
	// Hold gives the domain the status "client hold" and withdraws the site from the DNS.
	Hold bool
	// Missing makes the registry say that it has no such domain.
	Missing bool
	// Refused makes RDAP answer 429, and WHOIS a rate-limit notice.
	Refused bool
}

// Certificate is what a site presents on port 443.
type Certificate int

// The kinds of certificate. All but SelfSigned come from the lab's authority.
const (
	GoodCertificate Certificate = iota
	ExpiredCertificate
	SelfSignedCertificate
	WrongHostCertificate
	// NoCertificate closes port 443.
	NoCertificate
)

// Put adds a site, or replaces the one with the same host.
func (l *Lab) Put(site Site) { l.sites.put(site, l.now()) }

// Get returns a copy of the site at host, with its defaults filled in.
func (l *Lab) Get(host string) (Site, bool) {
	if e := l.sites.get(canonical(host)); e != nil {
		return e.clone(), true
	}
	return Site{}, false
}

// Remove takes a site out of the DNS, the registry and the web.
func (l *Lab) Remove(host string) { l.sites.remove(canonical(host)) }

// Update changes a site in one step, and does nothing if there is none at host.
// The function must not call the lab.
func (l *Lab) Update(host string, change func(*Site)) { l.sites.update(canonical(host), change) }

// Hosts returns the host of every site, sorted.
func (l *Lab) Hosts() []string { return l.sites.hosts() }

func (s Site) clone() Site {
	s.Addrs, s.NS = slices.Clone(s.Addrs), slices.Clone(s.NS)
	s.MX, s.TXT = slices.Clone(s.MX), slices.Clone(s.TXT)
	return s
}

// serves reports whether the site listens on a port.
func (s Site) serves(port uint16) bool {
	return s.Handler != nil && (port == 80 || port == 443 && s.Certificate != NoCertificate)
}

func canonical(host string) string { return strings.ToLower(strings.TrimSuffix(host, ".")) }
