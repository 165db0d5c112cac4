package lab

import (
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
)

// maxRequests is how many requests the lab remembers for each site.
const maxRequests = 256

// Request is one HTTP request that a site received.
type Request struct {
	Method    string
	Path      string
	UserAgent string
}

// Requests returns the last 256 requests to the site at host, oldest first.
func (l *Lab) Requests(host string) []Request {
	l.sites.mu.RLock()
	defer l.sites.mu.RUnlock()
	return slices.Clone(l.sites.requests[canonical(host)])
}

func (d *directory) record(host string, request Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	seen := d.requests[host]
	if len(seen) == maxRequests {
		seen = seen[1:]
	}
	d.requests[host] = append(seen, request)
}

func (l *Lab) startWeb() error {
	listener, err := net.Listen("tcp", freePort)
	if err != nil {
		return err
	}
	l.proxyAddr = listener.Addr().String()
	web := &tunnels{conns: make(chan net.Conn), closed: make(chan struct{})}
	l.serveHTTP(listener, l.proxy(web))
	l.serveHTTP(web, func(w http.ResponseWriter, r *http.Request) {
		conn := r.Context().Value(connKey{}).(net.Conn)
		if secure, ok := conn.(*tls.Conn); ok {
			conn = secure.NetConn()
		}
		l.serveSite(w, r, conn.(*tunnel))
	})
	return nil
}

func (l *Lab) handshake(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	via := hello.Conn.(*tunnel)
	l.pause(hello.Context())
	via.waited = true
	site := l.siteFor(hello.ServerName, via.to)
	if site == nil {
		return nil, errors.New("no such site")
	}
	return l.authority.certificate(site, l.now())
}

func (l *Lab) serveSite(w http.ResponseWriter, r *http.Request, via *tunnel) {
	site := l.siteFor((&url.URL{Host: r.Host}).Hostname(), via.to)
	if site == nil {
		// This also ends connections that were opened before the site died.
		hangUp()
	}
	l.sites.record(site.Host, Request{Method: r.Method, Path: r.URL.Path, UserAgent: r.UserAgent()})
	if !via.waited {
		l.pause(r.Context())
	}
	via.waited = false
	w.Header().Set("Server", "nginx")
	site.Handler.ServeHTTP(w, r)
}

// siteFor returns the live site that a client means by name, or nil.
func (l *Lab) siteFor(name string, at netip.AddrPort) *entry {
	site := l.sites.match(canonical(name))
	if _, err := netip.ParseAddr(name); err == nil || name == "" {
		site = l.sites.defaultSite(at)
	}
	if site == nil || !site.serves(at.Port()) || l.offline.Load() {
		return nil
	}
	return site
}
