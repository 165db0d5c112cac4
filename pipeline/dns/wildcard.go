package dns

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"github.com/miekg/dns"
	"golang.org/x/net/publicsuffix"
)

// wildcard is what made-up names under one parent are answered with.
type wildcard struct {
	// samples holds the A answers; it is empty when made-up names are absent.
	samples []answer
	// rotates is set when the samples differ in their addresses.
	rotates bool
	ns, mx  []string
	ipv6    bool
	// err says why it is not known whether there is a wildcard.
	err error
}

func (w wildcard) answers() bool { return len(w.samples) > 0 }

// resembles reports whether an answer has the wildcard's form, addresses aside.
func (w wildcard) resembles(a answer) bool {
	if !w.answers() {
		return false
	}
	first, last := w.samples[0], w.samples[len(w.samples)-1]
	if len(a.aliases) == 0 || len(first.aliases) == 0 {
		return len(a.aliases) == len(first.aliases) && (len(a.records) == 0) == (len(first.records) == 0)
	}
	// Some wildcards build a different alias from each name.
	perName := len(last.aliases) > 0 && first.aliases[0].Value != last.aliases[0].Value
	return perName || a.aliases[0].Value == first.aliases[0].Value
}

// explains reports whether an answer is the wildcard's.
func (w wildcard) explains(a answer) bool {
	if !w.resembles(a) {
		return false
	}
	if len(a.aliases) > 0 || len(a.records) == 0 {
		return true
	}
	return slices.ContainsFunc(w.samples, func(sample answer) bool {
		return slices.ContainsFunc(values(a.records), func(addr string) bool { return slices.Contains(values(sample.records), addr) })
	})
}

func (r *Resolver) wildcardUnder(ctx context.Context, parent string) wildcard {
	if w, ok := r.wildcards.recall(parent); ok {
		return w
	}
	return r.sampleWildcard(ctx, parent)
}

func (r *Resolver) sampleWildcard(ctx context.Context, parent string) wildcard {
	w, err := share(ctx, &r.questions, "*."+parent, func(ctx context.Context) (wildcard, error) {
		w, err := r.askMadeUpNames(ctx, parent)
		if err == nil {
			r.wildcards.keep(parent, w)
		}
		return w, err
	})
	if err != nil {
		return wildcard{err: err}
	}
	return w
}

func (r *Resolver) askMadeUpNames(ctx context.Context, parent string) (wildcard, error) {
	name := madeUpName(parent)
	first := r.lookup(ctx, name, dns.TypeA)
	if first.err != nil || first.absent() {
		return wildcard{}, first.err
	}
	awaitNS, awaitMX, awaitAAAA := r.start(ctx, name, dns.TypeNS), r.start(ctx, name, dns.TypeMX), r.start(ctx, name, dns.TypeAAAA)
	var more [4]func() answer
	for i := range more {
		more[i] = r.start(ctx, madeUpName(parent), dns.TypeA)
	}
	w := wildcard{samples: []answer{first}}
	for _, await := range more {
		if sample := await(); sample.err == nil {
			w.samples = append(w.samples, sample)
			w.rotates = w.rotates || !slices.Equal(values(sample.records), values(first.records))
		}
	}
	ns, mx, aaaa := awaitNS(), awaitMX(), awaitAAAA()
	w.ns, w.mx, w.ipv6 = values(ns.own()), values(mx.own()), len(aaaa.records) > 0 || aaaa.err != nil
	return w, cmp.Or(ns.err, mx.err)
}

// madeUpName returns a name under parent that nobody has registered.
func madeUpName(parent string) string {
	return strings.ToLower(rand.Text()[:16]) + "." + parent
}

func parent(host string) string {
	_, rest, _ := strings.Cut(host, ".")
	return rest
}

// isPublicSuffix reports whether a registry runs the zone. Every name
// registered there is delegated, so one without name servers is absent.
func isPublicSuffix(zone string) bool {
	suffix, icann := publicsuffix.PublicSuffix(zone)
	return suffix == zone && (icann || !strings.Contains(zone, "."))
}
