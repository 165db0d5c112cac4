package brand

import (
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"weir/pipeline/internal/spelling"
)

// pattern is one spelling that points to a brand.
type pattern struct {
	plain, shape string
	brand        int
	// everyday patterns mean the brand only in context.
	everyday bool
	// disguised patterns write one letter as two, or two as one.
	disguised bool
	// minor patterns are the names of a brand's lesser domains. Few people know
	// them, so only a close copy of the whole domain is an imitation.
	minor bool
	// generic patterns are an ordinary word after a letter or two, as "icloud"
	// and "usbank" are. Many honest names end the same way.
	generic bool
}

// editsAllowed scales the tolerance for typos to the pattern's length.
func (p *pattern) editsAllowed() int {
	switch {
	case len(p.plain) < 5 || p.disguised:
		return 0
	case len(p.plain) < 10:
		return 1
	}
	return 2
}

// patternsOf returns a brand's keywords, the names of its domains, and their
// disguises.
func patternsOf(b *Brand, index int) []pattern {
	var patterns []pattern
	add := func(word string, p pattern) {
		var x text
		x.read(spelling.Unicode(word))
		plain := string(x.plain[:x.n])
		if x.n < 2 || strings.ContainsRune(plain, spelling.Foreign) ||
			slices.ContainsFunc(patterns, func(q pattern) bool { return q.plain == plain }) {
			return
		}
		p.plain, p.shape, p.brand = plain, string(x.shape[:x.n]), index
		p.generic = x.n >= 5 && (isWord(plain[1:]) || x.n >= 6 && isWord(plain[2:]))
		patterns = append(patterns, p)
	}
	for _, keyword := range b.Keywords {
		add(keyword, pattern{everyday: b.IsEveryday(keyword) || b.unreviewed(keyword) && isWord(keyword)})
	}
	previous := ""
	for i, domain := range b.Domains {
		label, rest, _ := strings.Cut(domain, ".")
		// Short labels of a brand's lesser domains, such as me.com, say nothing of it.
		if label == previous || len(label) < 6 && (i > 0 || !b.unreviewed(b.ID)) {
			continue
		}
		previous = label
		if suffix, _ := publicsuffix.PublicSuffix(domain); suffix == rest {
			add(label, pattern{everyday: isWord(label), minor: (i > 0 || b.IsEveryday(b.ID)) && !b.unreviewed(b.ID)})
		}
	}
	for _, p := range slices.Clone(patterns) {
		for _, disguise := range disguises(p.plain) {
			add(disguise, pattern{everyday: p.everyday, minor: p.minor, disguised: true})
		}
	}
	return patterns
}

func isWord(word string) bool { return spelling.English().Has([]byte(word)) }

// unreviewed reports whether a keyword comes from the analyst, and so carries
// no pack's word on whether it is an everyday one.
func (b *Brand) unreviewed(keyword string) bool {
	if !b.Protected {
		return false
	}
	i, known := slices.BinarySearchFunc(packs(), *b, byID)
	return !known || !slices.Contains(packs()[i].Keywords, keyword)
}

// disguises returns word with "rn" for "m" and the like, at each place in turn
// and at all of them.
func disguises(word string) []string {
	if len(word) < 4 {
		return nil
	}
	var all []string
	for _, swap := range [...][2]string{{"m", "rn"}, {"m", "nn"}, {"w", "vv"}, {"d", "cl"}, {"rn", "m"}, {"cl", "d"}} {
		for at := range len(word) {
			if rest, ok := strings.CutPrefix(word[at:], swap[0]); ok {
				all = append(all, word[:at]+swap[1]+rest)
			}
		}
		if strings.Count(word, swap[0]) > 1 {
			all = append(all, strings.ReplaceAll(word, swap[0], swap[1]))
		}
	}
	return all
}

// distance returns how many insertions, deletions, substitutions and swaps of
// neighbours turn a into b, or limit+1 if that is more than limit.
func distance(a string, b []byte, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if len(a) == 0 || len(b) == 0 {
		return min(len(a)+len(b), limit+1)
	}
	if limit == 0 || len(a) > len(b)+limit || len(b) > len(a)+limit {
		return limit + 1
	}
	rest := min(distance(a[1:], b[1:], limit-1), distance(a[1:], b, limit-1), distance(a, b[1:], limit-1))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		rest = min(rest, distance(a[2:], b[2:], limit-1))
	}
	return rest + 1
}
