package lookalike

import (
	"bytes"
	"slices"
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
	// foreign is set when none of the glyphs holds a plain letter or digit.
	foreign bool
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
		forms := strings.Fields(common)
		t.common = append(t.common, disguise{piece, forms, !slices.ContainsFunc(forms, isASCII)})
		t.rare = append(t.rare, disguise{piece, strings.Fields(rare), true})
	}
	for _, line := range assets.Lines("lookalike/scripts.txt") {
		fields := strings.Fields(line)
		letters := map[rune]rune{}
		for _, pair := range fields[1:] {
			latin, other, _ := strings.Cut(pair, ":")
			letters[rune(latin[0])], _ = utf8.DecodeRuneInString(other)
			t.rare = append(t.rare, disguise{latin, []string{other}, true})
		}
		t.scripts[fields[0]] = letters
	}
	return t
})

// swapGlyph disguises one letter.
func swapGlyph(s *nameSet) {
	disguised(s.label, glyphs().common, s.addBytes)
	disguised(s.label, glyphs().rare, s.addBytes)
	if !isASCII(s.label) {
		undisguise(s)
	}
}

// swapTwoGlyphs disguises a second letter of every label with one disguised.
func swapTwoGlyphs(s *nameSet) {
	common := glyphs().common
	for i, first := range common {
		disguised(s.label, common[i:i+1], func(once []byte) {
			// Swapping an earlier letter second would only repeat a pair, unless
			// the first swap has brought that letter in.
			if first.foreign {
				disguised(string(once), common[i:], s.addBytes)
			} else {
				disguised(string(once), common, s.addBytes)
			}
		})
	}
}

// disguised yields label with one glyph in place of a piece, at every run of
// successive occurrences: a forger who swaps one "o" often swaps them all. The
// bytes are good until yield returns.
func disguised(label string, table []disguise, yield func([]byte)) {
	swapped := make([]byte, 0, 2*maxLabel)
	for _, d := range table {
		for start := indexFrom(label, d.piece, 0); start >= 0; start = indexFrom(label, d.piece, start+len(d.piece)) {
			for _, glyph := range d.glyphs {
				swapped = swapped[:0]
				for at, done := start, 0; at >= 0; at = indexFrom(label, d.piece, done) {
					swapped = append(append(swapped, label[done:at]...), glyph...)
					done = at + len(d.piece)
					yield(append(swapped, label[done:]...))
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
			disguised(string(plain[i]), glyphs().common, func(glyph []byte) { s.splice(i, i+1, bytes.Runes(glyph)...) })
		}
	}
	s.add(string(plain))
}

func latinFor(r rune) rune {
	if letter := norm.NFD.String(string(r))[0]; letter < utf8.RuneSelf {
		return rune(letter)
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
