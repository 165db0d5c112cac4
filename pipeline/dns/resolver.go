// Package dns asks the name system about hosts, and keeps its three outcomes
// apart: a name exists, is absent, or is unknown because nobody would say.
//
// Start at [New]. [Resolver.Probe] collects one target's facts,
// [Resolver.Check] sifts many names cheaply, and [Resolver.LookupAddrs] serves
// the guard. No answer about a host is cached, so a recheck sees every change.
package dns

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/miekg/dns"
	"golang.org/x/sync/singleflight"
)

// These errors of [Resolver.LookupAddrs] are definite answers. Any other means unknown.
var (
	ErrAbsent    = errors.New("no such name in the DNS")
	ErrNoAddress = errors.New("the name exists but has no address")
)

// ErrServerFailure is the unknown of a resolver that tried and failed.
var ErrServerFailure = errors.New("answered SERVFAIL")

// Options configure a [Resolver]. The zero value uses the system's servers and Team Cymru.
type Options struct {
	// Server is the host:port of the DNS server. When it is empty, the servers
	// of /etc/resolv.conf are used.
	Server string
	// ASNDatabase and CountryDatabase are paths of optional mmdb files.
	ASNDatabase, CountryDatabase string
	// ASNZone is the zone asked about addresses that ASNDatabase does not
	// cover; by default asn.cymru.com. NoASNLookup turns those questions off.
	ASNZone     string
	NoASNLookup bool
	// Now is the clock that ages remembered wildcards and networks; nil means time.Now.
	Now func() time.Time
}

// Resolver answers questions about hosts. It is safe for concurrent use and
// holds nothing that needs closing.
type Resolver struct {
	servers []string
	// noServers says why servers is empty. It fails lookups rather than New,
	// because a machine with no resolver can still do offline work.
	noServers      error
	attemptTimeout time.Duration
	questions      singleflight.Group
	wildcards      *memory[wildcard]
	routing        *routing
}

// New returns a resolver. It sends nothing.
func New(o Options) (*Resolver, error) {
	if o.Now == nil {
		o.Now = time.Now
	}
	r := &Resolver{attemptTimeout: 2 * time.Second, wildcards: newMemory[wildcard](10*time.Minute, o.Now)}
	if o.Server == "" {
		r.servers, r.noServers = systemServers("/etc/resolv.conf")
	} else {
		server, err := serverAddress(o.Server)
		if err != nil {
			return nil, err
		}
		r.servers = []string{server}
	}
	var err error
	if r.routing, err = newRouting(o, r.lookup); err != nil {
		return nil, err
	}
	return r, nil
}

func systemServers(path string) ([]string, error) {
	config, err := dns.ClientConfigFromFile(path)
	if err != nil || len(config.Servers) == 0 {
		return nil, fmt.Errorf("%s names no DNS server; set WEIR_RESOLVER to host:port", path)
	}
	var servers []string
	for _, host := range config.Servers {
		servers = append(servers, net.JoinHostPort(host, config.Port))
	}
	return servers, nil
}

func serverAddress(server string) (string, error) {
	if addr, err := netip.ParseAddr(server); err == nil {
		return netip.AddrPortFrom(addr, 53).String(), nil
	}
	host, port, err := net.SplitHostPort(server)
	if number, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil || number == 0 || host == "" {
		return "", fmt.Errorf("%q is not the address of a DNS server; write it as host:port, such as 192.0.2.1:53", server)
	}
	return server, nil
}

// familyGrace is how long one address family is awaited once the other has
// given addresses. Some servers never answer AAAA questions.
const familyGrace = 750 * time.Millisecond

// LookupAddrs returns a host's addresses, IPv4 first. Without any, the error
// wraps [ErrAbsent] or [ErrNoAddress] if that is certain.
func (r *Resolver) LookupAddrs(ctx context.Context, host string) ([]netip.Addr, error) {
	if addr, err := netip.ParseAddr(host); err == nil {
		return []netip.Addr{addr}, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	start := func(recordType uint16) func() answer {
		return begin(func() answer {
			found := r.lookup(ctx, host, recordType)
			if len(found.records) > 0 {
				time.AfterFunc(familyGrace, cancel)
			}
			return found
		})
	}
	awaitV4, awaitV6 := start(dns.TypeA), start(dns.TypeAAAA)
	v4, v6 := awaitV4(), awaitV6()
	switch addrs := append(v4.addrs(), v6.addrs()...); {
	case len(addrs) > 0:
		return addrs, nil
	case v4.absent():
		return nil, fmt.Errorf("%s: %w", host, ErrAbsent)
	case v4.err != nil || v6.err != nil:
		return nil, cmp.Or(v4.err, v6.err)
	default:
		return nil, fmt.Errorf("%s: %w", host, ErrNoAddress)
	}
}

// begin starts work at once and returns the function that waits for its result.
func begin[T any](work func() T) func() T {
	var result T
	done := make(chan struct{})
	go func() {
		defer close(done)
		result = work()
	}()
	return func() T {
		<-done
		return result
	}
}

// bare returns a name in lower case, without its final dot.
func bare(name string) string { return strings.ToLower(strings.TrimSuffix(name, ".")) }
