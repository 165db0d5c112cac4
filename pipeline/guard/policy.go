// Package guard keeps a hostile target from steering Weir at the analyst's own
// network. Every connection to an address that came from a target or a reply is
// made by a [Dialer], which judges the address by a [Policy] as it dials.
package guard

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"sync"

	"weir/assets"
)

const metadataReason = "a cloud metadata address"

// Policy says which addresses may be dialled. The zero Policy allows the public
// internet only. No Policy allows a cloud's metadata service.
type Policy struct {
	// AllowPrivate lifts every refusal except that of metadata.
	AllowPrivate bool
	// AllowNets lifts them for these ranges only.
	AllowNets []netip.Prefix
}

// Refusal is the error for an address that the policy does not allow.
type Refusal struct {
	// Host is the name that led to Addr, if there was one.
	Host string
	// Addr is not valid when the name alone was refused.
	Addr netip.Addr
	// Reason says what the address is: "a loopback address".
	Reason string
}

func (r *Refusal) Error() string {
	hint := "pass --allow-private or set WEIR_ALLOW_NETS if you mean to reach it"
	if r.Reason == metadataReason {
		hint = "no setting allows it"
	}
	switch {
	case r.Host == "":
		return fmt.Sprintf("refused %s: it is %s; %s", r.Addr, r.Reason, hint)
	case !r.Addr.IsValid():
		return fmt.Sprintf("refused %s: it is %s; %s", r.Host, r.Reason, hint)
	}
	return fmt.Sprintf("refused %s: it points to %s, %s; %s", r.Host, r.Addr, r.Reason, hint)
}

// Check returns a [*Refusal] unless addr may be dialled. It does no I/O.
func (p Policy) Check(addr netip.Addr) error {
	if reason := p.objection(addr); reason != "" {
		return &Refusal{Addr: addr, Reason: reason}
	}
	return nil
}

func (p Policy) objection(addr netip.Addr) string {
	if !addr.IsValid() {
		return "not an address"
	}
	// A zone would make the address match no prefix.
	addr = addr.WithZone("").Unmap()
	carried := carriedIPv4(addr)
	if isMetadata(addr) || slices.ContainsFunc(carried, isMetadata) {
		return metadataReason
	}
	if p.allows(addr) {
		return ""
	}
	for _, v4 := range carried {
		if reason := reserved(v4); reason != "" && !p.allows(v4) && !localNAT64().Contains(addr) {
			return reason
		}
	}
	// On a network with IPv6 only, this is how every IPv4 site is reached.
	if nat64().Contains(addr) {
		return ""
	}
	return reserved(addr)
}

func (p Policy) allows(addr netip.Addr) bool {
	return p.AllowPrivate || slices.ContainsFunc(p.AllowNets, func(n netip.Prefix) bool { return n.Contains(addr) })
}

func isMetadata(addr netip.Addr) bool { return metadata()[addr.String()] }

// metadata holds both addresses, in their canonical form, and host names.
var metadata = sync.OnceValue(func() map[string]bool {
	set := map[string]bool{}
	for _, line := range assets.Lines("hosts/metadata.txt") {
		set[line] = true
	}
	return set
})

type reservedNet struct {
	prefix netip.Prefix
	reason string
}

var reservedNets = sync.OnceValue(func() []reservedNet {
	var nets []reservedNet
	for _, line := range assets.Lines("hosts/reserved-nets.txt") {
		prefix, reason, _ := strings.Cut(line, " ")
		nets = append(nets, reservedNet{netip.MustParsePrefix(prefix), reason})
	}
	return nets
})

// reserved says what addr is, or nothing if it is public.
func reserved(addr netip.Addr) string {
	for _, n := range reservedNets() {
		if n.prefix.Contains(addr) {
			return n.reason
		}
	}
	return ""
}
