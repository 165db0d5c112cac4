package phrase

import (
	"strings"

	"weir/assets"
)

// Book is a set of phrases, each of some kind. The cost of a search does not
// grow with their number. The zero Book is empty; once filled it may be
// searched from several goroutines.
type Book struct {
	// steps is a trie over the bytes of folded phrases. It holds no pointers,
	// which the garbage collector would follow while the workstation waits.
	steps   map[step]node
	entries map[node][]entry
}

// node numbers a place in the trie, from 0 at its root.
type node uint32

// step is a node and the byte that leads on from it.
type step uint64

func (n node) by(c byte) step { return step(n)<<8 | step(c) }

type entry struct {
	kind, phrase string
	stem         bool
}

// Match is a phrase found in a text.
type Match struct {
	Kind string
	// Phrase is as it was added, and so fit to show.
	Phrase string
	// Start and End are offsets into the folded text.
	Start, End int
}

// Load reads a book from an asset. A line "[kind]" opens a section, whose
// other lines hold phrases between commas.
func Load(asset string) *Book {
	book, kind := &Book{}, ""
	for _, line := range assets.Lines(asset) {
		if line[0] == '[' {
			kind = strings.Trim(line, "[]")
			continue
		}
		for phrase := range strings.SplitSeq(line, ",") {
			book.Add(kind, strings.TrimSpace(phrase))
		}
	}
	return book
}

// Add puts a phrase in the book. It matches whole words, but if it ends in "*"
// its last word may go on.
func (b *Book) Add(kind, phrase string) {
	phrase, stem := strings.CutSuffix(phrase, "*")
	if b.steps == nil {
		b.steps, b.entries = map[step]node{}, map[node][]entry{}
	}
	var at node
	for _, c := range []byte(Fold(phrase)) {
		if b.steps[at.by(c)] == 0 {
			b.steps[at.by(c)] = node(len(b.steps) + 1)
		}
		at = b.steps[at.by(c)]
	}
	for _, e := range b.entries[at] {
		if e.kind == kind && e.stem == stem {
			return
		}
	}
	b.entries[at] = append(b.entries[at], entry{kind, phrase, stem})
}

// Find returns every match, ordered by where it starts and then by length.
func (b *Book) Find(text Folded) Matches {
	var found Matches
	for start := range len(text) {
		if start > 0 && text[start-1] != ' ' {
			continue
		}
		var at node
		for end := start + 1; end <= len(text); end++ {
			if at = b.steps[at.by(text[end-1])]; at == 0 {
				break
			}
			for _, e := range b.entries[at] {
				stop := end
				for e.stem && stop < len(text) && text[stop] != ' ' {
					stop++
				}
				if stop == len(text) || text[stop] == ' ' {
					found = append(found, Match{e.kind, e.phrase, start, stop})
				}
			}
		}
	}
	return found
}

// Matches are the result of a search.
type Matches []Match

// Has reports whether a phrase of the kind was found.
func (ms Matches) Has(kind string) bool { return ms.First(kind) != "" }

// First returns the first phrase of a kind, or "".
func (ms Matches) First(kind string) string {
	for _, m := range ms {
		if m.Kind == kind {
			return m.Phrase
		}
	}
	return ""
}

// Distinct returns the different phrases of a kind that do not overlap.
func (ms Matches) Distinct(kind string) []string {
	var phrases []string
	seen, end := map[string]bool{}, 0
	for _, m := range ms {
		if m.Kind != kind || m.Start < end {
			continue
		}
		if end = m.End; !seen[m.Phrase] {
			seen[m.Phrase] = true
			phrases = append(phrases, m.Phrase)
		}
	}
	return phrases
}
