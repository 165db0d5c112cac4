package lookalike

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/net/idna"
)

// Limits of the DNS, in bytes.
const (
	maxLabel = 63
	maxName  = 253
)

// nameSet collects the valid, distinct lookalikes of one origin.
type nameSet struct {
	origin
	letters []rune
	words   []string
	// family is credited with the names that are added now.
	family Family
	// encoder checks the rules of IDNA only when the origin's own letters could
	// break them: the tables hold none that can, and the check is most of the cost.
	encoder *idna.Profile
	seen    map[string]struct{}
	names   []Name
}

func newNameSet(from origin, words []string) *nameSet {
	s := &nameSet{origin: from, letters: []rune(from.label), words: words, encoder: idna.Punycode, seen: map[string]struct{}{}}
	if !isASCII(from.subdomain + from.label + from.suffix) {
		s.encoder = idna.Registration
	}
	s.seen[from.label+"."+from.suffix] = struct{}{}
	return s
}

// add offers a label in place of the origin's.
func (s *nameSet) add(label string) { s.addUnder(label, s.suffix, s.platform) }

// splice offers the origin's label with letters[from:to] replaced.
func (s *nameSet) splice(from, to int, with ...rune) {
	s.add(string(s.letters[:from]) + string(with) + string(s.letters[to:]))
}

func (s *nameSet) addUnder(label, suffix, platform string) {
	name := label + "." + suffix
	if _, repeated := s.seen[name]; repeated {
		return
	}
	s.seen[name] = struct{}{}
	if !wellFormed(label) {
		return
	}
	domain := name
	if !isASCII(name) {
		var err error
		if domain, err = s.encoder.ToASCII(name); err != nil {
			return
		}
	}
	if fits(domain) {
		s.names = append(s.names, Name{Domain: domain, Unicode: name, Family: s.family, Platform: platform})
	}
}

// wellFormed applies the rules on characters and hyphens to each of the labels.
func wellFormed(labels string) bool {
	for label := range strings.SplitSeq(labels, ".") {
		if label == "" || label[0] == '-' || label[len(label)-1] == '-' {
			return false
		}
		position, previous := 0, rune(0)
		for _, r := range label {
			position++
			// Hyphens in third and fourth place are reserved for encodings such as xn--.
			if r < utf8.RuneSelf && !inHostNames(r) || position == 4 && r == '-' && previous == '-' {
				return false
			}
			previous = r
		}
	}
	return true
}

func fits(domain string) bool {
	if len(domain) <= maxLabel {
		return true
	}
	for label := range strings.SplitSeq(domain, ".") {
		if len(label) > maxLabel {
			return false
		}
	}
	return len(domain) <= maxName
}

func inHostNames(r rune) bool { return r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r == '-' }

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
