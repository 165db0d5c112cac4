package lexical

import (
	"bytes"
	"io/fs"
	"math/bits"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"weir/assets"
	"weir/pipeline/brand"
	"weir/pipeline/internal/spelling"
)

// Term is a word or phrase that scams use.
type Term struct {
	Text string
	// Language is a two-letter code, or empty if it is not known.
	Language string
}

// BuiltinTerms returns the terms that Weir ships with, by language.
func BuiltinTerms() []Term { return slices.Clone(builtinTerms()) }

var builtinTerms = sync.OnceValue(func() []Term {
	files, err := fs.Glob(assets.Files(), "names/terms/*.txt")
	if err != nil {
		panic(err)
	}
	var terms []Term
	for _, file := range files {
		for _, text := range assets.Lines(file) {
			terms = append(terms, Term{text, strings.TrimSuffix(path.Base(file), ".txt")})
		}
	}
	return terms
})

// minEmbeddedTerm is the shortest term that counts in the middle of other letters.
const minEmbeddedTerm = 5

// dictionary finds terms in addresses, whatever their case, accents and spaces.
type dictionary struct {
	entries map[string]entry
	// latin holds the keys made of a to z, and others the rest.
	latin  *spelling.Lexicon
	others []string
	// phrases are keys that an address may write with hyphens between the words.
	phrases []string
	// hidden are the analyst's keys that are also part of a built-in term.
	hidden []string
}

type entry struct {
	text string
	// analysts is set for a term that the model was not trained with.
	analysts bool
}

func newDictionary(added []Term, without []string) *dictionary {
	d := &dictionary{entries: map[string]entry{}}
	for _, term := range builtinTerms() {
		d.entries[brand.ID(term.Text)] = entry{text: term.Text}
	}
	for _, text := range without {
		delete(d.entries, brand.ID(text))
	}
	for _, term := range added {
		if key := brand.ID(term.Text); key != "" && d.entries[key].text == "" {
			d.entries[key] = entry{term.Text, true}
			if strings.ContainsAny(term.Text, " -_.") {
				d.phrases = append(d.phrases, key)
			}
			if len(key) >= minEmbeddedTerm && slices.ContainsFunc(builtinTerms(), func(t Term) bool { return strings.Contains(t.Text, key) }) {
				d.hidden = append(d.hidden, key)
			}
		}
	}
	var latin [][]byte
	for key := range d.entries {
		if len(key) <= spelling.MaxWord && strings.Trim(key, "abcdefghijklmnopqrstuvwxyz") == "" {
			latin = append(latin, []byte(key))
		} else {
			d.others = append(d.others, key)
		}
	}
	slices.SortFunc(latin, bytes.Compare)
	slices.Sort(d.others)
	d.latin = spelling.NewLexicon(latin)
	return d
}

// foundTerms are the terms in one address, each once.
type foundTerms struct {
	// inHost and inPath are built-in terms; analysts are the analyst's, anywhere.
	inHost, inPath, analysts []string
}

func (f *foundTerms) all() []string {
	if len(f.inPath)+len(f.analysts) == 0 && f.inHost != nil {
		return f.inHost
	}
	return append([]string{}, slices.Concat(f.inHost, f.inPath, f.analysts)...)
}

// maxPath bounds how much of a path is searched.
const maxPath = 200

func (d *dictionary) find(name, path string) (found foundTerms) {
	d.search(name, &found, &found.inHost)
	if path, _, _ = strings.Cut(path, "?"); len(path) > 1 {
		if plain, err := url.PathUnescape(path); err == nil {
			path = plain
		}
		d.search(strings.ToLower(path[:min(len(path), maxPath)]), &found, &found.inPath)
	}
	return found
}

func (d *dictionary) search(text string, found *foundTerms, builtin *[]string) {
	note := func(key string) {
		list, term := builtin, d.entries[key]
		if term.analysts {
			list = &found.analysts
		}
		if !slices.Contains(*list, term.text) && !slices.Contains(found.inHost, term.text) {
			*list = append(*list, term.text)
		}
	}
	ascii := utf8.RuneCountInString(text) == len(text)
	if !ascii {
		text = withoutAccents(text)
	}
	letterAt := func(i int) bool { return i >= 0 && i < len(text) && text[i]-'a' < 26 }
	for i := 0; i < len(text); i++ {
		size := bits.Len32(spelling.Prefixes(d.latin, text[i:])) - 1
		if size >= minEmbeddedTerm || size > 0 && !letterAt(i-1) && !letterAt(i+size) {
			note(text[i : i+size])
			i += size - 1
		}
	}
	// The longest term wins above, but a built-in one must not hide the analyst's.
	for _, key := range d.hidden {
		if strings.Contains(text, key) {
			note(key)
		}
	}
	for _, key := range d.others {
		if (!ascii || key[0] < utf8.RuneSelf) && strings.Contains(text, key) {
			note(key)
		}
	}
	if len(d.phrases) > 0 {
		joined := brand.ID(text)
		for _, key := range d.phrases {
			if strings.Contains(joined, key) {
				note(key)
			}
		}
	}
}

// withoutAccents writes each word of text as the dictionary's keys are written.
func withoutAccents(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" -_./", r) })
	for i, word := range words {
		words[i] = brand.ID(word)
	}
	return strings.Join(words, "-")
}
