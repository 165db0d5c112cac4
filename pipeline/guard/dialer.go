package guard

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	"weir/pipeline/target"
)

// Limits on a server that answers slowly or without end. A sooner deadline on the context wins.
const (
	dialTimeout      = 15 * time.Second
	handshakeTimeout = 10 * time.Second
	headerTimeout    = 20 * time.Second
	idleTimeout      = 30 * time.Second
	maxHeaderBytes   = 256 << 10
)

// Resolver finds the addresses of a host name. It must be safe for concurrent use.
type Resolver interface {
	LookupAddrs(ctx context.Context, host string) ([]netip.Addr, error)
}

// Dialer connects only to addresses that its policy allows. It resolves a name
// once and dials the very addresses it checked, so an answer that changes
// afterwards has no effect. It is cheap to copy and safe for concurrent use.
type Dialer struct {
	Policy Policy
	// Resolver is the system's when nil.
	Resolver Resolver
	// Proxy is an optional http, https or socks5 exit. The user chose it, so its
	// own address is not judged. It is asked for addresses, never for names.
	Proxy *url.URL
}

// DialContext connects to a host and port. The error is a [*Refusal] when the
// policy stands in the way.
func (d Dialer) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	if network != "tcp" && network != "tcp4" && network != "tcp6" {
		return nil, fmt.Errorf("dial %s: the guard carries TCP only, not %s", address, network)
	}
	host, portText, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return nil, fmt.Errorf("dial %s: the port is not a number up to 65535", address)
	}
	ctx, cancel := context.WithTimeout(ctx, dialTimeout)
	defer cancel()
	addrs, err := d.allowed(ctx, host)
	if err != nil {
		return nil, err
	}
	if addrs = dialOrder(addrs, network); len(addrs) == 0 {
		return nil, fmt.Errorf("dial %s: it has no address for %s", address, network)
	}
	return race(ctx, addrs, func(ctx context.Context, addr netip.Addr) (net.Conn, error) {
		return d.connect(ctx, netip.AddrPortFrom(addr, uint16(port)))
	})
}

// CheckHost resolves and judges a host without dialling it. It returns nil, a
// [*Refusal], or the lookup's error.
func (d Dialer) CheckHost(ctx context.Context, host string) error {
	_, err := d.allowed(ctx, host)
	return err
}

// Transport returns a new transport that dials through d, whatever the
// environment's proxy variables say.
func (d Dialer) Transport() *http.Transport {
	return &http.Transport{
		DialContext:            d.DialContext,
		ForceAttemptHTTP2:      true,
		TLSHandshakeTimeout:    handshakeTimeout,
		ResponseHeaderTimeout:  headerTimeout,
		IdleConnTimeout:        idleTimeout,
		MaxResponseHeaderBytes: maxHeaderBytes,
		MaxIdleConns:           32,
	}
}

// allowed returns the addresses of host that may be dialled, at least one. A
// forbidden address among public ones is passed over: otherwise a phishing site
// could put itself beyond inspection by adding a record for 127.0.0.1.
func (d Dialer) allowed(ctx context.Context, host string) ([]netip.Addr, error) {
	host = strings.TrimSuffix(strings.ToLower(strings.Trim(host, "[]")), ".")
	if addr, ok := literal(host); ok {
		return []netip.Addr{addr}, d.Policy.Check(addr)
	}
	addrs, err := d.lookup(ctx, host)
	if err != nil {
		return nil, err
	}
	var allowed []netip.Addr
	var refusal *Refusal
	for _, addr := range addrs {
		if reason := d.Policy.objection(addr); reason == "" {
			allowed = append(allowed, addr)
		} else if refusal == nil || reason == metadataReason {
			refusal = &Refusal{Host: host, Addr: addr.Unmap(), Reason: reason}
		}
	}
	switch {
	case len(allowed) > 0:
		return allowed, nil
	case refusal != nil:
		return nil, refusal
	}
	return nil, &net.DNSError{Err: "no address", Name: host, IsNotFound: true}
}

func (d Dialer) lookup(ctx context.Context, host string) ([]netip.Addr, error) {
	switch {
	case metadata()[host]:
		return nil, &Refusal{Host: host, Reason: metadataReason}
	case host == "localhost" || strings.HasSuffix(host, ".localhost"):
		return []netip.Addr{netip.AddrFrom4([4]byte{127, 0, 0, 1}), netip.IPv6Loopback()}, nil
	case d.Resolver == nil:
		return net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	}
	return d.Resolver.LookupAddrs(ctx, host)
}

// literal reads an address in any spelling that a browser accepts, such as 0x7f.1.
func literal(host string) (netip.Addr, bool) {
	if addr, err := netip.ParseAddr(host); err == nil {
		return addr, true
	}
	if host == "" || host[0] < '0' || host[0] > '9' {
		return netip.Addr{}, false
	}
	t, err := target.Parse("http://" + host)
	return t.IP, err == nil && t.IP.IsValid()
}
