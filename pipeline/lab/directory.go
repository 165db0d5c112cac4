package lab

import (
	"cmp"
	"crypto/tls"
	"iter"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/net/publicsuffix"
)

// entry is a site as stored. A change replaces the entry, so a server can read
// one without holding a lock.
type entry struct {
	Site
	domain string
	since  time.Time
	leaf   atomic.Pointer[tls.Certificate]
}

func (e *entry) created() time.Time { return e.since.Add(-e.Registration.Age) }

// index groups entries under a key, and within a group by host.
type index[K comparable] map[K]map[string]*entry

func (x index[K]) add(key K, e *entry) {
	if x[key] == nil {
		x[key] = map[string]*entry{}
	}
	x[key][e.Host] = e
}

func (x index[K]) drop(key K, e *entry) {
	if delete(x[key], e.Host); len(x[key]) == 0 {
		delete(x, key)
	}
}

// first returns the acceptable entry whose host sorts first, or nil.
func (x index[K]) first(key K, accept func(*entry) bool) (found *entry) {
	for _, e := range x[key] {
		if accept(e) && (found == nil || e.Host < found.Host) {
			found = e
		}
	}
	return found
}

// some reports whether any entry under key is acceptable.
func (x index[K]) some(key K, accept func(*entry) bool) bool {
	for _, e := range x[key] {
		if accept(e) {
			return true
		}
	}
	return false
}

// directory holds the sites, indexed for each question that a server asks.
type directory struct {
	mu       sync.RWMutex
	byHost   map[string]*entry
	byParent index[string] // under every ancestor of the host
	byDomain index[string]
	byAddr   index[netip.Addr]
	requests map[string][]Request
	assigned int
}

func newDirectory() *directory {
	return &directory{
		byHost: map[string]*entry{}, requests: map[string][]Request{},
		byParent: index[string]{}, byDomain: index[string]{}, byAddr: index[netip.Addr]{},
	}
}

func (d *directory) put(site Site, now time.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.link(site, now)
}

func (d *directory) update(host string, change func(*Site)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if old := d.byHost[host]; old != nil {
		site := old.clone()
		change(&site)
		d.unlink(host)
		d.link(site, old.since)
	}
}

func (d *directory) remove(host string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.unlink(host)
}

func (d *directory) link(site Site, since time.Time) {
	e := &entry{Site: d.complete(site.clone()), since: since}
	e.domain = registrable(e.Host)
	d.unlink(e.Host)
	d.byHost[e.Host] = e
	d.byDomain.add(e.domain, e)
	for parent := range ancestors(e.Host) {
		d.byParent.add(parent, e)
	}
	for _, addr := range e.Addrs {
		d.byAddr.add(addr, e)
	}
}

func (d *directory) unlink(host string) {
	e := d.byHost[host]
	if e == nil {
		return
	}
	delete(d.byHost, host)
	d.byDomain.drop(e.domain, e)
	for parent := range ancestors(host) {
		d.byParent.drop(parent, e)
	}
	for _, addr := range e.Addrs {
		d.byAddr.drop(addr, e)
	}
}

// complete fills in a site's defaults.
func (d *directory) complete(site Site) Site {
	site.Host, site.CNAME = canonical(site.Host), canonical(site.CNAME)
	site.TTL = cmp.Or(site.TTL, 300)
	site.Registration.Registrar = cmp.Or(site.Registration.Registrar, "Millrace Names Ltd")
	site.Registration.AbuseEmail = cmp.Or(site.Registration.AbuseEmail, "abuse@millrace-names.example")
	if len(site.NS) == 0 {
		site.NS = []string{"ns1.millrace-names.example", "ns2.millrace-names.example"}
	}
	if site.Handler != nil && len(site.Addrs) == 0 && site.CNAME == "" {
		site.Addrs = []netip.Addr{assignedAddr(d.assigned)}
		d.assigned++
	}
	return site
}

func (d *directory) get(host string) *entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byHost[host]
}

func (d *directory) hosts() []string {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Sorted(maps.Keys(d.byHost))
}

// match returns the site that answers for name: its own, or the nearest wildcard.
func (d *directory) match(name string) *entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	if e := d.byHost[name]; e != nil {
		return e
	}
	for parent := range ancestors(name) {
		if e := d.byHost[parent]; e != nil && e.Wildcard {
			return e
		}
	}
	return nil
}

// hasChildren reports whether a site below name is in the DNS.
func (d *directory) hasChildren(name string) bool {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byParent.some(name, func(e *entry) bool { return !e.Registration.Hold })
}

// owner returns the site that speaks for a registrable domain, or nil.
func (d *directory) owner(domain string) *entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	if e := d.byDomain[domain][domain]; e != nil {
		return e
	}
	return d.byDomain.first(domain, func(*entry) bool { return true })
}

// listening reports whether any site serves a port at an address.
func (d *directory) listening(at netip.AddrPort) bool {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byAddr.some(at.Addr(), func(e *entry) bool { return e.serves(at.Port()) })
}

// defaultSite returns the site that answers a client who names no host, or nil.
func (d *directory) defaultSite(at netip.AddrPort) *entry {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.byAddr.first(at.Addr(), func(e *entry) bool { return e.serves(at.Port()) })
}

// ancestors yields the names above name, nearest first.
func ancestors(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			var found bool
			if _, name, found = strings.Cut(name, "."); !found || !yield(name) {
				return
			}
		}
	}
}

// registrable returns the domain that a registry would know for host. A public
// suffix, such as a hosting platform, is its own domain.
func registrable(host string) string {
	if domain, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil {
		return domain
	}
	return host
}
