package certificate

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"io"
	"net"
	"testing"
	"time"

	"weir/pipeline/facts"
	"weir/pipeline/target"
)

func now() time.Time { return time.Date(2026, 6, 10, 12, 0, 0, 0, time.UTC) }

// issue signs a template that is valid for 90 days from age days ago. A nil issuer makes it self-signed.
func issue(t *testing.T, template x509.Certificate, age int, issuer *tls.Certificate) *tls.Certificate {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	template.NotBefore, template.NotAfter = now().AddDate(0, 0, -age), now().AddDate(0, 0, 90-age)
	if template.IsCA {
		template.BasicConstraintsValid, template.NotAfter = true, now().AddDate(5, 0, 0)
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: &template, PrivateKey: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, &template, issuer.Leaf, &key.PublicKey, issuer.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	leaf, err := x509.ParseCertificate(der)
	if err != nil {
		t.Fatal(err)
	}
	return &tls.Certificate{Certificate: append([][]byte{der}, issuer.Certificate...), PrivateKey: key, Leaf: leaf}
}

// inspect probes a target whose every dial reaches serve.
func inspect(t *testing.T, text string, roots *x509.CertPool, serve func(net.Conn)) (facts.TLS, error) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			serve(conn)
			conn.Close()
		}
	}()
	parsed, err := target.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return Probe{Roots: roots, Now: now, Dial: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, listener.Addr().String())
	}}.Inspect(t.Context(), parsed)
}

func presenting(c *tls.Certificate, config *tls.Config) func(net.Conn) {
	config.Certificates = []tls.Certificate{*c}
	return func(conn net.Conn) { _, _ = io.Copy(io.Discard, tls.Server(conn, config)) }
}

func TestCertificates(t *testing.T) {
	authority := func(organization, name string, issuer *tls.Certificate) *tls.Certificate {
		return issue(t, x509.Certificate{IsCA: true, Subject: pkix.Name{Organization: []string{organization}, CommonName: name}}, 999, issuer)
	}
	root := authority("Heron Trust", "Root", nil)
	free, stranger := authority("Let's Encrypt", "R11", root), authority("Stranger", "Root", nil)
	roots := x509.NewCertPool()
	roots.AddCert(root.Leaf)
	site := x509.Certificate{Subject: pkix.Name{CommonName: "heron.com"}, DNSNames: []string{"*.heron.com"}, IPAddresses: []net.IP{net.ParseIP("2001:db8::1")}}

	for _, c := range []struct {
		host    string
		age     int
		issuer  *tls.Certificate
		problem string
	}{
		{"www.heron.com", 3, free, ""},
		{"[2001:db8::1]", 3, root, ""},
		{"a.b.heron.com", 3, free, "not issued for a.b.heron.com"},
		{"www.heron.com", 91, free, "expired on 2026-06-09"},
		{"www.heron.com", -1, free, "not valid until 2026-06-11"},
		{"www.heron.com", 3, nil, "self-signed"},
		{"www.heron.com", 91, stranger, "expired on 2026-06-09; signed by an unknown authority"},
	} {
		got, err := inspect(t, c.host, roots, presenting(issue(t, site, c.age, c.issuer), new(tls.Config)))
		if err != nil || !got.Present || got.Problem != c.problem || got.Valid != (c.problem == "") || got.AgeDays != max(c.age, 0) ||
			got.FreeIssuer != (c.issuer == free) || got.SelfSigned != (c.issuer == nil) || got.Expired != (c.age > 90) || len(got.SANs) != 2 {
			t.Errorf("%s, want problem %q: got %+v, %v", c.host, c.problem, got, err)
		}
		if c.issuer == free && got.Issuer != "Let's Encrypt (R11)" {
			t.Errorf("issuer = %q", got.Issuer)
		}
	}
}

func TestAwkwardServersStillShowTheirCertificate(t *testing.T) {
	for version, config := range map[string]*tls.Config{
		"TLS 1.0": {MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS10},
		"TLS 1.2": {MaxVersion: tls.VersionTLS12, ClientAuth: tls.RequireAnyClientCert},
	} {
		got, err := inspect(t, "heron.com", x509.NewCertPool(), presenting(issue(t, x509.Certificate{}, 1, nil), config))
		if err != nil || !got.Present || got.Version != version {
			t.Errorf("%s: got %+v, %v", version, got, err)
		}
	}
}

func TestNoHandshake(t *testing.T) {
	got, err := inspect(t, "heron.com", nil, func(conn net.Conn) { _, _ = io.WriteString(conn, "HTTP/1.1 400 Bad Request\r\n\r\n") })
	if err == nil || got.Present || got.SANs == nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestPort(t *testing.T) {
	refused := errors.New("refused")
	for text, want := range map[string]string{"heron.com": "heron.com:443", "https://heron.com:8443/": "heron.com:8443", "http://heron.com:8080/": "heron.com:443"} {
		parsed, _ := target.Parse(text)
		var dialled string
		_, err := Probe{Dial: func(_ context.Context, _, addr string) (net.Conn, error) {
			dialled = addr
			return nil, refused
		}}.Inspect(t.Context(), parsed)
		if dialled != want || !errors.Is(err, refused) {
			t.Errorf("%s: dialled %s, %v", text, dialled, err)
		}
	}
}
