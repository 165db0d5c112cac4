package brand

import (
	"cmp"
	"slices"
	"strings"

	"weir/pipeline/facts"
	"weir/pipeline/internal/spelling"
	"weir/pipeline/target"
)

// The techniques of a facts.Resemblance.
const (
	Keyword        = "keyword"         // paypal-alerts.example
	Subdomain      = "subdomain"       // paypal.alerts.example
	EmbeddedDomain = "embedded_domain" // paypal.com.alerts.example
	TLDSwap        = "tld_swap"        // paypal.example
	Typo           = "typo"            // paypall.example
	Keyboard       = "keyboard"        // paypak.example
	Homoglyph      = "homoglyph"       // paypa1.example
	InPath         = "path"            // alerts.example/paypal/login
)

// Imitation is the least strength at which a name is said to imitate a brand.
// A weaker resemblance is only a likeness.
const Imitation = 0.5

// maxPath bounds how much of a path is searched.
const maxPath = 96

// Match returns up to three brands that the target resembles, best first, and
// none for a host that a brand owns. Among those it imitates, a protected
// brand comes first. The cost does not depend on the number of brands.
func (x *Index) Match(t target.Target) []facts.Resemblance {
	_, closest := x.Identify(&t)
	return closest
}

// Identify returns what Owner and Match would, for the cost of one.
func (x *Index) Identify(t *target.Target) (owner string, closest []facts.Resemblance) {
	owners, lent := x.owners(t)
	if len(owners) > 0 {
		return x.brands[owners[0]].ID, nil
	}
	s := scan{matcher: x.matcher, tenant: lent > 0 || t.Platform.Domain != ""}
	if name := chosenName(t, lent); name != "" {
		s.suffix = strings.TrimPrefix(t.Host[len(name):], ".")
		s.read(spelling.Unicode(name))
		s.site = s.around(span{max(s.n-1, 0), s.n}, labelEdge)
		s.search()
	}
	if path, _, _ := strings.Cut(t.Path, "?"); len(path) > anchorSize {
		s.inPath = true
		s.read(path[:min(len(path), maxPath)])
		s.search()
	}
	return "", s.closest()
}

// chosenName returns the part of the host that whoever runs the site chose:
// all but the public suffix or the domain of the platform that lends it.
func chosenName(t *target.Target, lent int) string {
	if t.IP.IsValid() {
		return ""
	}
	if _, suffix, ok := strings.Cut(t.Site, "."); ok {
		lent = max(lent, len(suffix))
	}
	if t.SharedHost() {
		lent = max(lent, len(t.Platform.Domain))
	}
	return strings.TrimSuffix(t.Host[:max(len(t.Host)-lent, 0)], ".")
}

// scan is one search of one target.
type scan struct {
	*matcher
	text
	// site is the last label of the chosen name, and suffix is what follows it.
	site           span
	suffix         string
	tenant, inPath bool
	// found holds the best match so far of each of a few brands.
	found  [6]finding
	count  int
	hashes [maxWord + 1]uint64
}

type finding struct {
	facts.Resemblance
	at                  span
	protected, misspelt bool
}

// spellsOut reports whether all of a span is part of the brand's name, rightly spelt.
func (f *finding) spellsOut(at span) bool {
	return !f.misspelt && f.Strength >= Imitation && f.at.start <= at.start && at.end <= f.at.end
}

// offer rates a match and keeps it if it is its brand's best.
func (s *scan) offer(p *pattern, at span, edits int) {
	technique, strength := s.rate(p, at, edits)
	if strength == 0 {
		return
	}
	b := &s.brands[p.brand]
	slot := slices.IndexFunc(s.found[:s.count], func(f finding) bool { return f.Brand == b.ID })
	if slot < 0 && s.count < len(s.found) {
		slot = s.count
		s.count++
	}
	f := finding{facts.Resemblance{Brand: b.ID, Technique: technique, Text: s.quote(at), Strength: strength}, at, b.Protected, edits > 0}
	if s.inPath {
		f.at = span{maxText + at.start, maxText + at.end}
	}
	if slot < 0 {
		slices.SortFunc(s.found[:], byClaim)
		slot = len(s.found) - 1
	}
	if s.found[slot].Strength == 0 || byClaim(f, s.found[slot]) < 0 {
		s.found[slot] = f
	}
}

func byStrength(a, b finding) int {
	return cmp.Or(cmp.Compare(b.Strength, a.Strength), b.at.len()-a.at.len())
}

// byClaim puts the imitation of a protected brand before all else.
func byClaim(a, b finding) int {
	aims := func(f finding) int {
		if f.protected && f.Strength >= Imitation {
			return 1
		}
		return 0
	}
	return cmp.Or(aims(b)-aims(a), byStrength(a, b), strings.Compare(a.Brand, b.Brand))
}

func (s *scan) closest() []facts.Resemblance {
	if s.count == 0 {
		return nil
	}
	found := s.found[:s.count]
	// One brand's name is no typo of another's, however much a typo would weigh.
	for i, typo := range found {
		if typo.misspelt && slices.ContainsFunc(found, func(f finding) bool { return f.spellsOut(typo.at) }) {
			found[i].Strength = min(typo.Strength, faint)
		}
	}
	slices.SortFunc(found, byStrength)
	// The same letters imitate one brand only.
	for i := range found {
		if slices.ContainsFunc(found[:i], func(f finding) bool { return f.at.overlaps(found[i].at) && byStrength(f, found[i]) < 0 }) {
			found[i].Strength = min(found[i].Strength, faint)
		}
	}
	slices.SortFunc(found, byClaim)
	closest := make([]facts.Resemblance, min(len(found), 3))
	for i := range closest {
		closest[i] = found[i].Resemblance
	}
	return closest
}
