package dns

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"

	"github.com/miekg/dns"

	"weir/pipeline/facts"
)

// Presence says whether a name has records of its own.
type Presence struct {
	// Status is Absent, too, for a name that gets only what any made-up name gets.
	Status facts.Existence
	// Addrs is empty unless the name exists. IPv6 is asked for only without IPv4.
	Addrs []netip.Addr
	// Wildcard is set when the name's parent answers for made-up names.
	Wildcard bool
}

// Check tells whether a name exists, at the cost of one question for most
// names. The error is set only when the status is Unknown.
func (r *Resolver) Check(ctx context.Context, host string) (Presence, error) {
	host = bare(host)
	a := r.lookup(ctx, host, dns.TypeA)
	if a.absent() {
		return Presence{Status: facts.Absent}, nil
	}
	w := r.wildcardUnder(ctx, parent(host))
	if w.answers() && !w.rotates && !w.explains(a) {
		// The wildcard may have moved since it was remembered.
		w = r.sampleWildcard(ctx, parent(host))
	}
	p := Presence{Status: facts.Exists, Wildcard: w.answers()}
	if a.err != nil && !a.found() || w.err != nil || w.explains(a) || w.rotates && w.resembles(a) {
		var err error
		if p.Status, err = r.otherRecords(ctx, host, a, w); p.Status != facts.Exists {
			return p, err
		}
	}
	if p.Addrs = a.addrs(); len(p.Addrs) == 0 {
		p.Addrs = r.lookup(ctx, host, dns.TypeAAAA).addrs()
	}
	return p, nil
}

// otherRecords decides on a name whose A answer proves nothing, either because
// of a failure or because the wildcard w may have given it.
func (r *Resolver) otherRecords(ctx context.Context, host string, a answer, w wildcard) (facts.Existence, error) {
	awaitNS, awaitMX, awaitAAAA := r.start(ctx, host, dns.TypeNS), r.start(ctx, host, dns.TypeMX), r.start(ctx, host, dns.TypeAAAA)
	ns, mx, aaaa := awaitNS(), awaitMX(), awaitAAAA()
	differs := func(own answer, wild []string) bool {
		return len(own.own()) > 0 && !slices.Equal(values(own.own()), wild)
	}
	// Wildcards hardly ever hand out name servers, so those count even when w is unknown.
	if differs(ns, w.ns) || w.err == nil && (differs(mx, w.mx) || len(aaaa.own()) > 0 && !w.ipv6) {
		return facts.Exists, nil
	}
	if err := cmp.Or(a.err, w.err, ns.err, mx.err); err != nil {
		return facts.Unknown, err
	}
	if !w.explains(a) && !isPublicSuffix(parent(host)) {
		return facts.Unknown, fmt.Errorf("%s cannot be told from the changing wildcard under %s", host, parent(host))
	}
	return facts.Absent, nil
}
