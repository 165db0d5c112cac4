package lab

import (
	"bufio"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/netip"
	"sync"

	"github.com/miekg/dns"
)

// tunnel is a client's connection after its CONNECT.
type tunnel struct {
	net.Conn
	unread *bufio.Reader
	to     netip.AddrPort
	// waited is set from a handshake to the first reply, which share one delay.
	waited bool
}

func (t *tunnel) Read(p []byte) (int, error) {
	if t.unread.Buffered() > 0 {
		return t.unread.Read(p)
	}
	return t.Conn.Read(p)
}

// tunnels is the listener of the sites' web server. The proxy hands its
// connections over in memory, so it has no way to dial anything.
type tunnels struct {
	conns   chan net.Conn
	closed  chan struct{}
	closing sync.Once
}

func (t *tunnels) Accept() (net.Conn, error) {
	select {
	case conn := <-t.conns:
		return conn, nil
	case <-t.closed:
		return nil, net.ErrClosed
	}
}

func (t *tunnels) Close() error {
	t.closing.Do(func() { close(t.closed) })
	return nil
}

func (*tunnels) Addr() net.Addr { return &net.TCPAddr{} }

func (t *tunnels) hand(conn net.Conn) {
	select {
	case t.conns <- conn:
	case <-t.closed:
		_ = conn.Close()
	}
}

// proxy serves CONNECT for the addresses of sites. So that curl or a browser
// can be pointed at it too, it also takes host names and plain proxy requests.
func (l *Lab) proxy(web *tunnels) http.HandlerFunc {
	secure := &tls.Config{GetCertificate: l.handshake, SessionTicketsDisabled: true}
	return func(w http.ResponseWriter, r *http.Request) {
		to, ok := l.route(r)
		if !ok {
			http.Error(w, "nothing in the lab answers there", http.StatusBadGateway)
			return
		}
		if r.Method != http.MethodConnect {
			l.serveSite(w, r, &tunnel{to: to})
			return
		}
		conn, buffered, err := http.NewResponseController(w).Hijack()
		if err != nil {
			hangUp()
		}
		// A failed write shows up again as the web server's first read.
		_, _ = io.WriteString(conn, "HTTP/1.1 200 Connection established\r\n\r\n")
		conn = &tunnel{Conn: conn, unread: buffered.Reader, to: to}
		if to.Port() == 443 {
			conn = tls.Server(conn, secure)
		}
		web.hand(conn)
	}
}

// route returns the address that a proxy request is for, if a site listens there.
func (l *Lab) route(r *http.Request) (netip.AddrPort, bool) {
	var port uint16
	switch r.URL.Port() {
	case "", "80":
		port = 80
	case "443":
		port = 443
	}
	addr, err := netip.ParseAddr(r.URL.Hostname())
	if err != nil {
		answer, _ := l.resolve(canonical(r.URL.Hostname()), dns.TypeA)
		for _, record := range answer {
			if a, ok := record.(*dns.A); ok {
				addr, _ = netip.AddrFromSlice(a.A)
			}
		}
	}
	to := netip.AddrPortFrom(addr.Unmap(), port)
	return to, !l.offline.Load() && l.sites.listening(to)
}
