package cluster

import (
	"net/netip"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/net/publicsuffix"

	"weir/assets"
	"weir/pipeline/facts"
)

// commonplace is what unrelated sites are known to share.
type commonplace struct {
	networks, aliases, sites, favicons map[string]bool
	ranges                             []netip.Prefix
	nameServers                        []string
}

var known = sync.OnceValue(func() *commonplace {
	c := &commonplace{networks: map[string]bool{}, aliases: map[string]bool{}, sites: map[string]bool{}, favicons: map[string]bool{}}
	for _, line := range assets.Lines("watchlist/cdn-networks.txt") {
		c.networks["AS"+strings.Fields(line)[0]] = true
	}
	for _, line := range assets.Lines("cluster/shared-networks.txt") {
		entry := strings.Fields(line)[0]
		switch {
		case strings.HasPrefix(entry, "AS"):
			c.networks[entry] = true
		case strings.Contains(entry, "/"):
			c.ranges = append(c.ranges, netip.MustParsePrefix(entry))
		default:
			c.aliases[entry] = true
		}
	}
	for _, line := range assets.Lines("cluster/default-favicons.txt") {
		c.favicons[strings.Fields(line)[0]] = true
	}
	for _, site := range wordsOf("cluster/common-sites.txt") {
		c.sites[site] = true
	}
	c.nameServers = wordsOf("cluster/name-servers.txt")
	return c
})

func wordsOf(asset string) []string { return strings.Fields(strings.Join(assets.Lines(asset), " ")) }

// under reports whether a host is one of the domains, or below one.
func under(domains map[string]bool, host string) bool {
	for more := true; more; _, host, more = strings.Cut(host, ".") {
		if domains[host] {
			return true
		}
	}
	return false
}

func (c *commonplace) sharedRange(address netip.Addr) bool {
	return slices.ContainsFunc(c.ranges, func(r netip.Prefix) bool { return r.Contains(address) })
}

// fronted reports whether a host is served by a CDN or a platform.
func (c *commonplace) fronted(dns *facts.DNS) bool {
	return slices.ContainsFunc(dns.Networks, func(n facts.Network) bool { return c.networks[networkName(n)] }) ||
		slices.ContainsFunc(dns.CNAME, func(r facts.Record) bool { return under(c.aliases, hostName(r.Value)) }) ||
		slices.ContainsFunc(addressesOf(dns), c.sharedRange)
}

// publicNameServer reports whether a server is a big provider's, or by its name the registrar's.
func (c *commonplace) publicNameServer(server, registrar string) bool {
	suffix, _ := publicsuffix.PublicSuffix(server)
	name := strings.TrimSuffix(server, "."+suffix)
	name = name[strings.LastIndexByte(name, '.')+1:]
	if words := strings.FieldsFunc(strings.ToLower(registrar), func(r rune) bool { return !unicode.IsLetter(r) }); len(words) > 0 {
		// A shorter word, such as "web" or "name", is in too many names.
		if len(words[0]) > 4 && strings.HasPrefix(name, words[0]) {
			return true
		}
	}
	return slices.ContainsFunc(c.nameServers, func(entry string) bool {
		start, open := strings.CutSuffix(entry, "*")
		return name == entry || open && strings.HasPrefix(name, start)
	})
}
