package words

import (
	"strings"
	"sync"

	"weir/assets"
	"weir/pipeline/brand"
	"weir/pipeline/target"
)

// languages have a vocabulary each. A word of several is taken for the first.
func languages() []string { return []string{"en", "pt", "es", "bg"} }

// languageSet has a bit for each of the languages.
type languageSet uint8

// The sets that the letter models stand for: Spanish is spelt much like Portuguese.
const (
	english languageSet = 0b001
	iberian languageSet = 0b110
)

// kind is what a piece of text is taken for.
type kind uint8

const (
	noise kind = iota
	// guessed is in no list, but is spelt like a word.
	guessed
	// rare is in the long list of English words only.
	rare
	inflected
	listed
	// filler is a function word, a name or URL furniture, and is never proposed.
	filler
)

type meaning struct {
	kind      kind
	languages languageSet
}

var vocabulary = sync.OnceValue(func() map[string]meaning {
	known := make(map[string]meaning, 1<<15)
	learn := func(word string, k kind, in languageSet) {
		old := known[word]
		// A language that lists the word has a better claim than one whose rules make it.
		if k > old.kind {
			known[word] = meaning{k, in}
		} else if k == old.kind {
			known[word] = meaning{k, old.languages | in}
		}
	}
	for i, language := range languages() {
		rules := inflections(language)
		for _, word := range wordsOf("dictionary/words/" + language + ".txt") {
			learn(word, listed, 1<<i)
			for _, rule := range rules {
				if stem, ok := strings.CutSuffix(word, rule.ending); ok && len(stem) >= 3 {
					for _, ending := range rule.others {
						learn(stem+ending, inflected, 1<<i)
					}
				}
			}
		}
	}
	// Many a platform is named with a plain word, which stays one.
	for _, p := range target.Platforms() {
		label, _, _ := strings.Cut(p.Domain, ".")
		for _, name := range []string{brand.ID(p.Name), brand.ID(label)} {
			if len(name) >= minWord && known[name].kind == noise {
				learn(name, filler, 0)
			}
		}
	}
	for _, word := range append(wordsOf("dictionary/filler.txt"), brandNames()...) {
		learn(word, filler, 0)
	}
	return known
})

var brandNames = sync.OnceValue(func() []string {
	var names []string
	for _, b := range brand.Known() {
		for _, name := range append([]string{b.ID}, b.Keywords...) {
			if name = brand.ID(name); len(name) >= 3 {
				names = append(names, name)
			}
		}
	}
	return names
})

func wordsOf(asset string) []string { return strings.Fields(strings.Join(assets.Lines(asset), " ")) }

// An inflection gives a word with one ending the others.
type inflection struct {
	ending string
	others []string
}

func inflections(language string) []inflection {
	var rules []inflection
	for _, line := range assets.Lines("dictionary/inflections.txt") {
		if fields := strings.Fields(strings.ReplaceAll(line, "-", "")); fields[0] == language {
			rules = append(rules, inflection{strings.TrimSuffix(fields[1], ":"), fields[2:]})
		}
	}
	return rules
}
