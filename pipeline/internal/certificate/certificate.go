// Package certificate reads the certificate that a host presents. A bad
// certificate is evidence, not a failure. Start at [Probe].
package certificate

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"time"

	"weir/pipeline/facts"
	"weir/pipeline/target"
)

const handshakeTimeout = 10 * time.Second

// Probe shakes hands with hosts and sends them nothing else.
type Probe struct {
	// Dial opens the connection; it should be the guard's.
	Dial func(ctx context.Context, network, addr string) (net.Conn, error)
	// Roots are the trusted authorities; nil means the system's.
	Roots *x509.CertPool
	// Now is the clock; nil means time.Now.
	Now func() time.Time
}

// Inspect describes the certificate at the target's port, or at 443 when the
// target is not https. It fails only when no certificate was seen.
func (p Probe) Inspect(ctx context.Context, t target.Target) (facts.TLS, error) {
	host := t.Host
	if t.IP.IsValid() {
		host = t.IP.String()
	}
	port := "443"
	if t.Scheme == "https" && t.Port != "" {
		port = t.Port
	}
	state, err := p.handshake(ctx, host, port)
	if err != nil {
		return facts.TLS{SANs: []string{}}, fmt.Errorf("no TLS handshake with %s: %w", net.JoinHostPort(host, port), err)
	}
	now := time.Now
	if p.Now != nil {
		now = p.Now
	}
	return describe(state, host, p.Roots, now()), nil
}

// handshake succeeds as soon as the server has shown a certificate, even if it
// then breaks off, as one that demands a client certificate does.
func (p Probe) handshake(ctx context.Context, host, port string) (tls.ConnectionState, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	var seen tls.ConnectionState
	conn, err := p.Dial(ctx, "tcp", net.JoinHostPort(host, port))
	if err != nil {
		return seen, err
	}
	client := tls.Client(conn, &tls.Config{
		ServerName:         host,
		InsecureSkipVerify: true, // describe verifies, and records the outcome.
		MinVersion:         tls.VersionTLS10,
		CipherSuites:       everyCipherSuite(),
		VerifyConnection: func(state tls.ConnectionState) error {
			seen = state
			return nil
		},
	})
	defer client.Close()
	if err := client.HandshakeContext(ctx); len(seen.PeerCertificates) == 0 {
		return seen, err
	}
	return seen, nil
}

func everyCipherSuite() []uint16 {
	var ids []uint16
	for _, suite := range append(tls.CipherSuites(), tls.InsecureCipherSuites()...) {
		ids = append(ids, suite.ID)
	}
	return ids
}
