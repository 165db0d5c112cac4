package ct

import (
	"bytes"
	"slices"
	"time"

	"golang.org/x/crypto/cryptobyte"
	"golang.org/x/crypto/cryptobyte/asn1"
)

// batch is what a run of entries holds.
type batch struct {
	entries, broken int
	names           []string
	// newest is the latest time of logging, in Unix milliseconds.
	newest int64
}

func (b *batch) loggedAt() time.Time {
	if b.newest == 0 {
		return time.Time{}
	}
	return time.UnixMilli(b.newest).UTC()
}

// leaf is one entry of a log. Its slices point into the reply.
type leaf struct {
	millis uint64
	// tbs is set for a precertificate only, and certificate is then its signed form, if at hand.
	tbs, certificate cryptobyte.String
	isPrecertificate bool
}

// read takes the TimestampedEntry that both protocols share.
func (l *leaf) read(s *cryptobyte.String) bool {
	const issuerKeyHash = 32
	var entryType uint16
	var extensions cryptobyte.String
	if !s.ReadUint64(&l.millis) || !s.ReadUint16(&entryType) || entryType > 1 {
		return false
	}
	if l.isPrecertificate = entryType == 1; l.isPrecertificate {
		return s.Skip(issuerKeyHash) && s.ReadUint24LengthPrefixed(&l.tbs) && s.ReadUint16LengthPrefixed(&extensions)
	}
	return s.ReadUint24LengthPrefixed(&l.certificate) && s.ReadUint16LengthPrefixed(&extensions)
}

func (l *leaf) names() ([]string, bool) {
	if names, ok := namesInTBS(l.tbs); ok {
		return names, true
	}
	var contents cryptobyte.String
	if certificate := l.certificate; !certificate.ReadASN1(&contents, asn1.SEQUENCE) {
		return nil, false
	}
	return namesInTBS(contents)
}

func (b *batch) add(millis int64, names []string, ok bool) {
	b.entries++
	b.newest = max(b.newest, millis)
	b.names = append(b.names, names...)
	if !ok {
		b.broken++
	}
}

// The contents of the object identifiers 2.5.4.3 and 2.5.29.17.
const (
	oidCommonName = "\x55\x04\x03"
	oidAltNames   = "\x55\x1d\x11"
)

// namesInTBS returns the DNS names and the common name of a TBSCertificate. It
// reads nothing else, which is many times quicker than crypto/x509 and accepts
// what that refuses, such as a negative serial number.
func namesInTBS(der cryptobyte.String) (names []string, ok bool) {
	var tbs, subject, wrapped, extensions cryptobyte.String
	var extended bool
	ok = der.ReadASN1(&tbs, asn1.SEQUENCE) &&
		tbs.SkipOptionalASN1(asn1.Tag(0).Constructed().ContextSpecific()) && // version
		tbs.SkipASN1(asn1.INTEGER) && // serial number
		tbs.SkipASN1(asn1.SEQUENCE) && // signature algorithm
		tbs.SkipASN1(asn1.SEQUENCE) && // issuer
		tbs.SkipASN1(asn1.SEQUENCE) && // validity
		tbs.ReadASN1(&subject, asn1.SEQUENCE) &&
		tbs.SkipASN1(asn1.SEQUENCE) && // public key
		tbs.SkipOptionalASN1(asn1.Tag(1).ContextSpecific()) &&
		tbs.SkipOptionalASN1(asn1.Tag(2).ContextSpecific()) &&
		tbs.ReadOptionalASN1(&wrapped, &extended, asn1.Tag(3).Constructed().ContextSpecific()) &&
		(!extended || wrapped.ReadASN1(&extensions, asn1.SEQUENCE))
	if !ok {
		return nil, false
	}
	if names, ok = altNames(extensions); !ok {
		return nil, false
	}
	if name := commonName(subject); bytes.IndexByte(name, '.') > 0 && !slices.Contains(names, string(name)) {
		names = append(names, string(name))
	}
	return names, true
}

func altNames(extensions cryptobyte.String) (names []string, ok bool) {
	for !extensions.Empty() {
		var extension, oid, value, list, name cryptobyte.String
		if !extensions.ReadASN1(&extension, asn1.SEQUENCE) || !extension.ReadASN1(&oid, asn1.OBJECT_IDENTIFIER) {
			return nil, false
		}
		if string(oid) != oidAltNames {
			continue
		}
		if !extension.SkipOptionalASN1(asn1.BOOLEAN) || !extension.ReadASN1(&value, asn1.OCTET_STRING) || !value.ReadASN1(&list, asn1.SEQUENCE) {
			return nil, false
		}
		for tag := asn1.Tag(0); !list.Empty(); {
			if !list.ReadAnyASN1(&name, &tag) {
				return nil, false
			}
			if tag == asn1.Tag(2).ContextSpecific() {
				names = append(names, string(name))
			}
		}
	}
	return names, true
}

func commonName(subject cryptobyte.String) []byte {
	var set, attribute, oid, value cryptobyte.String
	var tag asn1.Tag
	for subject.ReadASN1(&set, asn1.SET) {
		for set.ReadASN1(&attribute, asn1.SEQUENCE) {
			if attribute.ReadASN1(&oid, asn1.OBJECT_IDENTIFIER) && string(oid) == oidCommonName && attribute.ReadAnyASN1(&value, &tag) {
				return value
			}
		}
	}
	return nil
}
