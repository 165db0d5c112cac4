package lexical

import (
	"strings"

	"weir/pipeline/brand"
	"weir/pipeline/lexical/internal/boost"
	"weir/pipeline/lexical/internal/gram"
	"weir/pipeline/target"
)

// The aspects of a host that the model's score is shared among.
const (
	aspectSpelling = iota
	aspectRandomness
	aspectSubdomain
	aspectSuffix
	aspectBrand
	aspectWords
	aspectBuild
	aspectGeography
)

// The columns that the trees read. Changing them changes the model's format.
const (
	colLinear = iota
	colBlend
	colLabelWeight
	colLabelPeak
	colLabelLean
	colLabelLeanEach
	colLabelPhish
	colSurprise
	colSurpriseEach
	colSpoken
	colEntropy
	colVowels
	colRare
	colConsonants
	colSwitches
	colSubWeight
	colSubPeak
	colSubSurprise
	colSubLean
	colSubLength
	colSubDigits
	colFirstHonest
	colFirstLean
	colDepth
	colSuffixWeight
	colSuffixHonest
	colSuffixLean
	colTLDLength
	colRiskyTLD
	colPlatform
	colBrandStrength
	colBrandTechnique
	colBrandWeight
	colTerms
	colLength
	colDigits
	colHyphens
	colDoubles
	colOutline
	colOutlineLean
	colPunycode
	colBorrowed
	columns
)

// features says which aspect each column belongs to, and which columns may
// only ever raise the score.
func features() []boost.Feature {
	all := make([]boost.Feature, columns)
	firsts := [...]int{colLinear, colSurprise, colSubWeight, colSuffixWeight, colBrandStrength, colTerms, colLength, colBorrowed}
	for aspect, first := range firsts {
		for column := first; column < columns; column++ {
			all[column].Group = aspect
		}
	}
	for _, column := range []int{colLinear, colBlend, colLabelWeight, colSubWeight, colBrandStrength, colTerms, colRiskyTLD, colBorrowed} {
		all[column].Rising = true
	}
	return all
}

// The tokens of a host, beside its n-grams.
const (
	tokenSuffix = iota
	tokenTLD
	tokenKind
	tokenFirst
	tokenOutline
	tokenSized
	tokenSuffixOutline
	tokenSuffixSized
	tokenSubOutline
	tokenSuffixDepth
	tokenImitation
	tokenBrand
	tokenCount
)

// anatomy is what the model measures in a host without its weights.
type anatomy struct {
	label, subdomain texture
	tokens           [tokenCount]gram.Token
}

func (r *reading) anatomy() anatomy {
	x := anatomy{label: textureOf(r.label), subdomain: textureOf(r.subdomain)}
	suffix := gram.NewToken('s', r.Suffix)
	first, _, _ := strings.Cut(r.subdomain, ".")
	likeness := r.inHost()
	x.tokens = [...]gram.Token{
		tokenSuffix:        suffix,
		tokenTLD:           gram.NewToken('t', r.tld()),
		tokenKind:          gram.NewToken('k', "").With(r.platformKind()),
		tokenFirst:         gram.NewToken('f', first),
		tokenOutline:       x.label.outline.With('o'),
		tokenSized:         x.label.sized.With('z'),
		tokenSuffixOutline: (suffix + x.label.outline).With('O'),
		tokenSuffixSized:   (suffix + x.label.sized).With('Z'),
		tokenSubOutline:    x.subdomain.sized.With('u'),
		tokenSuffixDepth:   suffix.With(min(r.depth, 3)),
		tokenImitation:     gram.NewToken('i', likeness.Technique).With(int(likeness.Strength * 20)).With(flag(r.Tenant())),
		tokenBrand:         gram.NewToken('b', likeness.Brand).With(flag(likeness.Strength >= brand.Imitation)),
	}
	return x
}

// row measures a host for the trees. It also returns the few characters that
// the n-gram weights find most alarming.
func (r *reading) row(table *gram.Table, x *anatomy) (row boost.Row, alarming string) {
	label, sub := table.Text(r.label), table.Text(r.subdomain)
	var cells [tokenCount]gram.Standing
	linear := label.Weight + sub.Weight
	for i, token := range x.tokens {
		cells[i] = table.Token(token)
		linear += cells[i].Weight
	}
	// Trees split on one column at a time, and would need many splits to learn this sum.
	blend := 6*linear + 0.8*label.Lean() + 0.3*sub.Lean()
	size := max(len(r.label), 1)
	likeness := r.inHost()
	for column, value := range [columns]int{
		colLinear:         logOdds(linear),
		colBlend:          int(128 + blend),
		colLabelWeight:    logOdds(label.Weight),
		colLabelPeak:      int(label.Peak * 16),
		colLabelLean:      int(128 + 2*label.Lean()),
		colLabelLeanEach:  128 + perCharacter(label.Lean(), r.label),
		colLabelPhish:     perCharacter(label.Phish, r.label),
		colSurprise:       int(label.Honest),
		colSurpriseEach:   perCharacter(label.Honest, r.label),
		colSpoken:         perCharacter(label.Spoken, r.label),
		colEntropy:        int(r.entropy * 32),
		colVowels:         100 * x.label.vowels / size,
		colRare:           100 * x.label.rare / size,
		colConsonants:     x.label.consonants,
		colSwitches:       x.label.switches,
		colSubWeight:      logOdds(sub.Weight + cells[tokenFirst].Weight + cells[tokenSubOutline].Weight),
		colSubPeak:        int(sub.Peak * 16),
		colSubSurprise:    perCharacter(sub.Honest, r.subdomain),
		colSubLean:        int(128 + 2*sub.Lean()),
		colSubLength:      len(r.subdomain),
		colSubDigits:      x.subdomain.digits,
		colFirstHonest:    cells[tokenFirst].Honest,
		colFirstLean:      lean(cells[tokenFirst].Phish, cells[tokenFirst].Honest),
		colDepth:          r.depth,
		colSuffixWeight:   logOdds(cells[tokenSuffix].Weight + cells[tokenTLD].Weight + cells[tokenKind].Weight + cells[tokenSuffixDepth].Weight),
		colSuffixHonest:   cells[tokenSuffix].Honest / 6,
		colSuffixLean:     lean(cells[tokenSuffix].Phish, cells[tokenSuffix].Honest) / 2,
		colTLDLength:      min(len(r.tld()), 4),
		colRiskyTLD:       flag(riskyTLDs()[r.Suffix]),
		colPlatform:       r.platformKind(),
		colBrandStrength:  int(likeness.Strength * 100),
		colBrandTechnique: techniqueCode(likeness.Technique),
		colBrandWeight:    logOdds(cells[tokenImitation].Weight + cells[tokenBrand].Weight),
		colTerms:          len(r.words.inHost),
		colLength:         len(r.label),
		colDigits:         x.label.digits,
		colHyphens:        x.label.hyphens,
		colDoubles:        x.label.doubles,
		colOutline:        logOdds(cells[tokenOutline].Weight + cells[tokenSized].Weight + cells[tokenSuffixOutline].Weight + cells[tokenSuffixSized].Weight),
		colOutlineLean:    lean(cells[tokenSuffixSized].Phish, cells[tokenSuffixSized].Honest),
		colPunycode:       flag(r.shown != r.Host),
		colBorrowed:       flag(r.borrowed != ""),
	} {
		row[column] = uint8(max(0, min(255, value)))
	}
	const fragment = 7
	if sub.Peak > label.Peak {
		return row, r.subdomain[max(0, sub.PeakEnd-fragment):sub.PeakEnd]
	}
	return row, r.label[max(0, label.PeakEnd-fragment):label.PeakEnd]
}

func logOdds(weight float32) int { return int(128 + 10*weight) }

// perBit is how many steps of a column stand for one bit a character.
const perBit = 20

func perCharacter(bits float32, text string) int { return int(perBit * bits / float32(len(text)+1)) }

// lean says how much more common a token is in phishing than in honest names.
func lean(phish, honest int) int { return 128 + phish - honest }

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

func (r *reading) platformKind() int {
	switch {
	case !r.Tenant():
		return 0
	case r.Platform.Kind == target.PrivateSuffix:
		return 1
	case r.Platform.Kind == target.FreeHosting:
		return 2
	}
	return 3
}

func techniqueCode(technique string) int {
	switch technique {
	case "":
		return 0
	case brand.TLDSwap:
		return 1
	case brand.Subdomain:
		return 2
	case brand.Keyword:
		return 3
	case brand.Typo, brand.Keyboard:
		return 4
	}
	return 5
}
