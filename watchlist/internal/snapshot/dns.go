package snapshot

import (
	"net/netip"
	"slices"

	"weir/pipeline/facts"
	"weir/watchlist/internal/reach"
)

// poolSize is how many of a name's earlier address blocks are remembered.
const poolSize = 32

// addresses is where a name points.
type addresses struct {
	Absent bool   `json:"absent,omitempty"`
	Alias  string `json:"alias,omitempty"`
	IPs    names  `json:"ips,omitempty"`
	// Network is the name of the network that routes them, and CDN is set if that is one.
	Network string `json:"network,omitempty"`
	CDN     string `json:"cdn,omitempty"`
	// Pool holds the blocks that the name has rotated through.
	Pool []netip.Prefix `json:"pool,omitempty"`
}

func (s *Snapshot) readDNS(d *facts.DNS) {
	if d == nil || d.Status == facts.Unknown {
		return
	}
	answered := func(kind string) bool { return !slices.Contains(d.Unanswered, kind) }
	if answered("NS") {
		s.NS = new(valuesOf(d.NS))
	}
	if answered("MX") {
		s.MX = new(valuesOf(d.MX))
	}
	if !answered("A") || len(d.A) == 0 && !answered("AAAA") {
		return
	}
	a := &addresses{Absent: d.Status == facts.Absent, IPs: valuesOf(slices.Concat(d.A, d.AAAA))}
	if len(d.CNAME) > 0 {
		a.Alias = valuesOf(d.CNAME[:1])[0]
	}
	if len(d.Networks) > 0 {
		a.Network, a.CDN = d.Networks[0].Name, reach.CDN(d.Networks[0].ASN)
	}
	for _, ip := range a.IPs {
		if addr, err := netip.ParseAddr(ip); err == nil {
			a.Pool = append(a.Pool, blockOf(addr))
		}
	}
	s.Addresses = a
}

func valuesOf(records []facts.Record) names {
	values := make([]string, len(records))
	for i, record := range records {
		values[i] = record.Value
	}
	return namesOf(values)
}

// blockOf returns the smallest block that is routed on its own, and so has one operator.
func blockOf(addr netip.Addr) netip.Prefix {
	if addr.Is4() {
		return netip.PrefixFrom(addr, 24).Masked()
	}
	return netip.PrefixFrom(addr, 48).Masked()
}

func (a addresses) String() string {
	text := a.IPs.String()
	switch {
	case a.Absent:
		return "no such name"
	case len(a.IPs) == 0:
		text = "no address"
	case a.Network != "":
		text += " (" + a.Network + ")"
	}
	if a.Alias != "" {
		text = "alias of " + a.Alias + ": " + text
	}
	return text
}

// rotated reports whether two answers are draws from one provider's addresses.
func rotated(old, now addresses) bool {
	return now.Alias != "" || now.CDN != "" && now.CDN == old.CDN ||
		slices.ContainsFunc(now.Pool, func(block netip.Prefix) bool { return slices.Contains(old.Pool, block) })
}

func (d *diff) addresses(old, now addresses) addresses {
	resolves := len(now.IPs) > 0
	if old.Absent != now.Absent || old.Alias != now.Alias || resolves != (len(old.IPs) > 0) || resolves && !rotated(old, now) {
		d.add(DNS, old.String(), now.String())
	}
	if now.Network == "" && rotated(old, now) {
		now.Network, now.CDN = old.Network, old.CDN
	}
	for _, block := range old.Pool {
		if len(now.Pool) < poolSize && !slices.Contains(now.Pool, block) {
			now.Pool = append(now.Pool, block)
		}
	}
	return now
}

// Subdomains are the hosts found under a watched name's site.
type Subdomains struct {
	Present []string `json:"present,omitempty"`
	// Unsure are those that no lookup has answered for.
	Unsure []string `json:"unsure,omitempty"`
}

func (d *diff) subdomains(old, now Subdomains) Subdomains {
	before, keep := slices.Clone(old.Present), Subdomains{Present: slices.Clone(now.Present)}
	for _, host := range now.Unsure {
		if slices.Contains(old.Present, host) {
			keep.Present = append(keep.Present, host)
		} else if slices.Contains(old.Unsure, host) {
			keep.Unsure = append(keep.Unsure, host)
		}
	}
	for _, host := range old.Unsure {
		if slices.Contains(now.Present, host) {
			before = append(before, host)
		}
	}
	keep.Present = d.names(Subdomain, "")(namesOf(before), namesOf(keep.Present))
	return keep
}
