package certificate

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"weir/assets"
	"weir/pipeline/facts"
)

var freeIssuers = sync.OnceValue(func() []string { return assets.Lines("tls/free-issuers.txt") })

func describe(state tls.ConnectionState, host string, roots *x509.CertPool, now time.Time) facts.TLS {
	leaf := state.PeerCertificates[0]
	c := facts.TLS{
		Present:      true,
		Version:      tls.VersionName(state.Version),
		Issuer:       issuerName(leaf.Issuer),
		Subject:      cmp.Or(leaf.Subject.CommonName, leaf.Subject.String()),
		Organization: strings.Join(leaf.Subject.Organization, ", "),
		SANs:         append([]string{}, leaf.DNSNames...),
		Serial:       leaf.SerialNumber.Text(16),
		SHA256:       fmt.Sprintf("%x", sha256.Sum256(leaf.Raw)),
		NotBefore:    leaf.NotBefore.UTC(),
		NotAfter:     leaf.NotAfter.UTC(),
		AgeDays:      max(0, int(now.Sub(leaf.NotBefore)/(24*time.Hour))),
		MatchesHost:  leaf.VerifyHostname(host) == nil,
		Expired:      now.After(leaf.NotAfter),
		SelfSigned:   selfSigned(leaf),
	}
	for _, ip := range leaf.IPAddresses {
		c.SANs = append(c.SANs, ip.String())
	}
	issuer := strings.ToLower(c.Issuer)
	c.FreeIssuer = !c.SelfSigned && slices.ContainsFunc(freeIssuers(), func(name string) bool { return strings.Contains(issuer, name) })
	c.Problem = strings.Join(problems(c, host, verifyChain(state.PeerCertificates, roots, now), now), "; ")
	c.Valid = c.Problem == ""
	return c
}

// issuerName joins organisation and common name, since either alone ("R11") can say little.
func issuerName(name pkix.Name) string {
	organization := strings.Join(name.Organization, ", ")
	if organization == "" || name.CommonName == "" || strings.Contains(name.CommonName, organization) {
		return cmp.Or(name.CommonName, organization, name.String())
	}
	return organization + " (" + name.CommonName + ")"
}

func selfSigned(c *x509.Certificate) bool {
	if !bytes.Equal(c.RawIssuer, c.RawSubject) {
		return false
	}
	err := c.CheckSignature(c.SignatureAlgorithm, c.RawTBSCertificate, c.Signature)
	return err == nil || errors.As(err, new(x509.InsecureAlgorithmError))
}

// verifyChain judges trust alone: it picks a moment at which the leaf is in
// date, so that expiry does not hide an unknown authority.
func verifyChain(chain []*x509.Certificate, roots *x509.CertPool, now time.Time) error {
	leaf := chain[0]
	options := x509.VerifyOptions{Roots: roots, Intermediates: x509.NewCertPool(), CurrentTime: now}
	if now.After(leaf.NotAfter) {
		options.CurrentTime = leaf.NotAfter
	} else if now.Before(leaf.NotBefore) {
		options.CurrentTime = leaf.NotBefore
	}
	for _, intermediate := range chain[1:] {
		options.Intermediates.AddCert(intermediate)
	}
	_, err := leaf.Verify(options)
	return err
}

func problems(c facts.TLS, host string, untrusted error, now time.Time) []string {
	var found []string
	if c.Expired {
		found = append(found, "expired on "+c.NotAfter.Format(time.DateOnly))
	} else if now.Before(c.NotBefore) {
		found = append(found, "not valid until "+c.NotBefore.Format(time.DateOnly))
	}
	if !c.MatchesHost {
		found = append(found, "not issued for "+host)
	}
	switch {
	case untrusted == nil:
	case c.SelfSigned:
		found = append(found, "self-signed")
	case errors.As(untrusted, new(x509.UnknownAuthorityError)):
		found = append(found, "signed by an unknown authority")
	default:
		found = append(found, strings.TrimPrefix(untrusted.Error(), "x509: "))
	}
	return found
}
