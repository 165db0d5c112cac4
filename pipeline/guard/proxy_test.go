package guard

import (
	"bufio"
	"context"
	"crypto/x509"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"strings"
	"testing"
)

// exit serves one proxy connection, and returns a dialer that uses it.
func exit(t *testing.T, scheme, password string, serve func(net.Conn)) Dialer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			serve(conn)
		}
	}()
	proxy := &url.URL{Scheme: scheme, Host: listener.Addr().String(), User: url.UserPassword("ann", password)}
	return Dialer{Policy: loopbackOnly(), Resolver: zone{"site.test": "127.0.0.1"}, Proxy: proxy}
}

// serveConnect and serveSOCKS want ann:s3cret, and greet with the address they were asked for.
func serveConnect(conn net.Conn) {
	request, err := http.ReadRequest(bufio.NewReader(conn))
	if err != nil || request.Header.Get("Proxy-Authorization") != "Basic YW5uOnMzY3JldA==" {
		fmt.Fprint(conn, "HTTP/1.1 407 No\r\n\r\n")
		return
	}
	fmt.Fprint(conn, "HTTP/1.1 200 OK\r\n\r\n"+request.RequestURI)
}

func serveSOCKS(conn net.Conn) {
	read := func(n byte) []byte {
		b := make([]byte, n)
		_, _ = io.ReadFull(conn, b)
		return b
	}
	read(read(2)[1])
	fmt.Fprint(conn, "\x05\x02")
	if user, password := read(read(2)[1]), read(read(1)[0]); string(user)+":"+string(password) != "ann:s3cret" {
		fmt.Fprint(conn, "\x01\x01")
		return
	}
	fmt.Fprint(conn, "\x01\x00")
	request := read(10)
	to := netip.AddrPortFrom(netip.AddrFrom4([4]byte(request[4:8])), binary.BigEndian.Uint16(request[8:]))
	fmt.Fprint(conn, "\x05\x00\x00\x01\x00\x00\x00\x00\x00\x00"+to.String())
}

func TestProxies(t *testing.T) {
	for scheme, serve := range map[string]func(net.Conn){"http": serveConnect, "socks5": serveSOCKS, "socks5h": serveSOCKS} {
		t.Run(scheme, func(t *testing.T) {
			d := exit(t, scheme, "s3cret", serve)
			conn, err := d.DialContext(t.Context(), "tcp", "site.test:4443")
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close()
			if asked, _ := io.ReadAll(conn); string(asked) != "127.0.0.1:4443" || conn.RemoteAddr().String() != string(asked) {
				t.Errorf("the proxy was asked for %q, and the remote address is %s", asked, conn.RemoteAddr())
			}

			d.Policy = Policy{}
			if _, err := d.DialContext(t.Context(), "tcp", "site.test:4443"); !errors.As(err, new(*Refusal)) {
				t.Errorf("a proxy lifted the policy: %v", err)
			}

			_, err = exit(t, scheme, "hunter2", serve).DialContext(t.Context(), "tcp", "site.test:4443")
			if failure, ok := errors.AsType[*ProxyError](err); !ok || !failure.Declined() || failure.Rebuffed() || strings.Contains(err.Error(), "hunter2") {
				t.Errorf("with a wrong password: %v", err)
			}
		})
	}
}

func TestAProxyTellsOfAClosedPort(t *testing.T) {
	for scheme, replies := range map[string][]string{
		"http":   {"HTTP/1.1 502 Bad Gateway\r\n\r\n"},
		"socks5": {"\x05\x00", "\x05\x05\x00\x01\x00\x00\x00\x00\x00\x00"},
	} {
		_, err := exit(t, scheme, "", func(conn net.Conn) {
			for _, reply := range replies {
				_, _ = conn.Read(make([]byte, 1024))
				fmt.Fprint(conn, reply)
			}
		}).DialContext(t.Context(), "tcp", "site.test:443")
		if failure, ok := errors.AsType[*ProxyError](err); !ok || !failure.Rebuffed() || failure.Declined() {
			t.Errorf("%s: %v", scheme, err)
		}
	}
}

func TestSilentProxyIsGivenUp(t *testing.T) {
	for _, scheme := range []string{"http", "https", "socks5"} {
		ctx, cancel := context.WithCancel(t.Context())
		d := exit(t, scheme, "", func(conn net.Conn) {
			_, _ = conn.Read(make([]byte, 1))
			cancel()
			_, _ = io.Copy(io.Discard, conn)
		})
		if _, err := d.DialContext(ctx, "tcp", "site.test:443"); err == nil {
			t.Errorf("%s: the dial succeeded", scheme)
		}
	}
}

func TestCredentialsAreNotSentToAnUntrustedProxy(t *testing.T) {
	server := httptest.NewTLSServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the proxy got a request") }))
	defer server.Close()
	proxy := &url.URL{Scheme: "https", Host: server.Listener.Addr().String(), User: url.UserPassword("ann", "s3cret")}
	_, err := Dialer{Policy: loopbackOnly(), Proxy: proxy}.DialContext(t.Context(), "tcp", proxy.Host)
	if !errors.As(err, new(x509.UnknownAuthorityError)) {
		t.Errorf("got %v", err)
	}
}
