package lab

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"time"
)

const leafLifetime = 90 * Day

// authority issues the certificates of one lab. Its key never leaves memory.
type authority struct {
	root    *x509.Certificate
	rootKey *ecdsa.PrivateKey
	leafKey *ecdsa.PrivateKey // shared by all sites
}

func newAuthority(now time.Time) (a *authority, err error) {
	a = &authority{}
	if a.rootKey, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
		return nil, err
	}
	if a.leafKey, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
		return nil, err
	}
	root := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "Weir Lab CA", Organization: []string{"Weir Lab"}},
		NotBefore: now.AddDate(-10, 0, 0), NotAfter: now.AddDate(20, 0, 0),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}
	a.root, err = sign(root, root, a.rootKey, a.rootKey)
	return a, err
}

func (a *authority) pem() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: a.root.Raw})
}

// certificate returns a site's certificate. It is issued on first use, and
// again when the clock has left its period, unless it is meant to be expired.
func (a *authority) certificate(site *entry, now time.Time) (*tls.Certificate, error) {
	held := site.leaf.Load()
	if held != nil && (site.Certificate == ExpiredCertificate || now.After(held.Leaf.NotBefore) && now.Before(held.Leaf.NotAfter)) {
		return held, nil
	}
	issued, err := a.issue(site, now)
	if err != nil {
		return nil, err
	}
	site.leaf.CompareAndSwap(held, issued)
	return site.leaf.Load(), nil
}

func (a *authority) issue(site *entry, now time.Time) (*tls.Certificate, error) {
	leaf := &x509.Certificate{
		DNSNames: []string{site.Host},
		// As old as a young domain; an older one has renewed since.
		NotBefore: now.Add(-min(max(now.Sub(site.created()), time.Hour), 40*Day)),
		KeyUsage:  x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	if site.Wildcard {
		leaf.DNSNames = append(leaf.DNSNames, "*."+site.Host)
	}
	issuer, issuerKey := a.root, a.rootKey
	switch site.Certificate {
	case ExpiredCertificate:
		leaf.NotBefore = now.Add(-leafLifetime - 12*Day)
	case SelfSignedCertificate:
		issuer, issuerKey = leaf, a.leafKey
	case WrongHostCertificate:
		leaf.DNSNames = []string{"server14.sluice-hosting.example"}
	}
	leaf.Subject.CommonName, leaf.NotAfter = leaf.DNSNames[0], leaf.NotBefore.Add(leafLifetime)
	signed, err := sign(leaf, issuer, a.leafKey, issuerKey)
	if err != nil {
		return nil, err
	}
	return &tls.Certificate{Certificate: [][]byte{signed.Raw}, PrivateKey: a.leafKey, Leaf: signed}, nil
}

func sign(subject, issuer *x509.Certificate, subjectKey, issuerKey *ecdsa.PrivateKey) (*x509.Certificate, error) {
	der, err := x509.CreateCertificate(rand.Reader, subject, issuer, subjectKey.Public(), issuerKey)
	if err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}
