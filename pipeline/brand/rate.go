package brand

// faint is the strength of a likeness that is worth showing and no more.
const faint = 0.3

// rate says how a match was made and how surely it imitates the brand. A
// strength of 0 is a coincidence.
func (s *scan) rate(p *pattern, at span, edits int) (technique string, strength float64) {
	if s.coincidence(p, at, edits) {
		return "", 0
	}
	b := &s.brands[p.brand]
	set := s.settingOf(b, at)
	lookalike := p.disguised || string(s.letters(at)) != p.plain || s.foreign(at)
	switch {
	case s.inPath && lookalike:
		return "", 0
	case s.inPath:
		return InPath, s.ratePath(p, set)
	case edits > 0 && slipOfFinger(p.plain, s.letters(at)):
		return Keyboard, s.rateTypo(p, at, edits, set)
	case edits > 0:
		return Typo, s.rateTypo(p, at, edits, set)
	case lookalike:
		return Homoglyph, s.rateHomoglyph(p, at, set)
	case at == s.site && s.strongestInside(at) >= wordEdge && !s.ownsLabel(b):
		return Typo, s.rateTypo(p, at, 1, set)
	case at == s.site && !s.tenant:
		return TLDSwap, s.rateSwap(p)
	case set.left && s.spellsDomain(b, at):
		return EmbeddedDomain, s.rateDomain(p, at, set)
	case at.end <= s.site.start:
		return Subdomain, s.rateKeyword(p, at, set)
	}
	return Keyword, s.rateKeyword(p, at, set)
}

// coincidence weeds out letters that only happen to spell a pattern.
func (s *scan) coincidence(p *pattern, at span, edits int) bool {
	bounded := s.edges[at.start] > noEdge && s.edges[at.end] > noEdge
	token := s.around(at, wordEdge)
	switch cut := s.strongestInside(at); {
	case cut >= wordEdge && (!bounded || len(p.plain) < 4), cut == labelEdge && (edits > 0 || p.minor):
		return true
	case s.digits(at)*2 > at.len() && string(s.letters(at)) != p.plain:
		return true
	case len(p.plain) < 5 && token != at && string(s.letters(at)) != p.plain && !s.foreign(at):
		return true
	case bounded:
		// A few letters between digits are common in random strings.
		return len(p.plain) < 5 && s.digits(token)-s.digits(at) != token.len()-at.len()
	case len(p.plain) < 6:
		return s.insideWord(at, 1)
	}
	return s.insideWord(at, 2)
}

// doubtful patterns are those that other people's names hold all the time.
func (p *pattern) doubtful() bool { return p.everyday || len(p.plain) < 4 }

func (s *scan) rateKeyword(p *pattern, at span, set setting) float64 {
	size := len(p.plain)
	bounded := set.left && set.right
	switch {
	case p.doubtful() && bounded && set.context:
		return 0.7
	case p.doubtful() && bounded:
		return faint
	case p.doubtful(), p.minor && !bounded:
		return 0
	case p.generic && !set.left:
		return 0
	case bounded && set.context:
		return 0.9
	case bounded && size < 6:
		return 0.6
	case bounded && at.end <= s.site.start && at == s.around(at, labelEdge):
		// A label that is just the brand's name is made to be read as its domain.
		return 0.85
	case bounded:
		return 0.75
	case set.context && (set.left || size >= 6):
		return 0.7
	case size >= 8, size >= 6 && (set.left || set.right):
		return 0.6
	case set.left && s.brands[p.brand].Protected:
		return 0.5
	case size >= 5 && set.left, size >= 6:
		return faint
	}
	return 0
}

func (s *scan) rateDomain(p *pattern, at span, set setting) float64 {
	switch {
	case !p.doubtful():
		return 0.95
	case s.edges[at.end] == labelEdge && len(p.plain) > 2, set.context:
		return 0.85
	case s.riskySuffix() || string(s.letters(s.next(at.end, digitEdge))) == "com":
		return 0.7
	}
	return 0.4
}

// rateSwap rates the brand's very name under a suffix it is not known to hold.
// That is often the brand itself, in a country the pack does not list.
func (s *scan) rateSwap(p *pattern) float64 {
	protected := s.brands[p.brand].Protected
	switch {
	case s.riskySuffix() && (protected || !p.doubtful()):
		return 0.8
	case !p.doubtful():
		return 0.6
	case protected && s.brands[p.brand].unreviewed(p.plain):
		return 0.5
	}
	return faint
}

func (s *scan) rateHomoglyph(p *pattern, at span, set setting) float64 {
	bounded := set.left && set.right
	switch foreign := s.foreign(at); {
	case s.ordinary(at):
		return min(faint, s.rateKeyword(p, at, set))
	case p.minor && at != s.site:
		return 0
	case at == s.site && (len(p.plain) >= 5 || foreign):
		return 0.95
	case foreign && bounded && !p.doubtful():
		return 0.95
	case at == s.site && s.digits(at) > 0 && s.sharesSuffix(&s.brands[p.brand]):
		return 0.6
	case len(p.plain) < 5 && bounded && set.context:
		return 0.7
	case len(p.plain) < 5:
		return 0
	case bounded && (set.context || !p.everyday):
		return 0.9
	}
	return s.rateKeyword(p, at, set)
}

func (s *scan) rateTypo(p *pattern, at span, edits int, set setting) float64 {
	b := &s.brands[p.brand]
	// Each edit spends some of the letters that make a likeness unlikely by chance.
	size := len(p.plain) - 3*(edits-1)
	// Another letter before the same ordinary word makes another name: pCloud.
	stemChanged := p.generic && size < 9 && (s.plain[at.start] != p.plain[0] || s.plain[at.start+1] != p.plain[1] && !isWord(p.plain[1:]))
	bounded := set.left && set.right
	switch {
	case s.ordinary(at):
		if at == s.site && size >= 6 {
			return faint
		}
		return 0
	case at == s.site && size >= 6 && s.sharesSuffix(b) && stemChanged:
		return 0.55
	case at == s.site && size >= 6 && s.sharesSuffix(b) && (p.minor || size == 6 && s.anotherName(p, at)):
		return 0.75
	case at == s.site && size >= 6 && s.sharesSuffix(b):
		return 0.85 - 0.2*float64(edits-1)
	case at == s.site && size >= 6 && (b.Protected || s.riskySuffix() || !p.everyday && !p.minor && !stemChanged):
		return 0.7 - 0.1*float64(edits-1)
	case at == s.site && b.Protected && (s.sharesSuffix(b) || s.riskySuffix()):
		return 0.55
	case at == s.site:
		return 0.4
	case p.minor || stemChanged:
		return 0
	case bounded && (set.context || s.spellsDomain(b, at)) && (size >= 6 || !p.everyday):
		return 0.68
	case p.everyday || size < 6:
		return 0
	case bounded && size >= 7, set.context && set.left:
		return 0.55
	case bounded, set.left && size >= 9:
		return 0.4
	}
	return 0
}

// anotherName reports whether a match changes a letter of the pattern for one
// that is nowhere near it. Short names differ from each other that way by chance.
func (s *scan) anotherName(p *pattern, at span) bool {
	if at.len() != len(p.plain) || slipOfFinger(p.plain, s.letters(at)) {
		return false
	}
	changed := 0
	for i, c := range s.letters(at) {
		if c != p.plain[i] {
			changed++
		}
	}
	return changed == 1
}

// ratePath is wary: honest pages name brands in their paths all day.
func (s *scan) ratePath(p *pattern, set setting) float64 {
	switch {
	case p.doubtful() || !set.left || !set.right:
		return 0
	case set.context || s.tenant:
		return 0.5
	}
	return faint
}
