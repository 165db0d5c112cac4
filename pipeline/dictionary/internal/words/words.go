// Package words finds the real words in a host or path, where they are glued
// together and mixed with names and random strings. Start at [Find].
package words

import (
	"math/bits"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Word is a word in lower case, without accents.
type Word struct {
	Text string
	// Language is a best guess, or empty.
	Language string
}

// Find returns the words of text that carry meaning, each once and in order.
// The text must be in lower case, without accents. Known brands, platforms and
// the given names are recognised and left out.
func Find(text string, names []string) []Word {
	var found []piece
	for token := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		runs := strings.FieldsFunc(token, unicode.IsDigit)
		for _, run := range runs {
			if strings.ContainsFunc(run, func(r rune) bool { return r > 'z' }) {
				if isCyrillicWord(run) && !slices.Contains(names, run) {
					found = append(found, piece{text: run})
				}
			} else {
				found = append(found, credible(split(run, names), len(runs), names)...)
			}
		}
	}
	var words []Word
	for _, p := range found {
		if !slices.ContainsFunc(words, func(w Word) bool { return w.Text == p.text }) {
			words = append(words, Word{p.text, languageOf(p, found)})
		}
	}
	return words
}

// The most that a letter of a guessed word may cost on average, in nats. English
// is held tighter: its long list leaves few real words to be guessed.
const maxSurprise, maxEnglishSurprise = 2.6, 2.3

// credible keeps the pieces that chance would not have made. The less of a run
// reads as words, and the more runs digits cut its token into, the longer they must be.
func credible(pieces []piece, runs int, names []string) []piece {
	doubt := 0
	if runs > 2 {
		doubt = 2
	}
	for _, p := range pieces {
		switch {
		case p.kind == noise:
			doubt += min(len(p.text), 2)
		case len(p.text) < minWord && p.kind != filler && p.kind != listed, len(p.text) < 3, p.kind == guessed && !isPlausible(p):
			doubt++
		}
	}
	var kept []piece
	for _, p := range pieces {
		var ok bool
		switch p.kind {
		case listed, inflected:
			ok = len(p.text) >= minWord+min(doubt, 2)
		case rare:
			ok = len(p.text) >= minGuess+min(doubt, 3)
		case guessed:
			ok = doubt == 0 && runs == 1 && !isMangledName(p.text, names)
		case noise, filler:
		}
		if ok {
			kept = append(kept, p)
		}
	}
	return kept
}

// isPlausible refuses a short guess outright, since chance makes many.
func isPlausible(p piece) bool {
	in, cost := likeness(p.text)
	perLetter := cost / float64(len(p.text))
	return len(p.text) > minGuess && perLetter <= maxSurprise && (in != english || perLetter <= maxEnglishSurprise)
}

// isMangledName reports whether a guess is a brand with letters added or one
// changed. A letter model cannot tell those from words.
func isMangledName(text string, names []string) bool {
	mangles := func(name string) bool {
		if len(name) < minGuess {
			return false
		}
		return strings.HasPrefix(text, name) || text[0] == name[0] && levenshtein.ComputeDistance(text, name) <= len(name)/4
	}
	return slices.ContainsFunc(names, mangles) || slices.ContainsFunc(brandNames(), mangles)
}

// isCyrillicWord tells a word from a Latin name in disguise, which needs no
// letter that Latin lacks.
func isCyrillicWord(run string) bool {
	const own, vowels = "бвгджзийлпфцчшщъыэюя", "аеиоуъыэюя"
	length := len([]rune(run))
	return length >= minWord && length <= maxWord && strings.ContainsAny(run, own) && strings.ContainsAny(run, vowels) &&
		!strings.ContainsFunc(run, func(r rune) bool { return r < 'а' || r > 'я' })
}

// languageOf settles a word of several languages by the words around it.
func languageOf(p piece, around []piece) string {
	best, most := "", -1
	for i, language := range languages() {
		if p.languages&(1<<i) == 0 {
			continue
		}
		votes := 0
		for _, other := range around {
			if other.languages&(1<<i) != 0 {
				votes += len(languages()) / bits.OnesCount8(uint8(other.languages))
			}
		}
		if votes > most {
			best, most = language, votes
		}
	}
	return best
}
