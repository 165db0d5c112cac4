package guard

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"golang.org/x/net/proxy"
)

var errScheme = errors.New("its scheme is unknown; set WEIR_PROXY to an http, https or socks5 URL")

// connect reaches an address that has been checked, directly or by the proxy.
func (d Dialer) connect(ctx context.Context, to netip.AddrPort) (net.Conn, error) {
	if d.Proxy == nil {
		return new(net.Dialer).DialContext(ctx, "tcp", to.String())
	}
	var conn net.Conn
	var err error
	switch d.Proxy.Scheme {
	case "http", "https":
		conn, err = throughHTTP(ctx, d.Proxy, to)
	case "socks5", "socks5h":
		conn, err = throughSOCKS(ctx, d.Proxy, to)
	default:
		err = errScheme
	}
	if err != nil {
		return nil, &ProxyError{Proxy: d.Proxy.Host, Err: err}
	}
	return proxied{conn, to}, nil
}

// ProxyError is a failure to get through the proxy. It says nothing sure about
// the target, which may well be up.
type ProxyError struct {
	// Proxy is the host and port, without credentials.
	Proxy string
	Err   error
}

func (e *ProxyError) Error() string { return fmt.Sprintf("proxy %s: %v", e.Proxy, e.Err) }
func (e *ProxyError) Unwrap() error { return e.Err }

// Declined reports whether the proxy would not try the target: it is set up wrongly, or does not let us.
func (e *ProxyError) Declined() bool {
	reply, _ := errors.AsType[tunnelError](e.Err)
	return reply.status/100 == 4 || errors.Is(e.Err, errScheme) || e.socksSaid("authentication")
}

// Rebuffed reports whether the proxy tried the target, and was turned away.
func (e *ProxyError) Rebuffed() bool {
	reply, _ := errors.AsType[tunnelError](e.Err)
	return reply.status == http.StatusBadGateway || e.socksSaid("unknown error connection refused")
}

// socksSaid reads a SOCKS reply, which the library gives only in words of its own.
func (e *ProxyError) socksSaid(words string) bool {
	failure, ok := errors.AsType[*net.OpError](e.Err)
	return ok && failure.Op == "socks connect" && strings.Contains(failure.Err.Error(), words)
}

// tunnelError is an HTTP proxy's answer that opens no tunnel.
type tunnelError struct {
	status int
	to     netip.AddrPort
}

func (e tunnelError) Error() string {
	if e.status == http.StatusProxyAuthRequired {
		return "it refused the credentials; check the user and password in WEIR_PROXY"
	}
	return fmt.Sprintf("it answered %d %s for %s", e.status, http.StatusText(e.status), e.to)
}

// proxied gives the target as its remote address, which is what evidence should record.
type proxied struct {
	net.Conn
	to netip.AddrPort
}

func (c proxied) RemoteAddr() net.Addr { return net.TCPAddrFromAddrPort(c.to) }

func throughSOCKS(ctx context.Context, exit *url.URL, to netip.AddrPort) (net.Conn, error) {
	dialer, err := proxy.FromURL(exit, proxy.Direct)
	if err != nil {
		return nil, err
	}
	return dialer.(proxy.ContextDialer).DialContext(ctx, "tcp", to.String())
}

func throughHTTP(ctx context.Context, exit *url.URL, to netip.AddrPort) (net.Conn, error) {
	dial, port := new(net.Dialer).DialContext, "80"
	if exit.Scheme == "https" {
		dial, port = new(tls.Dialer).DialContext, "443"
	}
	conn, err := dial(ctx, "tcp", net.JoinHostPort(exit.Hostname(), cmp.Or(exit.Port(), port)))
	if err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, func() { conn.Close() })
	early, err := openTunnel(conn, exit.User, to)
	if !stop() {
		return nil, ctx.Err()
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return tunnel{conn, io.MultiReader(early, conn)}, nil
}

// openTunnel sends CONNECT and returns what arrived after the reply: a server
// that speaks first may already have done so.
func openTunnel(conn net.Conn, user *url.Userinfo, to netip.AddrPort) (io.Reader, error) {
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Opaque: to.String()}, Host: to.String(), Header: http.Header{}}
	if user != nil {
		password, _ := user.Password()
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
	}
	if err := request.Write(conn); err != nil {
		return nil, err
	}
	reader := bufio.NewReader(io.LimitReader(conn, maxHeaderBytes))
	reply, err := http.ReadResponse(reader, request) //nolint:bodyclose // the body is the tunnel
	switch {
	case err != nil:
		return nil, err
	case reply.StatusCode/100 != 2:
		return nil, tunnelError{reply.StatusCode, to}
	}
	return io.LimitReader(reader, int64(reader.Buffered())), nil
}

type tunnel struct {
	net.Conn
	reader io.Reader
}

func (t tunnel) Read(p []byte) (int, error) { return t.reader.Read(p) }
