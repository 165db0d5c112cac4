package lookalike

import (
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"weir/assets"
)

// A disguise is a piece of a label with the glyphs that pass for it.
type disguise struct {
	piece  string
	glyphs []string
}

// glyphTables keep the far-fetched glyphs apart, because pairs of swaps grow
// with the square of the table.
type glyphTables struct {
	common, rare []disguise
	// scripts maps a script's name to its stand-in for each Latin letter.
	scripts map[string]map[rune]rune
}

var glyphs = sync.OnceValue(func() glyphTables {
	t := glyphTables{scripts: map[string]map[rune]rune{}}
	for _, line := range append(assets.Lines("lookalike/shapes.txt"), assets.Lines("lookalike/letters.txt")...) {
		piece, rest, _ := strings.Cut(line, " ")
		common, rare, _ := strings.Cut(rest, "|")
		t.common = append(t.common, disguise{piece, strings.Fields(common)})
		t.rare = append(t.rare, disguise{piece, strings.Fields(rare)})
	}
	for _, line := range assets.Lines("lookalike/scripts.txt") {
		fields := strings.Fields(line)
		letters := map[rune]rune{}
		for _, pair := range fields[1:] {
			latin, other, _ := strings.Cut(pair, ":")
			letters[rune(latin[0])], _ = utf8.DecodeRuneInString(other)
			t.rare = append(t.rare, disguise{latin, []string{other}})
		}
		t.scripts[fields[0]] = letters
	}
	return t
})

// swapGlyph disguises one letter.
func swapGlyph(s *nameSet) {
	disguised(s.label, glyphs().common, s.add)
	disguised(s.label, glyphs().rare, s.add)
	if !isASCII(s.label) {
		undisguise(s)
	}
}

// swapTwoGlyphs disguises a second letter of every label with one disguised.
func swapTwoGlyphs(s *nameSet) {
	common := glyphs().common
	disguised(s.label, common, func(once string) { disguised(once, common, s.add) })
}

// disguised yields label with one glyph in place of a piece, at every run of
// successive occurrences: a forger who swaps one "o" often swaps them all.
func disguised(label string, table []disguise, yield func(string)) {
	for _, d := range table {
		for start := indexFrom(label, d.piece, 0); start >= 0; start = indexFrom(label, d.piece, start+len(d.piece)) {
			for _, glyph := range d.glyphs {
				head, done := "", 0
				for at := start; at >= 0; at = indexFrom(label, d.piece, done) {
					swapped := head + label[done:at] + glyph + label[at+len(d.piece):]
					done = at + len(d.piece)
					head = swapped[:len(swapped)-len(label[done:])]
					yield(swapped)
				}
			}
		}
	}
}

func indexFrom(text, piece string, from int) int {
	if i := strings.Index(text[from:], piece); i >= 0 {
		return from + i
	}
	return -1
}

// undisguise serves a label that is not plain Latin: each such letter, and then
// all of them, become the Latin letter that they look like, or another form of it.
func undisguise(s *nameSet) {
	plain := make([]rune, len(s.letters))
	for i, r := range s.letters {
		if plain[i] = latinFor(r); plain[i] != r {
			s.splice(i, i+1, plain[i])
			disguised(string(plain[i]), glyphs().common, func(glyph string) { s.splice(i, i+1, []rune(glyph)...) })
		}
	}
	s.add(string(plain))
}

func latinFor(r rune) rune {
	if base := norm.NFD.String(string(r))[0]; base < utf8.RuneSelf {
		return rune(base)
	}
	for _, table := range [][]disguise{glyphs().common, glyphs().rare} {
		for _, d := range table {
			if strings.ContainsRune(strings.Join(d.glyphs, ""), r) {
				return rune(d.piece[0])
			}
		}
	}
	return r
}

// rewriteIn writes the whole label in another script, if every letter has a
// stand-in there. Browsers give a name away only when it mixes scripts.
func rewriteIn(script string) func(*nameSet) {
	return func(s *nameSet) {
		letters := glyphs().scripts[script]
		rewritten := strings.Map(func(r rune) rune {
			if other, ok := letters[r]; ok {
				return other
			}
			return r
		}, s.label)
		if !strings.ContainsFunc(rewritten, func(r rune) bool { return r >= 'a' && r <= 'z' }) {
			s.add(rewritten)
		}
	}
}
