package lab

import (
	"bytes"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"sync"
	"time"

	"golang.org/x/crypto/cryptobyte"
)

// LogCertificate issues a certificate for the names and adds it to both of the
// lab's certificate logs. It panics if a name is not ASCII.
func (l *Lab) LogCertificate(names ...string) {
	logs := l.feeds.logs
	logs.add(logs.issue(names))
}

// LogCrowd adds n certificates for machine-made names that imitate nobody. They
// take no memory, so a benchmark can ask for millions.
func (l *Lab) LogCrowd(n int) {
	logs := l.feeds.logs
	logs.mu.Lock()
	defer logs.mu.Unlock()
	for range n {
		logs.grow(logs.crowdMember(logs.size))
	}
}

// loggedCertificate is one entry. Those at odd indexes are logged as precertificates.
type loggedCertificate struct {
	names    []string
	at       time.Time
	der, tbs []byte
}

// certificateLogs is one sequence of entries, served by both protocols.
type certificateLogs struct {
	lab   *Lab
	crowd func() loggedCertificate

	mu    sync.RWMutex
	size  uint64
	named map[uint64]loggedCertificate
	// peaks are the roots of the Merkle tree's complete subtrees, largest first.
	peaks [][sha256.Size]byte
}

// crowdLabel is overwritten in each copy of the crowd's certificate.
const crowdLabel = "0000000000000000"

func newCertificateLogs(l *Lab) *certificateLogs {
	logs := &certificateLogs{lab: l, named: map[uint64]loggedCertificate{}}
	logs.crowd = sync.OnceValue(func() loggedCertificate {
		return logs.issue([]string{"shop-" + crowdLabel + ".com", "www.shop-" + crowdLabel + ".com"})
	})
	return logs
}

func (c *certificateLogs) issue(names []string) loggedCertificate {
	now, ca := c.lab.now(), c.lab.authority
	leaf := &x509.Certificate{
		DNSNames: names, NotBefore: now, NotAfter: now.Add(leafLifetime),
		// Real certificates carry about this much in policies and timestamps.
		ExtraExtensions: []pkix.Extension{{Id: asn1.ObjectIdentifier{2, 999, 1}, Value: make([]byte, 900)}},
	}
	signed, err := sign(leaf, ca.root, ca.leafKey, ca.rootKey)
	if err != nil {
		panic(fmt.Sprintf("lab: certificate for %q: %v", names, err))
	}
	return loggedCertificate{names: names, at: now, der: signed.Raw, tbs: signed.RawTBSCertificate}
}

// crowdMember renames a copy of one certificate, which spoils only its signature.
func (c *certificateLogs) crowdMember(index uint64) loggedCertificate {
	member := c.crowd()
	label := fmt.Appendf(nil, "%016x", index*0x9e3779b97f4a7c15)
	member.der = bytes.ReplaceAll(member.der, []byte(crowdLabel), label)
	member.tbs = bytes.ReplaceAll(member.tbs, []byte(crowdLabel), label)
	return member
}

func (c *certificateLogs) add(entry loggedCertificate) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.named[c.size] = entry
	c.grow(entry)
}

func (c *certificateLogs) grow(entry loggedCertificate) {
	hash := sha256.Sum256(append([]byte{0, 0, 0}, c.timestamped(c.size, entry)...))
	for range bits.TrailingZeros64(^c.size) {
		last := len(c.peaks) - 1
		hash, c.peaks = parentHash(c.peaks[last], hash), c.peaks[:last]
	}
	c.peaks = append(c.peaks, hash)
	c.size++
}

func parentHash(left, right [sha256.Size]byte) [sha256.Size]byte {
	return sha256.Sum256(slices.Concat([]byte{1}, left[:], right[:]))
}

func (c *certificateLogs) tree() (size uint64, root [sha256.Size]byte) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	root = sha256.Sum256(nil)
	for i, peak := range slices.Backward(c.peaks) {
		if i == len(c.peaks)-1 {
			root = peak
		} else {
			root = parentHash(peak, root)
		}
	}
	return c.size, root
}

func (c *certificateLogs) entry(index uint64) loggedCertificate {
	c.mu.RLock()
	defer c.mu.RUnlock()
	if entry, ok := c.named[index]; ok {
		return entry
	}
	return c.crowdMember(index)
}

// certificates returns those logged by name, oldest first.
func (c *certificateLogs) certificates() []loggedCertificate {
	c.mu.RLock()
	defer c.mu.RUnlock()
	all := make([]loggedCertificate, 0, len(c.named))
	for _, entry := range c.named {
		all = append(all, entry)
	}
	slices.SortFunc(all, func(a, b loggedCertificate) int { return a.at.Compare(b.at) })
	return all
}

func isPrecertificate(index uint64) bool { return index%2 == 1 }

// timestamped encodes the TimestampedEntry that both protocols share.
func (c *certificateLogs) timestamped(index uint64, entry loggedCertificate) []byte {
	out := binary.BigEndian.AppendUint64(nil, uint64(entry.at.UnixMilli()))
	if isPrecertificate(index) {
		issuer := sha256.Sum256(c.lab.authority.root.RawSubjectPublicKeyInfo)
		return slices.Concat(out, []byte{0, 1}, issuer[:], sized24(entry.tbs), []byte{0, 0})
	}
	return slices.Concat(out, []byte{0, 0}, sized24(entry.der), []byte{0, 0})
}

// sized24 puts a three-byte length before data.
func sized24(data []byte) []byte {
	var b cryptobyte.Builder
	b.AddUint24LengthPrefixed(func(b *cryptobyte.Builder) { b.AddBytes(data) })
	return b.BytesOrPanic()
}
