package spelling

import (
	"bytes"
	"math/bits"
	"sync"

	"weir/assets"
)

// Lexicon is a set of lower-case words, laid out as a trie small enough to
// stay in the processor's cache.
type Lexicon struct{ nodes []node }

// node's children lie side by side from first on, in alphabetical order.
type node struct {
	letters uint32 // a bit for each child, and endsWord
	first   uint32
}

const endsWord = 1 << 31

// MaxWord is the length of the longest word that a Lexicon can hold.
const MaxWord = 31

// English returns the built-in list of ordinary English words.
func English() *Lexicon { return english() }

var english = sync.OnceValue(func() *Lexicon {
	words := make([][]byte, 0, 1<<16)
	for line := range bytes.Lines(assets.Read("names/english.txt")) {
		if line[0] != '#' {
			words = append(words, bytes.TrimSpace(line))
		}
	}
	return NewLexicon(words)
})

// NewLexicon returns the set of words, which must be sorted, distinct, and
// made of 1 to MaxWord letters from a to z.
func NewLexicon(words [][]byte) *Lexicon {
	x := &Lexicon{nodes: make([]node, 1, 1+5*len(words)/2)}
	if len(words) > 0 {
		x.grow(0, words, 0)
	}
	return x
}

// grow fills in the node for sorted words that share their first depth letters.
func (x *Lexicon) grow(at int, words [][]byte, depth int) {
	n := node{first: uint32(len(x.nodes))}
	if len(words[0]) == depth {
		n.letters, words = endsWord, words[1:]
	}
	for _, word := range words {
		n.letters |= 1 << (word[depth] - 'a')
	}
	x.nodes[at] = n
	for range bits.OnesCount32(n.letters &^ endsWord) {
		x.nodes = append(x.nodes, node{})
	}
	for child := int(n.first); len(words) > 0; child++ {
		end := 1
		for end < len(words) && words[end][depth] == words[0][depth] {
			end++
		}
		x.grow(child, words[:end], depth+1)
		words = words[end:]
	}
}

// Prefixes returns a set with bit n raised when the first n letters of text
// are a word.
func Prefixes[T ~string | ~[]byte](x *Lexicon, text T) (lengths uint32) {
	n := x.nodes[0]
	for i := range len(text) {
		letter := text[i] - 'a'
		if letter >= 26 || n.letters&(1<<letter) == 0 {
			break
		}
		n = x.nodes[n.first+uint32(bits.OnesCount32(n.letters&(1<<letter-1)))]
		lengths |= n.letters >> 31 << (i + 1)
	}
	return lengths
}

// Has reports whether word is in the lexicon.
func (x *Lexicon) Has(word []byte) bool { return Prefixes(x, word)>>len(word)&1 == 1 }
