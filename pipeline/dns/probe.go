package dns

import (
	"context"
	"net/netip"

	"github.com/miekg/dns"

	"weir/pipeline/facts"
	"weir/pipeline/target"
)

// Probe collects the records of a target's host in one round trip, and then,
// briefly, the networks of its addresses. The error is set only when the
// status is Unknown, and the facts are filled either way. An IP target exists
// and has only a network.
func (r *Resolver) Probe(ctx context.Context, t target.Target) (facts.DNS, error) {
	none := []facts.Record{}
	d := facts.DNS{Status: facts.Exists, A: none, AAAA: none, CNAME: none, MX: none, NS: none, TXT: none}
	if t.IP.IsValid() {
		d.Networks = r.routing.networks(ctx, []netip.Addr{t.IP})
		return d, nil
	}

	awaitA, awaitAAAA := r.start(ctx, t.Host, dns.TypeA), r.start(ctx, t.Host, dns.TypeAAAA)
	awaitCNAME, awaitTXT := r.start(ctx, t.Host, dns.TypeCNAME), r.start(ctx, t.Host, dns.TypeTXT)
	awaitMX, awaitNS := r.start(ctx, t.Host, dns.TypeMX), r.start(ctx, t.Host, dns.TypeNS)
	awaitBeside, awaitBelow := r.start(ctx, madeUpName(parent(t.Host)), dns.TypeA), r.start(ctx, madeUpName(t.Host), dns.TypeA)
	awaitSiteMX, awaitSiteNS := awaitMX, awaitNS
	if t.Site != "" && t.Site != t.Host {
		awaitSiteMX, awaitSiteNS = r.start(ctx, t.Site, dns.TypeMX), r.start(ctx, t.Site, dns.TypeNS)
	}

	a, aaaa := awaitA(), awaitAAAA()
	d.Networks = r.routing.networks(ctx, append(a.addrs(), aaaa.addrs()...))
	cname, mx, ns, txt := awaitCNAME(), awaitMX(), awaitNS(), awaitTXT()
	d.Status = existence(a, aaaa, cname, mx, ns, txt)
	d.Dangling = a.nxdomain && len(a.aliases) > 0
	d.Wildcard, d.WildcardBelow = len(awaitBeside().records) > 0, len(awaitBelow().records) > 0

	keep := func(name string, from answer, records []facts.Record) []facts.Record {
		if from.err != nil {
			d.Unanswered = append(d.Unanswered, name)
		}
		return append(none, records...)
	}
	orSite := func(name string, from answer, records []facts.Record, site answer) []facts.Record {
		if len(records) == 0 && from.err == nil && d.Status == facts.Exists && len(site.own()) > 0 {
			d.FromSite = append(d.FromSite, name)
			records = site.own()
		}
		return keep(name, from, records)
	}
	chain := a.aliases
	if len(chain) == 0 {
		chain = cname.records
	}
	d.A, d.AAAA, d.CNAME = keep("A", a, a.records), keep("AAAA", aaaa, aaaa.records), keep("CNAME", cname, chain)
	d.MX, d.NS = orSite("MX", mx, mx.records, awaitSiteMX()), orSite("NS", ns, ns.own(), awaitSiteNS())
	d.TXT = keep("TXT", txt, txt.records)

	if d.Status == facts.Unknown {
		return d, a.err
	}
	return d, nil
}

// existence weighs the answers about one name. Any record proves it. Short of
// that only the A question decides, because some servers answer NXDOMAIN, or
// nothing, for types they do not know.
func existence(a answer, others ...answer) facts.Existence {
	for _, other := range append(others, a) {
		if other.found() {
			return facts.Exists
		}
	}
	switch {
	case a.err != nil:
		return facts.Unknown
	case a.nxdomain:
		return facts.Absent
	default:
		return facts.Exists
	}
}
